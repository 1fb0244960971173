from .object_library import all_lorentz, Lorentz

FFV = Lorentz('FFV', [ 2, 2, 3 ], 'Gamma(3,2,1)')
FFL = Lorentz('FFL', [ 2, 2, 3 ], 'Gamma(3,2,-1)*ProjM(-1,1)')
SL = Lorentz('SL', [ 2, 2, 1 ], 'ProjM(2,1)')
SR = Lorentz('SR', [ 2, 2, 1 ], '(Identity(2,1) + Gamma5(2,1))/2.')
VVV = Lorentz('VVV', [ 3, 3, 3 ], '(P(3,1) - P(3,2))*Metric(1,2) + (P(1,2) - P(1,3))*Metric(2,3) + (P(2,3) - P(2,1))*Metric(1,3)')
VSS = Lorentz('VSS', [ 3, 1, 1 ], 'P(1,2) - P(1,3)')
VVSS = Lorentz('VVSS', [ 3, 3, 1, 1 ], 'Metric(1,2)')
VVS = Lorentz('VVS', [ 3, 3, 1 ], 'P(-1,1)*P(-1,2)*Metric(1,2) - P(1,2)*P(2,1)')

# Four fermions. The reader gives each pairing its sign.
direct = Lorentz('direct', [ 2, 2, 2, 2 ], 'Gamma(-1,2,-2)*ProjM(-2,1)*Gamma(-1,4,-3)*ProjM(-3,3)')
crossed = Lorentz('crossed', [ 2, 2, 2, 2 ], 'Gamma(-1,2,-2)*ProjM(-2,3)*Gamma(-1,4,-3)*ProjM(-3,1)')
scalars = Lorentz('scalars', [ 2, 2, 2, 2 ], 'ProjM(2,1)*ProjM(4,3)')
tensors = Lorentz('tensors', [ 2, 2, 2, 2 ], '4*Sigma(-1,-2,2,-3)*ProjM(-3,1)*Sigma(-1,-2,4,-4)*ProjM(-4,3)')
# The same by a Fierz identity.
fierz = Lorentz('fierz', [ 2, 2, 2, 2 ], '-4*ProjM(2,1)*ProjM(4,3) - 8*ProjM(2,3)*ProjM(4,1)')

# Pairs of equal structures.
dipole = Lorentz('dipole', [ 2, 2, 3 ], 'Sigma(3,-1,2,1)*P(-1,3)')
commutator = Lorentz('commutator', [ 2, 2, 3 ], 'complex(0,0.25)*(Gamma(3,2,-1)*PSlash(-1,1,3) - P(-1,3)*Gamma(-1,2,-1)*Gamma(3,-1,1))')
gammas = Lorentz('gammas', [ 2, 2, 3, 1 ], 'Gamma(3,2,-1)*PSlash(-1,-2,3)*PSlash(-2,1,4)')
epsilon = Lorentz('epsilon', [ 2, 2, 3, 1 ], """
    P(3,3)*PSlash(2,1,4) + P(-1,3)*P(-1,4)*Gamma(3,2,1) - P(3,4)*PSlash(2,1,3)
    + 1j*Epsilon(-1,3,-2,-3)*P(-2,3)*P(-3,4)*Gamma(-1,2,-4)*Gamma5(-4,1)""")
columns = Lorentz('columns', [ 2, 2, 3, 1 ], 'C(2,-1)*Gamma(3,-1,-2)*ProjM(-2,1)')
plain = Lorentz('plain', [ 2, 2, 3, 1 ], 'Gamma(3,2,-1)*ProjM(-1,1)')

five = Lorentz('five', [ 2, 2, 1, 1, 1 ], 'Identity(2,1)*P(-1,3)**2/Mphi**2')
FFT = Lorentz('FFT', [ 2, 2, 5 ], 'P(1003,1)*Gamma(2003,2,1)')
FRS = Lorentz('FRS', [ 2, 4, 1 ], 'P(2,3)*ProjM(2,1)')
factor = Lorentz('factor', [ 2, 2, 1 ], 'Dipole(P(-1,3)**2)*Identity(2,1)')
