from object_library import all_lorentz, Lorentz

SSS = Lorentz('SSS', [ 1, 1, 1 ], '1')
UUV = Lorentz('UUV', [ -1, -1, 3 ], 'P(3,2) + P(3,3)')
FFS = Lorentz('FFS', [ 2, 2, 1 ], 'ProjM(2,1) + ProjP(2,1)')
FFP = Lorentz('FFP', [ 2, 2, 1 ], 'Gamma5(2,1)')
FFV = Lorentz('FFV', [ 2, 2, 3 ], 'Gamma(3,2,1)')
FFL = Lorentz('FFL', [ 2, 2, 3 ], 'Gamma(3,2,-1)*ProjM(-1,1)')
VVS = Lorentz('VVS', [ 3, 3, 1 ], 'Metric(1,2)')
VVV = Lorentz('VVV', [ 3, 3, 3 ], '(P(3,1) - P(3,2))*Metric(1,2) + (P(1,2) - P(1,3))*Metric(2,3) + '
                                  '(P(2,3) - P(2,1))*Metric(1,3)')
VVVV = Lorentz('VVVV', [ 3, 3, 3, 3 ], 'Metric(1,2)*Metric(3,4) - \
               (Metric(1,3)*Metric(2,4) + Metric(1,4)*Metric(2,3))/2.')
G12 = Lorentz('G12', [ 3, 3, 3, 3 ], 'Metric(1,4)*Metric(2,3) - Metric(1,3)*Metric(2,4)')
G13 = Lorentz('G13', [ 3, 3, 3, 3 ], 'Metric(1,4)*Metric(2,3) - Metric(1,2)*Metric(3,4)')
G14 = Lorentz('G14', [ 3, 3, 3, 3 ], 'Metric(1,3)*Metric(2,4) - Metric(1,2)*Metric(3,4)')
