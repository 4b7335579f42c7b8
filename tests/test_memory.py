import sys

import pytest

import escalier as es
from support import run_python

ENDLESS = "es.systems.cyclic(11, domain=es.GF(32003))"


@pytest.mark.parametrize("domain", [es.QQ, es.GF(32003)], ids=repr)
@pytest.mark.parametrize("order", ["grevlex", "lex"])
def test_the_limit_stops_every_route(domain, order):
    with pytest.raises(es.MemoryLimit, match=r"5\.0 MB"):
        es.groebner(es.systems.cyclic(11), domain=domain, order=order, max_memory=5e6, timeout=60)
    assert len(es.groebner(es.systems.cyclic(5), max_memory=10**8)) == 20


def test_ideals_and_solving_take_it_too():
    with pytest.raises(MemoryError):
        es.Ideal(es.systems.cyclic(11), max_memory=10**6, timeout=60).dimension()
    with pytest.raises(MemoryError):
        es.solve(es.systems.cyclic(11), max_memory=10**6, timeout=60)


@pytest.mark.parametrize("value", [0, -1, float("nan"), "1G", True])
def test_a_bad_limit(value):
    with pytest.raises(es.InputError, match="max_memory"):
        es.groebner("x", max_memory=value)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_memory_is_freed_and_the_systems_limit_is_kept():
    code = f"""
import resource, escalier as es
def pages(field):
    return int(open("/proc/self/statm").read().split()[field]) * resource.getpagesize()
es.groebner(es.systems.cyclic(7), threads=1)
before = pages(1)
resource.setrlimit(resource.RLIMIT_AS, (pages(0) + 200 * 10**6, resource.RLIM_INFINITY))
try:
    es.groebner({ENDLESS}, threads=1, timeout=100)
except es.MemoryLimit as error:
    print(error, pages(1) - before < 20 * 10**6)
"""
    assert run_python(code).endswith("that the system has free True\n")


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_limit_holds_for_coefficients_in_flint():
    code = """
import escalier as es
monomials = "x^3 x^2*y y^3 z^3 x*y*z x*z y*z x y z 1".split()
system = [" + ".join(f"{c}{i}*{m}" for i, m in enumerate(monomials)) for c in "abc"]
try:
    names = [f"{c}{i}" for c in "abc" for i in range(11)]
    es.groebner(system, parameters=names, max_memory=1e7, timeout=100)
except es.MemoryLimit:
    print("stopped")
"""
    assert run_python(code) == "stopped\n"
