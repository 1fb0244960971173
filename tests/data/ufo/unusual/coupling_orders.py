from .object_library import all_orders, CouplingOrder

QCD = CouplingOrder('QCD', 99, 1)
QED = CouplingOrder('QED', 99, 2)
QTD = CouplingOrder('QTD', 99, 3)
NPprop = CouplingOrder('NPprop', 99, 10)
ODD = CouplingOrder('ODD', 99, 10)
