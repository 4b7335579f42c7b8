"""The colourings of the Petersen graph, counted as the models of a formula."""

from itertools import combinations

from escalier.apps import count_models

VERTICES = list(combinations(range(5), 2))
EDGES = [(i, j) for i, j in combinations(range(10), 2) if not set(VERTICES[i]) & set(VERTICES[j])]


def colourings(colours: int) -> int:
    has = [[vertex * colours + colour + 1 for colour in range(colours)] for vertex in range(10)]
    at_most_one = [[-k for k in pair] for own in has for pair in combinations(own, 2)]
    differ = [[-has[i][colour], -has[j][colour]] for i, j in EDGES for colour in range(colours)]
    return count_models(has + at_most_one + differ)


counts = {colours: colourings(colours) for colours in (2, 3)}
print("colourings by the number of colours:", counts)
assert counts == {2: 0, 3: 120}
