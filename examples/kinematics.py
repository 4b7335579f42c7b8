"""The inverse kinematics of a plane arm with links of lengths 2 and 1, in the cosines and sines of
its two joints: first as a formula, then for many targets at once."""

import numpy as np

import escalier as es

ARM = ["2*c1 + c1*c2 - s1*s2 = x", "2*s1 + s1*c2 + c1*s2 = y", "c1^2 + s1^2 = 1", "c2^2 + s2^2 = 1"]
JOINTS = "c1, s1, c2, s2"

formula = es.groebner(ARM, JOINTS, parameters="x, y", order="lex")
print(*formula, f"unless one of {formula.conditions} is zero", sep="\n")

targets = np.random.default_rng(0).uniform(-3, 3, (1000, 2))
found = es.Family(ARM, JOINTS, "x, y").solve(targets)
reachable = (found.points.imag == 0).all(axis=(1, 2))
print(f"{reachable.sum()} of {len(targets)} targets are within reach")

c1, s1, c2, s2 = found.points[reachable, 0].real.T
shoulder, elbow = np.arctan2(s1, c1), np.arctan2(s2, c2)
hand = 2 * np.exp(1j * shoulder) + np.exp(1j * (shoulder + elbow))
assert np.allclose(hand, targets[reachable] @ [1, 1j])
assert (reachable == (abs(np.hypot(*targets.T) - 2) <= 1)).all()
