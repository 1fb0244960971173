import cmath
from object_library import all_functions, Function

complexconjugate = Function(name = 'complexconjugate', arguments = ('z',), expression = 'z.conjugate()')
sec = Function(name = 'sec', arguments = ('z'), expression = '1./cmath.cos(z.real)')
cond = Function(name = 'cond', arguments = ('test', 'zero', 'other'),
                expression = '(zero if test==0.0 else other)')
never = Function(name = 'never', arguments = ('z',), expression = '[x for x in z]')

def helper(z):
    print "never run", z
    return z % 2
