from object_library import all_parameters, Parameter
try:
    from function_library import complexconjugate, sec
except ImportError, error:
    raise

ZERO = Parameter('ZERO', 'internal', 'real', '0.0', '0')

MW = Parameter('MW', 'external', 'real', 80.379, 'M_W', 'SMINPUTS', [ 1 ])
aEWM1 = Parameter('aEWM1', 'external', 'real', 132.23, '1/a', 'SMINPUTS', [ 2 ])
aS = Parameter('aS', 'external', 'real', 0.118, 'a_s', 'SMINPUTS', [ 3 ])
MB = Parameter('MB', 'external', 'real', 4.7, 'm_b', 'MASS', [ 5 ])
MT = Parameter('MT', 'external', 'real', 173, 'm_t', 'MASS', [ 6 ])
Me = Parameter('Me', 'external', 'real', 5.1099906e-4, 'm_e', 'MASS', [ 11 ])
MM = Parameter('MM', 'external', 'real', 0.105658389, 'm_mu', 'MASS', [ 13 ])
MZ = Parameter('MZ', 'external', 'real', 91.1876, 'M_Z', 'MASS', [ 23 ])
MH = Parameter('MH', 'external', 'real', 125., 'M_H', 'MASS', [ 25 ])
WT = Parameter('WT', 'external', 'real', 1.42, 'W_t', 'DECAY', [ 6 ])
WZ = Parameter('WZ', 'external', 'real', 2.4952, 'W_Z', 'DECAY', [ 23 ])
WH = Parameter('WH', 'external', 'real', 0.0041, 'W_H', 'DECAY', [ 25 ])
# The phase of the coupling of t and b, and factors on their couplings to the Higgs.
delta = Parameter('delta', 'external', 'real', .7, 'd', 'MIXING', [ 3, 3 ])
kb = Parameter('kb', 'external', 'real', 1, 'k_b', 'KAPPA', [ 5 ])
kt = Parameter('kt', 'external', 'real', 1, 'k_t', 'KAPPA', [ 6 ])

ee = Parameter('ee', 'internal', 'real', '2*cmath.sqrt(cmath.pi/aEWM1)', 'e')
G = Parameter('G', 'internal', 'real', '(4*cmath.pi*aS)**0.5', 'g_s')
theta = Parameter('theta', 'internal', 'real', 'cmath.acos(MW/MZ)', 'theta')
cw = Parameter('cw', 'internal', 'real', '1/sec(theta)', 'c')
sw = Parameter('sw', 'internal', 'real', 'cmath.sqrt(1 - cw**2)', 's')
gw = Parameter('gw', 'internal', 'real', 'ee/sw', 'g')
vev = Parameter('vev', 'internal', 'real', '2*MW/gw', 'v')
Vtb = Parameter('Vtb', 'internal', 'complex', 'cmath.exp(delta*complex(0,1))', 'V')
# Nine channels, each of g^2 M / 48 pi.
WW = Parameter('WW', 'internal', 'real', '9*gw**2*MW/(48.*cmath.pi)', 'W_W')
