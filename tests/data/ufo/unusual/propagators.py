from .object_library import all_propagators, Propagator

usual = "(P('mu', id)*P('mu', id) - Mass(id)**2 + complex(0,1)*Mass(id)*Width(id))"

shifted = Propagator('shifted', "complex(0,1)*Mass(id)*dWW*(Metric(1, 2) - P(1, id)*P(2, id)/Mass(id)**2)", usual + "**2")
running = Propagator('running', "1", "P(-1, id)*P(-1, id)*(1 + complex(0,1)*Width(id)/Mass(id)) - Mass(id)*Mass(id)")
chiral = Propagator('chiral', "P('mu', id)*Gamma('mu', 1, -1)*(ProjM(-1, 2) + 0.7*ProjP(-1, 2)) + Mass(id)*(ProjM(1, 2) + 0.2*ProjP(1, 2))", usual)
lopsided = Propagator('lopsided', "Metric(1, 2)*Metric(51, 52) + 0.3*Metric(1, 52)*Metric(51, 2) - Metric(1, 51)*P(2, id)*P(52, id)/Mass(id)**2"
    + " - Metric(2, 52)*P(1, id)*P(51, id)/Mass(id)**2", usual)
