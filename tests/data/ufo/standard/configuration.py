higgsSelfCoupling = True
