from .object_library import all_vertices, Vertex
from . import particles as P, couplings as C, lorentz as L

V_1 = Vertex('V_1', [ P.E, P.e, P.a ], [ '1' ], [ L.FFV ], {(0,0):C.a_l})
V_2 = Vertex('V_2', [ P.U, P.u, P.a ], [ 'Identity(1,2)' ], [ L.FFV ], {(0,0):C.a_q})
V_3 = Vertex('V_3', [ P.U, P.u, P.g ], [ 'T(3,2,1)' ], [ L.FFV ], {(0,0):C.qqg})
V_4 = Vertex('V_4', [ P.T, P.t, P.g ], [ 'T(3,2,1)' ], [ L.FFV ], {(0,0):C.qqg})
V_5 = Vertex('V_5', [ P.g, P.g, P.g ], [ 'f(1,2,3)' ], [ L.VVV ], {(0,0):C.ggg})
V_6 = Vertex('V_6', [ P.g, P.g, P.g, P.g ], [ 'f(-1,1,2)*f(3,4,-1)', 'f(-1,1,3)*f(2,4,-1)', 'f(-1,1,4)*f(2,3,-1)' ], [ L.V12, L.V13, L.V14 ], {(0,0):C.gggg, (1,1):C.gggg, (2,2):C.gggg})
V_7 = Vertex('V_7', [ P.D, P.u, P.W ], [ 'Identity(1,2)' ], [ L.FFL ], {(0,0):C.weak})
V_8 = Vertex('V_8', [ P.U, P.d, P.w ], [ 'Identity(1,2)' ], [ L.FFL ], {(0,0):C.weak})
V_9 = Vertex('V_9', [ P.VE, P.e, P.w ], [ '1' ], [ L.FFL ], {(0,0):C.weak})
V_10 = Vertex('V_10', [ P.E, P.ve, P.W ], [ '1' ], [ L.FFL ], {(0,0):C.weak})

# Spin 2, with a mass and without.
V_11 = Vertex('V_11', [ P.E, P.e, P.y ], [ '1' ], [ L.FFT ], {(0,0):C.ffy})
V_12 = Vertex('V_12', [ P.U, P.u, P.y ], [ 'Identity(1,2)' ], [ L.FFT ], {(0,0):C.ffy})
V_13 = Vertex('V_13', [ P.a, P.a, P.y ], [ '1' ], [ L.VVT ], {(0,0):C.vvy})
V_14 = Vertex('V_14', [ P.g, P.g, P.y ], [ 'Identity(1,2)' ], [ L.VVT ], {(0,0):C.vvy})
V_15 = Vertex('V_15', [ P.E, P.e, P.a, P.y ], [ '1' ], [ L.FFVT ], {(0,0):C.llay})
V_16 = Vertex('V_16', [ P.U, P.u, P.a, P.y ], [ 'Identity(1,2)' ], [ L.FFVT ], {(0,0):C.qqay})
V_17 = Vertex('V_17', [ P.U, P.u, P.g, P.y ], [ 'T(3,2,1)' ], [ L.FFVT ], {(0,0):C.qqgy})
V_18 = Vertex('V_18', [ P.g, P.g, P.g, P.y ], [ 'f(1,2,3)' ], [ L.VVVT ], {(0,0):C.gggy})
V_19 = Vertex('V_19', [ P.E, P.e, P.y0 ], [ '1' ], [ L.FFT ], {(0,0):C.ffy})
V_20 = Vertex('V_20', [ P.a, P.a, P.y0 ], [ '1' ], [ L.VVT ], {(0,0):C.vvy})
V_21 = Vertex('V_21', [ P.E, P.e, P.a, P.y0 ], [ '1' ], [ L.FFVT ], {(0,0):C.llay})

