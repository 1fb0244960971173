"""One particle of each kind. This is no theory: each vertex is there for a test."""

from .object_library import all_particles, Particle
from . import parameters as Param
from . import propagators as Prop

a = Particle(22, 'a', 'a', 3, 1, Param.ZERO, Param.ZERO, '', '', 0)
g = Particle(21, 'g', 'g', 3, 8, Param.ZERO, Param.ZERO, '', '', 0)
e = Particle(11, 'e-', 'e+', 2, 1, Param.ZERO, Param.ZERO, '', '', -1)
E = e.anti()
mu = Particle(13, 'mu-', 'mu+', 2, 1, Param.ZERO, Param.ZERO, '', '', -1)
MU = mu.anti()
u = Particle(2, 'u', 'u~', 2, 3, Param.ZERO, Param.ZERO, '', '', 2/3)
U = u.anti()
c = Particle(4, 'c', 'c~', 2, 3, Param.ZERO, Param.ZERO, '', '', 2/3)
CC = c.anti()

# Majorana fermions, a charged scalar and neutral bosons.
n1 = Particle(1000022, 'chi1', 'chi1', 2, 1, Param.M1, Param.ZERO, '', '', 0)
n2 = Particle(1000023, 'chi2', 'chi2', 2, 1, Param.M2, Param.W2, '', '', 0)
se = Particle(2000011, 'Se-', 'Se+', 1, 1, Param.MSe, Param.WSe, '', '', -1)
SE = se.anti()
x = Particle(32, 'X', 'X', 3, 1, Param.MX, Param.ZERO, '', '', 0)
phi = Particle(9000005, 'Phi', 'Phi', 1, 1, Param.Mphi, Param.ZERO, '', '', 0)
hh = Particle(9000006, 'H++', 'H--', 1, 1, Param.MX, Param.ZERO, '', '', 2)
HH = hh.anti()

# Triplets and octets of each spin.
sq = Particle(2000002, 'Sq', 'Sq~', 1, 3, Param.Mphi, Param.ZERO, '', '', 2/3)
SQ = sq.anti()
lq = Particle(42, 'LQ', 'LQ~', 3, 3, Param.MX, Param.ZERO, '', '', 5/3)
LQ = lq.anti()
so = Particle(9000007, 'So', 'So', 1, 8, Param.Mphi, Param.ZERO, '', '', 0)
go = Particle(1000021, 'Go', 'Go', 2, 8, Param.Mgo, Param.ZERO, '', '', 0)
vo = Particle(9000008, 'Vo', 'Vo', 3, 8, Param.MX, Param.ZERO, '', '', 0)

# Rarer kinds. No process can have the gravitino, or the dummy, whose propagator is missing.
graviton = Particle(39, 'y', 'y', 5, 1, Param.MX, Param.ZERO, '', '', 0)
gravitino = Particle(1000039, 'grv', 'grv', 4, 1, Param.M1, Param.ZERO, '', '', 0)
six = Particle(9000009, 'six', 'six~', 1, 6, Param.MX, Param.ZERO, '', '', 4/3)
SIX = six.anti()
dummy = Particle(9000010, 'dummy', 'dummy', 3, 1, Param.MX, Param.ZERO, '', '', 0, propagator = Prop.Odd)
