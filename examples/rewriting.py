"""Two chameleons of different colours that meet both take the third. Can all become one colour?"""

from escalier.apps import Rewriting

meetings = Rewriting(["rg = bb", "rb = gg", "gb = rr"])
print(meetings)
for start, is_possible in ("r^13 g^15 b^17", False), ("r^13 g^16 b^16", True):
    colours = [colour for colour in "rgb" if meetings.equal(start, f"{colour}^45")]
    print(f"{start} can become all: {', '.join(colours) or 'none'}")
    assert bool(colours) == is_possible
