from .object_library import all_orders, CouplingOrder

QCD = CouplingOrder('QCD', 99, 1)
QED = CouplingOrder('QED', 99, 2)
SUSY = CouplingOrder('SUSY', 99, 2)
X = CouplingOrder('X', 2, 3)
NP = CouplingOrder('NP', 99, 10)
ODD = CouplingOrder('ODD', 0, 99)
