"""The fields of coefficients."""

from __future__ import annotations

from escalier._core import format_integer, is_prime
from escalier._errors import InputError, InputTypeError
from escalier._messages import brief
from escalier._numbers import as_integer
from escalier._pickling import stored

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Domain:
    """A field of coefficients: `QQ`, or one made by `GF`."""

    __slots__ = ("_characteristic",)

    def __init__(self, characteristic: int) -> None:
        self._characteristic = characteristic

    @property
    def characteristic(self) -> int:
        """0 for `QQ`, and p for `GF(p)`."""
        return self._characteristic

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Domain):
            return NotImplemented
        return self._characteristic == other._characteristic

    def __hash__(self) -> int:
        return hash(self._characteristic)

    def __reduce__(self) -> Any:
        return stored("Domain", self._characteristic)

    def __repr__(self) -> str:
        return f"GF({format_integer(self._characteristic)})" if self._characteristic else "QQ"


QQ = Domain(0)


def GF(p: int) -> Domain:  # noqa: N802
    """The field of integers modulo the prime `p`, which may be of any size.

    >>> es.GF(2**61 - 1).characteristic
    2305843009213693951
    >>> es.GF(6)
    Traceback (most recent call last):
    escalier.InputError: the modulus 6 is not prime
    """
    p = as_integer(p, "the modulus")
    if p < 2 or not is_prime(p):
        hint = "; the field of characteristic 0 is QQ" if p == 0 else ""
        raise InputError(f"the modulus {brief(p)} is not prime{hint}")
    return Domain(p)


def of_characteristic(characteristic: int) -> Domain:
    return GF(characteristic) if characteristic else QQ


def as_domain(domain: object) -> Domain:
    if not isinstance(domain, Domain):
        raise InputTypeError(f"domain must be escalier.QQ or escalier.GF(p), not {brief(domain)}")
    return domain
