"""Two staircases and two curves, side by side in pictures.png."""

import matplotlib.pyplot as plt

from escalier.plot import curves, staircase

figure = plt.figure(figsize=(11, 3.6), layout="constrained")
curves("x^2 + y^2 = 1.2, y^2 = x^3 - x + 0.3", ax=figure.add_subplot(131))
staircase("x^3*y - y^2 + 1, x*y^3 - x^2 + y", ax=figure.add_subplot(132))
solid = figure.add_subplot(133, projection="3d", computed_zorder=False)
staircase("x^3 - y*z, y^3 - x*z, z^3 - x*y, x*y*z - 1", ax=solid)
figure.savefig("pictures.png", dpi=90)
print("wrote pictures.png")
