"""Small models with the names that the manual uses from published ones. Each adds to `tests/data/ufo/standard`."""

import shutil
from pathlib import Path

DATA = Path(__file__).parents[1] / "data"

#: Three operators, which each rescale the coupling of the Higgs to the Z.
SMEFT = {
    "coupling_orders.py": "NP = CouplingOrder(name = 'NP', expansion_order = 99, hierarchy = 1)",
    "parameters.py": """
cHW = Parameter('cHW', 'external', 'real', 0, 'c', 'SMEFT', [ 7 ])
cHB = Parameter('cHB', 'external', 'real', 0, 'c', 'SMEFT', [ 8 ])
cHe = Parameter('cHe', 'external', 'real', 0, 'c', 'SMEFT', [ 23 ])
""",
    "couplings.py": "zzh_np = Coupling('zzh_np', '(0.1*cHW + 0.03*cHB - 0.2*cHe)*gw*MW*1j', {'QED':1, 'NP':1})",
    "vertices.py": "V_np = Vertex('V_np', [ P.Z, P.Z, P.H ], [ '1' ], [ L.VVS ], {(0,0):C.zzh_np})",
    "restrict_massless.dat": (DATA / "ufo/standard/restrict_light.dat").read_text()
    + "Block SMEFT\n    7 0.3\n    8 0.4\n   23 0.5\n",
}

#: The first family of quarks, which the standard folder lacks.
LIGHT_QUARKS = """
u = Particle(2, 'u', 'u~', 2, 3, Param.ZERO, Param.ZERO, 'u', 'u~', 2/3)
U = u.anti()
d = Particle(1, 'd', 'd~', 2, 3, Param.ZERO, Param.ZERO, 'd', 'd~', -1/3)
D = d.anti()
"""

#: A heavy neutrino that mixes with that of the electron, and light quarks for it to decay to.
HEAVY_NEUTRINO = {
    "parameters.py": """
mN1 = Parameter('mN1', 'external', 'real', 300, 'm', 'MASS', [ 9900012 ])
WN1 = Parameter('WN1', 'external', 'real', 0.3, 'W', 'DECAY', [ 9900012 ])
VeN1 = Parameter('VeN1', 'external', 'real', 1, 'V', 'NUMIXING', [ 1 ])
""",
    "particles.py": "n1 = Particle(9900012, 'N1', 'N1', 2, 1, Param.mN1, Param.WN1, 'N1', 'N1', 0)" + LIGHT_QUARKS,
    "couplings.py": """
w_n = Coupling('w_n', 'VeN1*gw*1j/cmath.sqrt(2)', {'QED':1})
z_n = Coupling('z_n', 'VeN1*gw*1j/(2*cw)', {'QED':1})
""",
    "vertices.py": """
N_1 = Vertex('N_1', [ P.E, P.n1, P.W__minus__ ], [ '1' ], [ L.FFL ], {(0,0):C.w_n})
N_2 = Vertex('N_2', [ P.n1, P.e, P.W__plus__ ], [ '1' ], [ L.FFL ], {(0,0):C.w_n})
N_3 = Vertex('N_3', [ P.VE, P.n1, P.Z ], [ '1' ], [ L.FFL ], {(0,0):C.z_n})
N_4 = Vertex('N_4', [ P.n1, P.ve, P.Z ], [ '1' ], [ L.FFL ], {(0,0):C.z_n})
Q_1 = Vertex('Q_1', [ P.D, P.u, P.W__minus__ ], [ 'Identity(1,2)' ], [ L.FFL ], {(0,0):C.w_l})
Q_2 = Vertex('Q_2', [ P.U, P.d, P.W__plus__ ], [ 'Identity(1,2)' ], [ L.FFL ], {(0,0):C.w_l})
""",
}

#: A heavy vector boson that couples to quarks.
MEDIATOR = {
    "coupling_orders.py": "DMV = CouplingOrder(name = 'DMV', expansion_order = 2, hierarchy = 2)",
    "parameters.py": """
MY1 = Parameter('MY1', 'external', 'real', 1000, 'm', 'MASS', [ 55 ])
WY1 = Parameter('WY1', 'external', 'real', 10, 'W', 'DECAY', [ 55 ])
""",
    "particles.py": "y1 = Particle(55, 'Y1', 'Y1', 3, 1, Param.MY1, Param.WY1, 'Y1', 'Y1', 0)" + LIGHT_QUARKS,
    "couplings.py": "y_q = Coupling('y_q', '0.25*1j', {'DMV':1})",
    "vertices.py": """
Y_1 = Vertex('Y_1', [ P.U, P.u, P.y1 ], [ 'Identity(1,2)' ], [ L.FFV ], {(0,0):C.y_q})
Y_2 = Vertex('Y_2', [ P.D, P.d, P.y1 ], [ 'Identity(1,2)' ], [ L.FFV ], {(0,0):C.y_q})
Y_3 = Vertex('Y_3', [ P.T, P.t, P.y1 ], [ 'Identity(1,2)' ], [ L.FFV ], {(0,0):C.y_q})
""",
}


def write_model(folder, additions):
    shutil.copytree(DATA / "ufo/standard", folder)
    for name, text in additions.items():
        with open(Path(folder) / name, "a") as file:
            file.write(f"\n{text}\n")


def write_downloads():
    """Puts into the working folder what a reader would have fetched."""
    write_model("SMEFTsim/UFO_models/SMEFTsim_U35_MwScheme_UFO", SMEFT)
    write_model("SM_HeavyN_CKM_AllMasses_LO", HEAVY_NEUTRINO)
    write_model("DMsimp_s_spin1", MEDIATOR)
    shutil.copy(DATA / "beams/toy.circe", "ilc250.circe")
