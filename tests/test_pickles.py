"""Every public object pickles, and the pickles of earlier releases open."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import escalier as es
from escalier._pickling import restore
from support import ROOT, polynomials, rings


def again(value):
    return pickle.loads(pickle.dumps(value))


def samples():
    """The frozen file holds these. Add none here: a new kind gets a list and a file of its own."""
    order = es.BlockOrder((es.WeightOrder([1, 2]), 2), (es.MatrixOrder([[1]]), 1))
    ideal = es.Ideal("x^2 = 2/3, y^3 = x", timeout=60)
    ideal.basis("lex")
    solutions = es.solve("x^3 = 2, 3*y = 1")
    return {
        "domains": [es.QQ, es.GF(2**127 - 1)],
        "ring": es.Ring("x, y[1], z", es.GF(7), order),
        "polynomial": es.Ring("x, y")(f"-{10**40}/7*x^300*y + 1/7*y - 5"),
        "system": es.loads("x\n7\nx/2 - 1"),
        "basis": es.groebner(es.systems.katsura(2), certify=True),
        "ideal": ideal,
        "series": ideal.hilbert_series(),
        "quotient": ideal.quotient_ring(),
        "residue": ideal.quotient_ring()("x*y + 1"),
        "solutions": solutions,
        "solution": solutions[1],
        "parametrization": solutions.parametrization,
        "points": es.solve("x^2*(x - 1)", domain=es.GF(5)),
        "family": es.Family("x^2 = a", "x", "a", order="lex"),
        "found": es.Family("x^2 = a", "x", "a").solve([[4], [np.nan]]),
        "errors": [
            es.ParseError("no", 2, 3),
            es.NotZeroDimensional("no", 2, ("x",)),
            es.Timeout("late"),
        ],
    }


@pytest.mark.parametrize("is_frozen", [False, True])
def test_samples_open_whole(is_frozen):
    fresh = samples()
    stored = (
        pickle.loads((ROOT / "tests/data/objects-v1.pickle").read_bytes())
        if is_frozen
        else again(fresh)
    )
    for name in fresh.keys() - {"family", "found", "errors"}:
        assert (type(stored[name]), stored[name]) == (type(fresh[name]), fresh[name]), name
        assert (repr(stored[name]), again(stored[name])) == (repr(fresh[name]), fresh[name]), name
    assert str(es.groebner(stored["system"], domain=es.QQ)) == "[x - 2]"
    assert stored["basis"].certified
    assert "modular" in stored["basis"].stats.route
    assert str(stored["solution"].minimal_polynomial("x")) == "x^3 - 2"
    assert stored["solution"].ball("x", 40).overlaps(fresh["solution"].ball("x", 40))
    assert stored["solutions"].parametrization == fresh["parametrization"]
    assert [s.multiplicity for s in stored["points"]] == [2, 1]
    assert stored["family"].groebner([[3]]) == fresh["family"].groebner([[3]])
    assert sorted(stored["found"].points[0, :, 0].real) == [-2, 2]
    assert stored["found"].ok.tolist() == [True, False]
    assert [(str(e), vars(e)) for e in stored["errors"]] == [
        (str(e), vars(e)) for e in fresh["errors"]
    ]


@given(rings(), st.data())
def test_any_polynomial(ring, data):
    f = data.draw(polynomials(ring, 200, 6))
    assert again(f) == copy.deepcopy(f) == f


@given(rings(), st.binary(max_size=30))
def test_damaged_bytes_are_refused_or_give_a_sound_polynomial(ring, content):
    try:
        polys = restore(1, "Polynomials", ring, content)
    except es.InputError:
        return
    assert [ring(str(f)) for f in polys] == polys


@pytest.mark.parametrize("domain", [es.QQ, es.GF(32003)], ids=repr)
def test_a_basis_takes_under_half_its_text(domain):
    basis = es.groebner(es.systems.katsura(7), domain=domain)
    assert len(pickle.dumps(basis)) < len(es.dumps(basis)) / 2


def test_a_later_version_is_refused():
    with pytest.raises(es.InputError, match="version 99"):
        restore(99, "Ring")


def test_a_progress_callable_stays_behind():
    assert again(es.Ideal("x^2", progress=lambda report: None)).degree() == 2
