from .object_library import all_couplings, Coupling

a_l = Coupling('a_l', '-ee*complex(0,1)', {'QED':1})
a_q = Coupling('a_q', '2*ee*complex(0,1)/3.', {'QED':1})
a_n = Coupling('a_n', '-GAN*complex(0,1)', {'QED':1})
a_milli = Coupling('a_milli', 'Qmilli*ee*complex(0,1)', {'QED':1})
a_half = Coupling('a_half', 'ee*complex(0,1)/2.', {'QED':1})
weak = Coupling('weak', '-gw*complex(0,1)/cmath.sqrt(2)', {'QED':1})
weak1 = Coupling('weak1', '-gw*complex(0,1)/cmath.sqrt(2)', {'QED':1, 'NPprop':1})
qqg = Coupling('qqg', 'G*complex(0,1)', {'QCD':1})
ssg = Coupling('ssg', '-G*complex(0,1)', {'QCD':1})
ggg = Coupling('ggg', '-G', {'QCD':1})
gggg = Coupling('gggg', 'G**2*complex(0,1)', {'QCD':2})

ffy = Coupling('ffy', 'kappa*complex(0,1)/8.', {'QTD':1})
vvy = Coupling('vvy', '-kappa*complex(0,1)/2.', {'QTD':1})
llay = Coupling('llay', 'ee*kappa*complex(0,1)/4.', {'QED':1, 'QTD':1})
qqay = Coupling('qqay', '-ee*kappa*complex(0,1)/6.', {'QED':1, 'QTD':1})
qqgy = Coupling('qqgy', '-G*kappa*complex(0,1)/4.', {'QCD':1, 'QTD':1})
gggy = Coupling('gggy', 'G*kappa/2.', {'QCD':1, 'QTD':1})

uu6 = Coupling('uu6', 'uusix*complex(0,1)', {'QED':1})
tt6 = Coupling('tt6', 'ttsix*complex(0,1)', {'QED':1})
ut3 = Coupling('ut3', 'qqtrip*complex(0,1)/cmath.sqrt(2)', {'QED':1})

odd = Coupling('odd', '0.5*complex(0,1)', {'ODD':1})
oddy = Coupling('oddy', 'kappa*complex(0,1)/8.', {'ODD':1})
