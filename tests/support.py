"""What several test files share."""

import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st

import escalier as es

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-m", "escalier"]
ALGORITHMS = ["auto", "buchberger", "f4", "signature"]

# The largest primes of 16, 31, 32, 61 and 64 bits, and that of the curve secp256k1.
PRIMES = [2, 3, 65521, 2**31 - 1, 2**32 - 5, 2**61 - 1, 2**64 - 59, 2**256 - 2**32 - 977]
DOMAINS = [es.QQ, *map(es.GF, PRIMES)]


def domain_id(domain):
    p = domain.characteristic
    return repr(domain) if p < 10 else f"{p.bit_length()}-bit"


def domain_of(p):
    return es.GF(p) if p else es.QQ


def scaled_examples(factor):
    """Hypothesis settings with a multiple of the profile's number of examples."""
    return settings(max_examples=round(settings.default.max_examples * factor))


def coefficients(domain):
    small = st.integers(-9, 9).filter(bool)
    if domain.characteristic:
        return small | st.integers(0, domain.characteristic - 1)
    return small | st.builds(Fraction, st.integers(-(10**6), 10**6), st.integers(1, 30))


def polynomials(ring, max_degree=3, max_terms=4, min_terms=0):
    indices = range(len(ring.variables))
    factors = st.lists(st.sampled_from(indices), max_size=max_degree)
    monomials = factors.map(lambda chosen: tuple(chosen.count(index) for index in indices))
    terms = st.dictionaries(
        monomials, coefficients(ring.domain), min_size=min_terms, max_size=max_terms
    )
    return terms.map(ring.from_terms)


def rings(variables="x, y, z"):
    orders = st.sampled_from(["lex", "grlex", "grevlex"])
    return st.builds(es.Ring, st.just(variables), st.sampled_from(DOMAINS), orders)


def run_python(code, *flags, **environment):
    """What `code` prints in a fresh interpreter."""
    result = subprocess.run(
        [sys.executable, *flags, "-c", code],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert result.returncode == 0, result.stderr
    return result.stdout
