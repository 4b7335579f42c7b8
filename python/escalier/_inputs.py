"""Whatever is accepted as `polys`, brought into one ring."""

from __future__ import annotations

from escalier import _interop
from escalier._domains import QQ, as_domain
from escalier._errors import InputError, InputTypeError, add_place
from escalier._formats import loads
from escalier._messages import brief
from escalier._orders import as_order
from escalier._polynomial import Polynomial
from escalier._ring import shared_ring
from escalier._system import Generated, PolynomialSequence, unpack
from escalier._variables import as_names, natural_order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any, TypeAlias, TypeVar

    from escalier._core import Poly, PolyList
    from escalier._domains import Domain
    from escalier._orders import Order
    from escalier._ring import Ring
    from escalier._variables import Variables

    Polys: TypeAlias = str | Polynomial | Generated | Iterable[object]
    T = TypeVar("T")


def gather(
    polys: Polys, variables: Variables | None, domain: Domain | None, order: Order | None
) -> tuple[Ring, PolyList]:
    """The ring that the arguments and the input call for, and the polynomials in it."""
    if isinstance(polys, PolynomialSequence):
        ring = polys._ring._replace(variables, domain, order)
        return ring, polys._handle if ring is polys._ring else polys._in_ring(ring)
    if isinstance(polys, Generated):
        return gather(polys._generators, variables, domain, order)
    if isinstance(polys, str):
        system = loads(polys, variables=variables, domain=domain, order=order)
        return system._ring, system._handle
    items = as_items(polys)
    ring = common_ring(items, variables, domain, order)
    return ring, collect(ring, items, ring._convert)


def is_single(value: object) -> bool:
    """Whether this is one value, not a collection of them."""
    if isinstance(value, (str, Polynomial)) or _interop.library_of(value):
        return True
    is_iterable = hasattr(value, "__iter__") or hasattr(value, "__getitem__")
    return not (is_iterable or isinstance(value, Generated))


def as_items(polys: Any) -> list[object]:
    if isinstance(polys, (bytes, bytearray)) or hasattr(polys, "__fspath__"):
        raise InputTypeError(
            f"expected polynomials, not {brief(polys)}; to read a file, use escalier.read"
        )
    if is_single(polys):
        return [polys]
    if isinstance(polys, dict):
        raise InputTypeError("expected polynomials, not a dict: pass its keys or its values")
    return list(polys._generators if isinstance(polys, Generated) else polys)


def collect(ring: Ring, items: Sequence[object], convert: Callable[[object], Poly]) -> PolyList:
    handles = []
    for number, item in enumerate(items, 1):
        try:
            handles.append(convert(item))
        except InputError as error:
            add_place(error, f"polynomial {number}")
            raise
    return ring._handle.collect(handles)


def as_member(ring: Ring, value: object) -> Poly:
    """Convert `value`, unless it comes from a ring that differs by more than how it sorts."""
    if isinstance(value, Polynomial) and not value._is_scalar_of(ring):
        other = value._ring
        if other._domain != ring._domain or other._positions.keys() != ring._positions.keys():
            value._require_ring(ring)
    return ring._convert(value)


def as_element(ring: Ring, value: object) -> Polynomial:
    """Convert `value`, which may have fewer variables than `ring`, but not another domain."""
    if isinstance(value, Polynomial) and value._ring._domain != ring._domain:
        value._require_ring(ring)
    return ring(value)


def as_elements(ring: Ring, polys: object) -> list[Polynomial]:
    """The same for a whole system."""
    if isinstance(polys, str):
        return list(unpack(ring, gather(polys, *ring._key())[1]))
    handles = collect(ring, as_items(polys), lambda item: as_element(ring, item)._handle)
    return list(unpack(ring, handles))


def common_ring(
    items: Sequence[object], variables: Variables | None, domain: Domain | None, order: Order | None
) -> Ring:
    """Take each part of the ring from the arguments, else from the items, else the default."""
    rings = {
        number: item._ring for number, item in enumerate(items, 1) if isinstance(item, Polynomial)
    }
    foreign = {
        number: library.describe(item)
        for number, item in enumerate(items, 1)
        if (library := _interop.library_of(item))
    }
    carriers: dict[int, Ring | _interop.Description] = {**rings, **foreign}

    def carried() -> Domain:
        return _agreed("domain", {n: c.domain for n, c in carriers.items()}) or QQ

    is_open = domain is None and not any(carrier.domain for carrier in carriers.values())
    domain = carried() if domain is None else as_domain(domain, carried)
    if variables is None:
        own: dict[int, tuple[str, ...] | None] = {
            number: (
                ring if ring.domain == domain else ring._replace(None, domain, "lex")
            ).variables
            for number, ring in rings.items()
            # A coefficient fits any ring over its domain.
            if ring.variables or not ring.domain._generators
        }
        variables = _agreed("variables", own)
    if variables is None:
        variables = _infer_variables(items, foreign.values(), domain._generators)
    if is_open and (radicals := [x for each in foreign.values() for x in each.radicals]):
        from escalier._interop.radicals import field_of

        domain = field_of(set(radicals), as_names(variables))
    if order is None:
        order = _agreed("order", {n: c.order for n, c in carriers.items()}) or "grevlex"
    return shared_ring(as_names(variables), as_domain(domain), as_order(order))


def _agreed(part: str, claims: dict[int, T | None]) -> T | None:
    """The value on which the numbered polynomials that have one agree."""
    first, agreed = 0, None
    for number, value in claims.items():
        if agreed is None:
            first, agreed = number, value
        elif value is not None and value != agreed:
            raise InputError(
                f"polynomials {first} and {number} come from different rings, with the {part} "
                f"{brief(agreed)} and {brief(value)}: choose with {part}="
            )
    return agreed


def _infer_variables(
    items: Sequence[object], foreign: Iterable[_interop.Description], constants: tuple[str, ...]
) -> tuple[str, ...]:
    from escalier._parsing import names_in

    names = set(constants)
    listed = []
    for description in foreign:
        names.update(description.variables)
        if description.ordered:
            listed.append(tuple(name for name in description.variables if name not in constants))
    names.update(names_in([item for item in items if isinstance(item, str)], names))
    names -= set(constants)
    complete = (variables for variables in listed if len(variables) == len(names))
    return next(complete, None) or natural_order(names)