# Diquarks.
V_22 = Vertex('V_22', [ P.u, P.u, P.SIX ], [ 'K6Bar(3,1,2)' ], [ L.FFS ], {(0,0):C.uu6})
V_23 = Vertex('V_23', [ P.U, P.U, P.six ], [ 'K6(3,1,2)' ], [ L.FFS ], {(0,0):C.uu6})
V_24 = Vertex('V_24', [ P.t, P.t, P.SIX ], [ 'K6Bar(3,1,2)' ], [ L.FFS ], {(0,0):C.tt6})
V_25 = Vertex('V_25', [ P.T, P.T, P.six ], [ 'K6(3,1,2)' ], [ L.FFS ], {(0,0):C.tt6})
V_26 = Vertex('V_26', [ P.g, P.SIX, P.six ], [ 'T6(1,3,2)' ], [ L.VSS ], {(0,0):C.ssg})
V_27 = Vertex('V_27', [ P.g, P.g, P.SIX, P.six ], [ 'T6(1,-1,3)*T6(2,4,-1)', 'T6(1,4,-1)*T6(2,-1,3)' ], [ L.VVSS ], {(0,0):C.gggg, (1,0):C.gggg})
V_28 = Vertex('V_28', [ P.u, P.t, P.trip ], [ 'Epsilon(1,2,3)' ], [ L.FFS ], {(0,0):C.ut3})
V_29 = Vertex('V_29', [ P.U, P.T, P.TRIP ], [ 'EpsilonBar(1,2,3)' ], [ L.FFS ], {(0,0):C.ut3})
V_30 = Vertex('V_30', [ P.g, P.TRIP, P.trip ], [ 'T(1,3,2)' ], [ L.VSS ], {(0,0):C.ssg})
V_31 = Vertex('V_31', [ P.g, P.g, P.TRIP, P.trip ], [ 'T(1,-1,3)*T(2,4,-1)', 'T(1,4,-1)*T(2,-1,3)' ], [ L.VVSS ], {(0,0):C.gggg, (1,0):C.gggg})

# Form factors.
V_32 = Vertex('V_32', [ P.N, P.n, P.a ], [ '1' ], [ L.screened ], {(0,0):C.a_n})
V_33 = Vertex('V_33', [ P.E, P.e, P.phi ], [ '1' ], [ L.smeared ], {(0,0):C.odd})
V_34 = Vertex('V_34', [ P.U, P.u, P.phi ], [ 'Identity(1,2)' ], [ L.smeared ], {(0,0):C.odd})
V_35 = Vertex('V_35', [ P.D, P.d, P.phi ], [ 'Identity(1,2)' ], [ L.smeared ], {(0,0):C.odd})
V_36 = Vertex('V_36', [ P.E, P.e, P.phi, P.s1 ], [ '1' ], [ L.contact ], {(0,0):C.odd})

# Propagators.
V_37 = Vertex('V_37', [ P.D, P.u, P.W1 ], [ 'Identity(1,2)' ], [ L.FFL ], {(0,0):C.weak1})
V_38 = Vertex('V_38', [ P.U, P.d, P.w1 ], [ 'Identity(1,2)' ], [ L.FFL ], {(0,0):C.weak1})
V_39 = Vertex('V_39', [ P.VE, P.e, P.w1 ], [ '1' ], [ L.FFL ], {(0,0):C.weak1})
V_40 = Vertex('V_40', [ P.E, P.ve, P.W1 ], [ '1' ], [ L.FFL ], {(0,0):C.weak1})
V_41 = Vertex('V_41', [ P.E, P.e, P.s1 ], [ '1' ], [ L.FFS ], {(0,0):C.odd})
V_42 = Vertex('V_42', [ P.T, P.t, P.s1 ], [ 'Identity(1,2)' ], [ L.FFS ], {(0,0):C.odd})
V_43 = Vertex('V_43', [ P.E, P.f1, P.a ], [ '1' ], [ L.FFV ], {(0,0):C.odd})
V_44 = Vertex('V_44', [ P.F1, P.e, P.a ], [ '1' ], [ L.FFV ], {(0,0):C.odd})
V_45 = Vertex('V_45', [ P.E, P.e, P.y1 ], [ '1' ], [ L.lopsided ], {(0,0):C.oddy})
V_46 = Vertex('V_46', [ P.VE, P.ve, P.y1 ], [ '1' ], [ L.lopsided ], {(0,0):C.oddy})

# Charges.
V_47 = Vertex('V_47', [ P.MILLI, P.milli, P.a ], [ '1' ], [ L.FFV ], {(0,0):C.a_milli})
V_48 = Vertex('V_48', [ P.HALF, P.half, P.a ], [ '1' ], [ L.FFV ], {(0,0):C.a_half})
