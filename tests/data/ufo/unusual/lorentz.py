from .object_library import all_lorentz, Lorentz
from . import form_factors as ForFac

FFS = Lorentz('FFS', [ 2, 2, 1 ], 'Identity(2,1)')
FFV = Lorentz('FFV', [ 2, 2, 3 ], 'Gamma(3,2,1)')
FFL = Lorentz('FFL', [ 2, 2, 3 ], 'Gamma(3,2,-1)*ProjM(-1,1)')
VSS = Lorentz('VSS', [ 3, 1, 1 ], 'P(1,2) - P(1,3)')
VVSS = Lorentz('VVSS', [ 3, 3, 1, 1 ], 'Metric(1,2)')
three = '((P(3,1) - P(3,2))*Metric(1,2) + (P(1,2) - P(1,3))*Metric(2,3) + (P(2,3) - P(2,1))*Metric(1,3))'
VVV = Lorentz('VVV', [ 3, 3, 3 ], three)
V12 = Lorentz('V12', [ 3, 3, 3, 3 ], 'Metric(1,4)*Metric(2,3) - Metric(1,3)*Metric(2,4)')
V13 = Lorentz('V13', [ 3, 3, 3, 3 ], 'Metric(1,4)*Metric(2,3) - Metric(1,2)*Metric(3,4)')
V14 = Lorentz('V14', [ 3, 3, 3, 3 ], 'Metric(1,3)*Metric(2,4) - Metric(1,2)*Metric(3,4)')

# The energy-momentum tensors of massless fields, from Han, Lykken and Zhang, hep-ph/9811350.
FFT = Lorentz('FFT', [ 2, 2, 5 ],
    'Gamma(1003,2,1)*(P(2003,1) - P(2003,2)) + Gamma(2003,2,1)*(P(1003,1) - P(1003,2))'
    + ' - 2*Metric(1003,2003)*Gamma(-1,2,1)*(P(-1,1) - P(-1,2))')
FFVT = Lorentz('FFVT', [ 2, 2, 3, 5 ],
    'Metric(3,1004)*Gamma(2004,2,1) + Metric(3,2004)*Gamma(1004,2,1) - 2*Metric(1004,2004)*Gamma(3,2,1)')
VVT = Lorentz('VVT', [ 3, 3, 5 ],
    'P(-1,1)*P(-1,2)*(Metric(1,1003)*Metric(2,2003) + Metric(1,2003)*Metric(2,1003) - Metric(1,2)*Metric(1003,2003))'
    + ' + Metric(1003,2003)*P(2,1)*P(1,2) + Metric(1,2)*(P(1003,1)*P(2003,2) + P(2003,1)*P(1003,2))'
    + ' - P(1,2)*(Metric(2,1003)*P(2003,1) + Metric(2,2003)*P(1003,1))'
    + ' - P(2,1)*(Metric(1,1003)*P(2003,2) + Metric(1,2003)*P(1003,2))')
VVVT = Lorentz('VVVT', [ 3, 3, 3, 5 ],
    '(P(3,1) - P(3,2))*(Metric(1,1004)*Metric(2,2004) + Metric(1,2004)*Metric(2,1004))'
    + ' + (P(1,2) - P(1,3))*(Metric(2,1004)*Metric(3,2004) + Metric(2,2004)*Metric(3,1004))'
    + ' + (P(2,3) - P(2,1))*(Metric(1,1004)*Metric(3,2004) + Metric(1,2004)*Metric(3,1004))'
    + ' + Metric(2,3)*(Metric(1,1004)*(P(2004,2) - P(2004,3)) + Metric(1,2004)*(P(1004,2) - P(1004,3)))'
    + ' + Metric(1,3)*(Metric(2,1004)*(P(2004,3) - P(2004,1)) + Metric(2,2004)*(P(1004,3) - P(1004,1)))'
    + ' + Metric(1,2)*(Metric(3,1004)*(P(2004,1) - P(2004,2)) + Metric(3,2004)*(P(1004,1) - P(1004,2)))'
    + ' - Metric(1004,2004)*' + three)
lopsided = Lorentz('lopsided', [ 2, 2, 5 ], 'P(1003,1)*Gamma(2003,2,-1)*ProjM(-1,1)')

screened = Lorentz('screened', [ 2, 2, 3 ], 'Screening*Gamma(3,2,1)', formfactors = [ ForFac.Screening ])
smeared = Lorentz('smeared', [ 2, 2, 1 ], 'Gauss*ProjM(2,1) + Dipole*ProjP(2,1)', formfactors = [ ForFac.Gauss, ForFac.Dipole ])
contact = Lorentz('contact', [ 2, 2, 1, 1 ], 'Identity(2,1)*cutoff/(cutoff**2 + P(-1,1)*P(-1,3) + P(-2,1)*P(-2,4)/3)')
