"""The Rust extension. It is private: only the package itself calls it.

Bad values raise `escalier._errors.InputError`, and a passed deadline `escalier._errors.Timeout`.
Whatever can take long releases the GIL and answers Ctrl-C.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, Self, final

__all__ = [
    "MAX_EXPONENT",
    "Poly",
    "PolyList",
    "RawStats",
    "Ring",
    "__version__",
    "available_kernels",
    "format_integer",
    "is_prime",
    "parse_integer",
]

__version__: str
MAX_EXPONENT: int

def is_prime(number: int) -> bool: ...
def parse_integer(digits: str) -> int:
    """Read ASCII digits, without CPython's limit on their number."""

def format_integer(number: int) -> str: ...
def available_kernels() -> list[str]:
    """The values of `ESCALIER_KERNEL` that this machine can run, fastest first."""

@final
class Ring:
    """Variables, a characteristic (0 or a prime) and a monomial order.

    The order is a list of stages `(kind, first variable, weights)`; each breaks the ties of those
    before it. `"weight"` compares the dot product with `weights` (64-bit, signed). `"lex"` and
    `"revlex"` compare `len(weights)` exponents and ignore the values; together they must cover
    each variable once. So grevlex is `[("weight", 0, [1] * n), ("revlex", 0, [1] * n)]`.
    """

    def __new__(
        cls,
        variables: Sequence[str],
        characteristic: int,
        stages: Sequence[tuple[str, int, Sequence[int]]],
    ) -> Self: ...
    def variable(self, index: int) -> Poly: ...
    def constant(self, numerator: int, denominator: int) -> Poly: ...
    def from_terms(self, terms: Iterable[tuple[Sequence[int], int, int]]) -> Poly:
        """Add up `(exponents, numerator, denominator)`, given in any order."""

    def sum(self, polys: Sequence[Poly]) -> Poly: ...
    def collect(self, polys: Sequence[Poly]) -> PolyList: ...
    def parse(self, text: str) -> Poly | None:
        """Read flat expanded text such as `x^2*y - 1/2*z`; `None` for anything else.

        A line break is allowed only beside a `+`, a `-` or, in a list, a comma.
        """

    def parse_list(self, text: str, skip_lines: int) -> PolyList | None:
        """Read expanded polynomials separated by commas (one may trail), after some lines."""

    def convert(self, polys: PolyList, positions: Sequence[int | None]) -> PolyList:
        """Bring polynomials here: their variable `i` becomes our variable `positions[i]`.

        Residues count as the integers `0..p-1`. A used variable without a position, or a
        denominator that vanishes, raises an error that names it and the polynomial.
        """

@final
class Poly:
    """An immutable polynomial. Operands must come from equal rings."""

    def __len__(self) -> int: ...
    def equals(self, other: Poly) -> bool: ...
    def digest(self) -> int: ...
    def add(self, other: Poly) -> Poly: ...
    def sub(self, other: Poly) -> Poly: ...
    def mul(self, other: Poly) -> Poly: ...
    def neg(self) -> Poly: ...
    def pow(self, exponent: int) -> Poly: ...
    def div(self, constant: Poly) -> Poly:
        """Divide by a constant that is not zero."""

    def monic(self) -> Poly: ...
    def diff(self, index: int) -> Poly: ...
    def substitute(self, values: Sequence[Poly | None]) -> Poly:
        """Replace all variables at once; `None` keeps one."""

    def degree(self, index: int | None) -> int:
        """The total degree or that in one variable; -1 for zero."""

    def terms(self, limit: int | None = None) -> list[tuple[tuple[int, ...], Fraction | int]]:
        """The first `limit` terms, largest first."""

    def text(self) -> str:
        """Expanded, with spaces: `x^2*y - 1/2*z`."""

    def s_polynomial(self, other: Poly) -> Poly: ...
    def divide(self, divisors: PolyList) -> tuple[PolyList, Poly]:
        """Textbook division; a zero divisor gets a zero quotient."""

@final
class PolyList:
    """Polynomials of one ring, held in Rust."""

    def __len__(self) -> int: ...
    def get(self, index: int) -> Poly: ...
    def equals(self, other: PolyList) -> bool: ...
    def text(self, header: str, separator: str, footer: str, spaced: bool) -> str: ...
    def normal_forms(self, polys: PolyList) -> PolyList:
        """The remainders of `polys` by this list, which must be a Gröbner basis."""

    def is_groebner(self) -> bool: ...
    def minimal(self) -> PolyList:
        """Monic, largest first, without zeros and those whose leading monomial another divides."""

    def interreduce(self) -> PolyList: ...
    def groebner(
        self,
        algorithm: str = "auto",
        threads: int | None = None,
        timeout: float | None = None,
        seed: int | None = None,
        progress: Callable[[str, int, int, int, int], object] | None = None,
        first_primes: Sequence[int] | None = None,
        basis_in: Ring | None = None,
    ) -> tuple[PolyList, RawStats]:
        """The reduced basis.

        `progress(phase, degree, basis_size, pairs_left, primes)` is called on this thread, at most
        twenty times a second and once at the end (phase `"done"`); what it raises ends the run.
        `seed` has 64 bits. Over QQ, `first_primes` (below 2^31) are used before any random prime,
        so that tests can force unlucky ones. `basis_in` is a ring with the same variables in whose
        order this list is a Gröbner basis.
        """

@final
class RawStats:
    def as_dict(self) -> dict[str, Any]:
        """`route` (str), `kernel` (str or None), `threads`, `primes`, `discarded_primes`, `pairs`,
        `zero_reductions` (ints), `seconds` (float), `phases` (name to seconds) and `rounds`, a list
        of `(degree, pairs, rows, columns, entries, new_polynomials, method, seconds)`.
        """
