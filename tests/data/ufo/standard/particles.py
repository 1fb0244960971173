# -*- coding: utf-8 -*-
"""A part of the Standard Model: two families of leptons, and the third of quarks."""

from __future__ import division
from object_library import all_particles, Particle
import parameters as Param

A = Particle(pdg_code = 22,
             name = 'A',  # MadGraph calls it a
             antiname = 'A',
             spin = 3,
             color = 1,
             mass = Param.ZERO,
             width = Param.ZERO,
             texname = '\\gamma',
             antitexname = r'\gamma',
             charge = 0,
             GhostNumber = 0)

G = Particle(21, 'G', 'G', 3, 8, Param.ZERO, Param.ZERO, 'g', 'g', 0)
Z = Particle(23, 'Z', 'Z', 3, 1, Param.MZ, Param.WZ, 'Z', 'Z', 0)
W__plus__ = Particle(24, 'W+', 'W-', 3, 1, Param.MW, Param.WW, 'W+', 'W-', 1)
W__minus__ = W__plus__.anti()
H = Particle(25, 'H', 'H', 1, 1, Param.MH, Param.WH, 'H', 'H', 0)

e = Particle(11, 'e-', 'e+', 2, 1, Param.Me, Param.ZERO, 'e-', 'e+', -1)
E = e.anti()
M = Particle(-13, 'm+', 'm-', 2, 1, Param.MM, Param.ZERO, 'mu+', 'mu-', 1)
m = M.anti()
ve = Particle(12, 've', 've~', 2, 1, Param.ZERO, Param.ZERO, 've', 've~', 0)
VE = ve.anti()
vm = Particle(14, 'vm', 'vm~', 2, 1, Param.ZERO, Param.ZERO, 'vm', 'vm~', 0)
VM = vm.anti()
t = Particle(6, 't', 't~', 2, 3, Param.MT, Param.WT, 't', 't~', 2/3)
T = t.anti()
b = Particle(5, 'b', 'b~', 2, 3, Param.MB, Param.ZERO, 'b', 'b~', -1/3)
B = b.anti()
b.counterterm = {(1,0,0): CTParam.bWcft_UV.value}
Param.MB.loop_particles = [[[5,21]]],

# Unitary gauge has none of these.
G0 = Particle(250, 'G0', 'G0', 1, 1, Param.MZ, Param.WZ, 'G0', 'G0', 0, goldstone = True)
Gp = Particle(251, 'G+', 'G-', 1, 1, Param.MW, Param.WW, 'G+', 'G-', 1, GoldstoneBoson = True)
gh = Particle(82, 'ghG', 'ghG~', -1, 8, Param.ZERO, Param.ZERO, 'ghG', 'ghG~', 0, GhostNumber = 1)
GH = gh.anti()
