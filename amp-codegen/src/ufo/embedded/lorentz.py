SSS = Lorentz('SSS', [1, 1, 1], '1')
SSSS = Lorentz('SSSS', [1, 1, 1, 1], '1')
FFS = Lorentz('FFS', [2, 2, 1], 'Identity(2,1)')
FFV = Lorentz('FFV', [2, 2, 3], 'Gamma(3,2,1)')
FFL = Lorentz('FFL', [2, 2, 3], 'Gamma(3,2,-1)*ProjM(-1,1)')
FFR = Lorentz('FFR', [2, 2, 3], 'Gamma(3,2,-1)*ProjP(-1,1)')
VVS = Lorentz('VVS', [3, 3, 1], 'Metric(1,2)')
VVSS = Lorentz('VVSS', [3, 3, 1, 1], 'Metric(1,2)')

cyclic = '(P(3,1) - P(3,2))*Metric(1,2) + (P(1,2) - P(1,3))*Metric(2,3) + (P(2,3) - P(2,1))*Metric(1,3)'
VVV = Lorentz('VVV', [3, 3, 3], cyclic)
VVVV = Lorentz('VVVV', [3, 3, 3, 3], '2*Metric(1,2)*Metric(3,4) - Metric(1,3)*Metric(2,4) - Metric(1,4)*Metric(2,3)')

# Of four gluons, by the leg that shares a structure constant with the first.
with_2 = 'Metric(1,4)*Metric(2,3) - Metric(1,3)*Metric(2,4)'
with_3 = 'Metric(1,4)*Metric(2,3) - Metric(1,2)*Metric(3,4)'
with_4 = 'Metric(1,3)*Metric(2,4) - Metric(1,2)*Metric(3,4)'
G12 = Lorentz('G12', [3, 3, 3, 3], with_2)
G13 = Lorentz('G13', [3, 3, 3, 3], with_3)
G14 = Lorentz('G14', [3, 3, 3, 3], with_4)

if heft:
    # A scalar with the square of a field strength, and a pseudoscalar with its product with the dual.
    VVH = Lorentz('VVH', [3, 3, 1], 'Metric(1,2)*P(-1,1)*P(-1,2) - P(1,2)*P(2,1)')
    VVVH = Lorentz('VVVH', [3, 3, 3, 1], cyclic)
    G12H = Lorentz('G12H', [3, 3, 3, 3, 1], with_2)
    G13H = Lorentz('G13H', [3, 3, 3, 3, 1], with_3)
    G14H = Lorentz('G14H', [3, 3, 3, 3, 1], with_4)
    VVA = Lorentz('VVA', [3, 3, 1], 'Epsilon(1,2,-1,-2)*P(-1,1)*P(-2,2)')
    VVVA = Lorentz('VVVA', [3, 3, 3, 1], 'Epsilon(1,2,3,-1)*(P(-1,1) + P(-1,2) + P(-1,3))')
