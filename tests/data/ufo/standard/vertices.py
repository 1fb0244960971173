from object_library import all_vertices, Vertex
import particles as P
import couplings as C
import lorentz as L
import configuration

V_1 = Vertex('V_1', [ P.E, P.e, P.A ], [ '1' ], [ L.FFV ], {(0,0):C.a_l})
V_2 = Vertex('V_2', [ P.E, P.e, P.Z ], [ '1' ], [ L.FFL, L.FFV ], {(0,0):C.z_down, (0,1):C.z_l})
V_3 = Vertex('V_3', [ P.E, P.e, P.H ], [ '1' ], [ L.FFS ], {(0,0):C.h_e})
V_4 = Vertex('V_4', [ P.M, P.m, P.A ], [ '1' ], [ L.FFV ], {(0,0):C.a_l})
V_5 = Vertex('V_5', [ P.M, P.m, P.Z ], [ '1' ], [ L.FFL, L.FFV ], {(0,0):C.z_down, (0,1):C.z_l})
V_6 = Vertex('V_6', [ P.M, P.m, P.H ], [ '1' ], [ L.FFS ], {(0,0):C.h_m})
V_7 = Vertex('V_7', [ P.T, P.t, P.A ], [ 'Identity(1,2)' ], [ L.FFV ], {(0,0):C.a_t})
V_8 = Vertex('V_8', [ P.T, P.t, P.Z ], [ 'Identity(1,2)' ], [ L.FFL, L.FFV ], {(0,0):C.z_up, (0,1):C.z_t})
V_9 = Vertex('V_9', [ P.T, P.t, P.H ], [ 'Identity(1,2)' ], [ L.FFS ], {(0,0):C.h_t})
V_10 = Vertex('V_10', [ P.B, P.b, P.A ], [ 'Identity(1,2)' ], [ L.FFV ], {(0,0):C.a_b})
V_11 = Vertex('V_11', [ P.B, P.b, P.Z ], [ 'Identity(1,2)' ], [ L.FFL, L.FFV ], {(0,0):C.z_down, (0,1):C.z_b})
V_12 = Vertex('V_12', [ P.B, P.b, P.H ], [ 'Identity(1,2)' ], [ L.FFS ], {(0,0):C.h_b})
V_13 = Vertex('V_13', [ P.VE, P.ve, P.Z ], [ '1' ], [ L.FFL ], {(0,0):C.z_up})
V_14 = Vertex('V_14', [ P.VM, P.vm, P.Z ], [ '1' ], [ L.FFL ], {(0,0):C.z_up})
V_15 = Vertex('V_15', [ P.E, P.ve, P.W__minus__ ], [ '1' ], [ L.FFL ], {(0,0):C.w_l})
V_16 = Vertex('V_16', [ P.VE, P.e, P.W__plus__ ], [ '1' ], [ L.FFL ], {(0,0):C.w_l})
V_17 = Vertex('V_17', [ P.M, P.vm, P.W__minus__ ], [ '1' ], [ L.FFL ], {(0,0):C.w_l})
V_18 = Vertex('V_18', [ P.VM, P.m, P.W__plus__ ], [ '1' ], [ L.FFL ], {(0,0):C.w_l})
V_19 = Vertex('V_19', [ P.B, P.t, P.W__minus__ ], [ 'Identity(1,2)' ], [ L.FFL ], {(0,0):C.w_tb})
V_20 = Vertex('V_20', [ P.T, P.b, P.W__plus__ ], [ 'Identity(1,2)' ], [ L.FFL ], {(0,0):C.w_bt})
V_21 = Vertex('V_21', [ P.T, P.t, P.G ], [ 'T(3,2,1)' ], [ L.FFV ], {(0,0):C.qqg})
V_22 = Vertex('V_22', [ P.B, P.b, P.G ], [ 'T(3,2,1)' ], [ L.FFV ], {(0,0):C.qqg})
V_24 = Vertex('V_24', [ P.W__minus__, P.W__plus__, P.H ], [ '1' ], [ L.VVS ], {(0,0):C.wwh})
V_25 = Vertex('V_25', [ P.Z, P.Z, P.H ], [ '1' ], [ L.VVS ], {(0,0):C.zzh})
V_26 = Vertex('V_26', [ P.W__minus__, P.W__plus__, P.A ], [ '1' ], [ L.VVV ], {(0,0):C.wwa})
V_27 = Vertex('V_27', [ P.W__minus__, P.W__plus__, P.Z ], [ '1' ], [ L.VVV ], {(0,0):C.wwz})
V_28 = Vertex('V_28', [ P.W__minus__, P.W__plus__, P.A, P.A ], [ '1' ], [ L.VVVV ], {(0,0):C.wwaa})
V_29 = Vertex('V_29', [ P.W__minus__, P.W__plus__, P.A, P.Z ], [ '1' ], [ L.VVVV ], {(0,0):C.wwaz})
V_30 = Vertex('V_30', [ P.W__minus__, P.W__plus__, P.Z, P.Z ], [ '1' ], [ L.VVVV ], {(0,0):C.wwzz})
V_31 = Vertex('V_31', [ P.W__minus__, P.W__minus__, P.W__plus__, P.W__plus__ ], [ '1' ], [ L.VVVV ], {(0,0):C.wwww})
V_32 = Vertex('V_32', [ P.G, P.G, P.G ], [ 'f(1,2,3)' ], [ L.VVV ], {(0,0):C.ggg})
V_33 = Vertex('V_33', [ P.T, P.t, P.G0 ], [ 'Identity(1,2)' ], [ L.FFP ], {(0,0):C.goldstone})
V_34 = Vertex('V_34', [ P.GH, P.gh, P.G ], [ 'f(1,2,3)' ], [ L.UUV ], {(0,0):C.ggg})

gluons = Vertex(name = 'gluons',
                particles = [ P.G, P.G, P.G, P.G ],
                color = [ 'f(\'a1\',1,2)*f(3,4,\'a1\')', 'f(-1,1,3)*f(2,4,-1)', 'f(-1,1,4)*f(2,3,-1)' ],
                lorentz = [ L.G12, L.G13, L.G14 ],
                couplings = {(0,0):[ C.gggg ],(1,1):C.gggg,(2,2):C.gggg})

if not configuration.higgsSelfCoupling:
    pass
else:
    V_23 = Vertex('V_23', [ P.H, P.H, P.H ], [ '1' ], [ L.SSS ], {(0,0):C.hhh})
