x,y,z
0
x^2+y*z+x,
y^2+z*x+y,
z^2+x*y+z
