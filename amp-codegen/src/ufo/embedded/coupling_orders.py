QCD = CouplingOrder(name='QCD', expansion_order=99, hierarchy=1)
QED = CouplingOrder(name='QED', expansion_order=99, hierarchy=2)
if heft:
    HIG = CouplingOrder(name='HIG', expansion_order=1, hierarchy=2)
    HIW = CouplingOrder(name='HIW', expansion_order=1, hierarchy=2)
