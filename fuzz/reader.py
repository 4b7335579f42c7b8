"""Fuzz the readers with atheris: `python fuzz/reader.py CORPUS -max_total_time=900`.

Any bytes are read or refused with an `InputError`. What is read survives the formats that we write,
and whatever the reader of expanded text takes, the general parser reads alike.
"""

import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["escalier"]):
    import escalier as es
    from escalier import _expansion
    from escalier._formats import json, macaulay2, phcpack, plain, singular, symbolicdata  # noqa: F401
    from escalier._formats.encodings import decode
    from escalier._parsing import parse_list

# The real limits allow half a minute, which the fuzzer could not tell from a hang.
_expansion._MAX_WORK = 10**5
_RINGS = [es.Ring("x, y, x1, e, y[2]", domain) for domain in (es.QQ, es.GF(7))]


def check(content: bytes) -> None:
    try:
        text = decode(content)
    except es.InputError:
        return
    for ring in _RINGS:
        if (fast := ring._handle.parse_list(text, 0)) is not None:
            assert fast.equals(ring._handle.collect(parse_list(ring, text)))
        with suppress(es.InputError):
            es.loads(text, ring.variables, domain=ring.domain)
    try:
        system = es.loads(text)
    except es.InputError:
        return
    assert es.loads(es.dumps(system, format="json")) == system
    assert es.loads(es.dumps(system), order=system.ring.order) == system


if __name__ == "__main__":
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
