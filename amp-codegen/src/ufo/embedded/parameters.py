# The names, blocks and values are those of MadGraph's models. The values here hold without a restriction.
ZERO = Parameter('ZERO', 'internal', 'real', '0.0')

if loops:
    MU_R = Parameter('MU_R', 'external', 'real', 91.188, '', 'LOOP', [1])
aEWM1 = Parameter('aEWM1', 'external', 'real', 132.50698, '', 'SMINPUTS', [1])
Gf = Parameter('Gf', 'external', 'real', 1.16639e-5, '', 'SMINPUTS', [2])
aS = Parameter('aS', 'external', 'real', 0.118, '', 'SMINPUTS', [3])
lamWS = Parameter('lamWS', 'external', 'real', 0.2253, '', 'Wolfenstein', [1])
AWS = Parameter('AWS', 'external', 'real', 0.808, '', 'Wolfenstein', [2])
rhoWS = Parameter('rhoWS', 'external', 'real', 0.132, '', 'Wolfenstein', [3])
etaWS = Parameter('etaWS', 'external', 'real', 0.341, '', 'Wolfenstein', [4])
ymb = Parameter('ymb', 'external', 'real', 4.2, '', 'YUKAWA', [5])
ymt = Parameter('ymt', 'external', 'real', 164.5, '', 'YUKAWA', [6])
ymtau = Parameter('ymtau', 'external', 'real', 1.777, '', 'YUKAWA', [15])
MB = Parameter('MB', 'external', 'real', 4.7, '', 'MASS', [5])
MT = Parameter('MT', 'external', 'real', 172, '', 'MASS', [6])
MTA = Parameter('MTA', 'external', 'real', 1.777, '', 'MASS', [15])
MZ = Parameter('MZ', 'external', 'real', 91.188, '', 'MASS', [23])
MH = Parameter('MH', 'external', 'real', 125, '', 'MASS', [25])
WT = Parameter('WT', 'external', 'real', 1.50833649, '', 'DECAY', [6])
WTau = Parameter('WTau', 'external', 'real', 2.27e-12, '', 'DECAY', [15])
WZ = Parameter('WZ', 'external', 'real', 2.44140351, '', 'DECAY', [23])
WW = Parameter('WW', 'external', 'real', 2.04759951, '', 'DECAY', [24])
WH = Parameter('WH', 'external', 'real', 0.00638233934, '', 'DECAY', [25])

if heft:
    # It has a pseudoscalar, and no masses for c, e and μ.
    MP = Parameter('MP', 'external', 'real', 120, '', 'MASS', [9000006])
    WH1 = Parameter('WH1', 'external', 'real', 0.00575308848, '', 'DECAY', [9000006])
    Gf.value = 1.16637e-5
    lamWS.value = 0; AWS.value = 0; rhoWS.value = 0; etaWS.value = 0
    ymb.value = 4.7; ymt.value = 172; MZ.value = 91.1876; WT.value = 1.4611
else:
    ymc = Parameter('ymc', 'external', 'real', 1.27, '', 'YUKAWA', [4])
    yme = Parameter('yme', 'external', 'real', 0.000511, '', 'YUKAWA', [11])
    ymm = Parameter('ymm', 'external', 'real', 0.10566, '', 'YUKAWA', [13])
    MC = Parameter('MC', 'external', 'real', 1.27, '', 'MASS', [4])
    Me = Parameter('Me', 'external', 'real', 0.000511, '', 'MASS', [11])
    MM = Parameter('MM', 'external', 'real', 0.10566, '', 'MASS', [13])
if loops:
    MC.value = 1.42

# The mass of the W solves M_W² (1 - M_W² / M_Z²) = π α / (√2 G_F).
aEW = Parameter('aEW', 'internal', 'real', '1/aEWM1')
ee = Parameter('ee', 'internal', 'real', 'cmath.sqrt(4*cmath.pi*aEW)')
G = Parameter('G', 'internal', 'real', 'cmath.sqrt(4*cmath.pi*aS)')
sw2 = Parameter('sw2', 'internal', 'real', '(1 - cmath.sqrt(1 - ee**2/(cmath.sqrt(2)*Gf*MZ**2)))/2')
sw = Parameter('sw', 'internal', 'real', 'cmath.sqrt(sw2)')
cw = Parameter('cw', 'internal', 'real', 'cmath.sqrt(1 - sw2)')
MW = Parameter('MW', 'internal', 'real', 'cw*MZ')
gw = Parameter('gw', 'internal', 'real', 'ee/sw')
gz = Parameter('gz', 'internal', 'real', 'gw/cw')
vev = Parameter('vev', 'internal', 'real', '2*MW/gw')

# Wolfenstein's form, to the third order.
CKM1x1 = Parameter('CKM1x1', 'internal', 'real', '1 - lamWS**2/2')
CKM1x2 = Parameter('CKM1x2', 'internal', 'real', 'lamWS')
CKM1x3 = Parameter('CKM1x3', 'internal', 'complex', 'AWS*lamWS**3*(rhoWS - 1j*etaWS)')
CKM2x1 = Parameter('CKM2x1', 'internal', 'real', '-CKM1x2')
CKM2x2 = Parameter('CKM2x2', 'internal', 'real', 'CKM1x1')
CKM2x3 = Parameter('CKM2x3', 'internal', 'real', 'AWS*lamWS**2')
CKM3x1 = Parameter('CKM3x1', 'internal', 'complex', 'AWS*lamWS**3*(1 - rhoWS - 1j*etaWS)')
CKM3x2 = Parameter('CKM3x2', 'internal', 'real', '-CKM2x3')

if heft:
    # L = -(GH h G·G + AH h F·F + Gphi h1 G·G̃) / 4, from the loops of t and W as series in τ = M_H² / 4M².
    # They end where MadGraph's do, and the pseudoscalar's has M_H too.
    tauT = Parameter('tauT', 'internal', 'real', '(MH/(2*MT))**2')
    tauW = Parameter('tauW', 'internal', 'real', '(MH/(2*MW))**2')
    loopT = Parameter('loopT', 'internal', 'real', '1 + 7/30*tauT + 2/21*tauT**2')
    loopW = Parameter('loopW', 'internal', 'real',
                      '7 + 22/15*tauW + 76/105*tauW**2 + 232/525*tauW**3 + 5248/17325*tauW**4'
                      ' + 1280/5733*tauW**5 + 18176/105105*tauW**6')
    GH = Parameter('GH', 'internal', 'real', '-aS/(3*cmath.pi*vev)*(loopT + 26/525*tauT**3)')
    AH = Parameter('AH', 'internal', 'real', 'aEW/(2*cmath.pi*vev)*(loopW - 16/9*loopT)')
    Gphi = Parameter('Gphi', 'internal', 'real',
                     '-aS/(2*cmath.pi*vev)*(1 + tauT/3 + 8/45*tauT**2 + 4/35*tauT**3)')
