"""Spin 2, sextets, epsilon tensors, form factors, custom propagators and odd charges. This is no theory."""

from .object_library import all_particles, Particle
from . import parameters as Param
from . import propagators as Prop

a = Particle(22, 'a', 'a', 3, 1, Param.ZERO, Param.ZERO, '', '', 0)
g = Particle(21, 'g', 'g', 3, 8, Param.ZERO, Param.ZERO, '', '', 0)
w = Particle(24, 'w+', 'w-', 3, 1, Param.MW, Param.WW, '', '', 1)
W = w.anti()
e = Particle(11, 'e-', 'e+', 2, 1, Param.Me, Param.ZERO, '', '', -1)
E = e.anti()
ve = Particle(12, 've', 've~', 2, 1, Param.ZERO, Param.ZERO, '', '', 0)
VE = ve.anti()
d = Particle(1, 'd', 'd~', 2, 3, Param.ZERO, Param.ZERO, '', '', -1/3)
D = d.anti()
u = Particle(2, 'u', 'u~', 2, 3, Param.ZERO, Param.ZERO, '', '', 2/3)
U = u.anti()
t = Particle(6, 't', 't~', 2, 3, Param.MT, Param.ZERO, '', '', 2/3)
T = t.anti()

y = Particle(39, 'y', 'y', 5, 1, Param.MGr, Param.WGr, '', '', 0)
y0 = Particle(9000001, 'y0', 'y0', 5, 1, Param.ZERO, Param.ZERO, '', '', 0)
six = Particle(9000002, 'six', 'six~', 1, 6, Param.MSIX, Param.WSIX, '', '', 4/3)
SIX = six.anti()
trip = Particle(9000003, 'trip', 'trip~', 1, 3, Param.MTRIP, Param.WTRIP, '', '', -4/3)
TRIP = trip.anti()

# A nucleus, and a scalar with form factors of each kind.
n = Particle(9000004, 'n', 'n~', 2, 1, Param.MNul, Param.ZERO, '', '', 0)
N = n.anti()
phi = Particle(9000005, 'phi', 'phi', 1, 1, Param.Mphi, Param.ZERO, '', '', 0)

# The term of first order in a change of the W's width, and propagators of each spin.
w1 = Particle(9000006, 'w1+', 'w1-', 3, 1, Param.MW1, Param.WW1, '', '', 1, propagator = Prop.shifted)
W1 = w1.anti()
s1 = Particle(9000007, 's1', 's1', 1, 1, Param.MS, Param.WS, '', '', 0, propagator = Prop.running)
f1 = Particle(9000008, 'f1-', 'f1+', 2, 1, Param.MF, Param.WF, '', '', -1, propagator = Prop.chiral)
F1 = f1.anti()
y1 = Particle(9000009, 'y1', 'y1', 5, 1, Param.MY, Param.WY, '', '', 0, propagator = Prop.lopsided)

# With a charge that is a parameter, and one that is a half.
milli = Particle(9000010, 'milli', 'milli~', 2, 1, Param.Mmilli, Param.ZERO, '', '', Param.Qmilli)
MILLI = milli.anti()
half = Particle(9000011, 'half', 'half~', 2, 1, Param.Mhalf, Param.ZERO, '', '', 0.5)
HALF = half.anti()
