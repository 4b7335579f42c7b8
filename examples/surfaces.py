"""The equation of a surface from its parametrisation, and the singular points of a curve."""

import escalier as es
from escalier.apps import implicitize, singular_points

surface = implicitize({"x": "t + u", "y": "t^2 + 2*t*u", "z": "t^3 + 3*t^2*u"})
print("the tangent surface of the twisted cubic:", surface.generators[0])
assert surface == es.Ideal("4*x^3*z - 3*x^2*y^2 - 6*x*y*z + 4*y^3 + z^2")

folium = implicitize(["3*t/(1 + t^3)", "3*t^2/(1 + t^3)"])
print("the folium of Descartes:", folium.generators[0])
nodes = singular_points(folium)
print(nodes)
assert nodes == [{"x": 0, "y": 0}]
