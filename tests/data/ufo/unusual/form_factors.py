from .object_library import all_form_factors, FormFactor

# Elastic and inelastic scattering off an atom (Kim and Tsai, Phys. Rev. D 8 (1973) 3109). This is -q^2.
t = '(-2*MNul**2 - 2*P(-1,1)*P(-1,2))'
elastic = '(Znuc*aval**2*' + t + '/(1 + aval**2*' + t + ')/(1 + ' + t + '/dval))**2'
inelastic = 'Znuc*(apval**2*' + t + '/(1 + apval**2*' + t + ')*(1 + inelastic1*' + t + ')/(1 + inelastic2*' + t + ')**4)**2'
Screening = FormFactor('Screening', 'real', '(' + elastic + ' + ' + inelastic + ')**0.5')

Gauss = FormFactor('Gauss', 'real', 'cmath.exp(-P(-1,1)*P(-1,2)/cutoff**2)')
Dipole = FormFactor('Dipole', 'complex', 'complex(0,1)*cmath.log(3 + P(-1,1)*P(-1,3)/cutoff**2)/(1 + P(-2,3)*P(-2,3)/cutoff**2)**2')
