"""The grammar of polynomials, evaluated as it is read.

    polynomial = sum ["=" sum]
    sum        = product {("+" | "-") product}
    product    = factor {("*" | "/") factor}
    factor     = {"+" | "-"} (number | name | "(" sum ")") ["^" exponent]
    exponent   = digits | "(" exponent ")"

Open brackets are kept on a list, not on Python's stack, so nesting has no limit. The terms of a
sum are added in one call, so time is linear in their number.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NoReturn

from escalier._core import parse_integer
from escalier._errors import InputError, ParseError, parse_error
from escalier._messages import shorten, unknown_variable
from escalier._numbers import as_exponent, decimal_ratio
from escalier._parsing.tokens import Token, tokenize
from escalier._polynomial import quotient

if TYPE_CHECKING:
    from escalier._core import Poly
    from escalier._ring import Ring

_OPERAND_STARTS = ("number", "name", "(")


def parse_polynomial(ring: Ring, text: str) -> Poly:
    """Read text that holds exactly one polynomial or equation."""
    parser = _Parser(ring, text, 0, by_lines=False)
    polynomial = parser.polynomial()
    if parser.token.kind in (",", ";"):
        parser.fail(f"expected one polynomial, but {parser.token.text!r} starts another")
    parser.expect("end")
    return polynomial


def parse_list(ring: Ring, text: str, start: int = 0, *, by_lines: bool = False) -> list[Poly]:
    """Read polynomials from `text[start]` on, in square brackets or without.

    Commas or semicolons separate them; with `by_lines`, line breaks do.
    """
    return _Parser(ring, text, start, by_lines=by_lines).polynomials()


class _Sum:
    """A sum that is being read: its finished terms, and the product in hand."""

    __slots__ = ("bracket", "negative", "operator", "product", "terms")

    def __init__(self, bracket: Token | None = None) -> None:
        self.bracket = bracket
        self.terms: list[Poly] = []
        self.product: Poly | None = None
        self.negative = False
        self.operator: Token | None = None

    def end_term(self) -> None:
        assert self.product is not None
        self.terms.append(self.product.neg() if self.negative else self.product)
        self.product, self.negative, self.operator = None, False, None


class _Parser:
    def __init__(self, ring: Ring, text: str, start: int, *, by_lines: bool) -> None:
        self.ring = ring
        self.text = text
        self.by_lines = by_lines
        self.atoms: dict[str, Poly] = {}
        self.tokens = tokenize(text, start)
        self.token = self.previous = next(self.tokens)

    def polynomials(self) -> list[Poly]:
        bracket = self.advance() if self.token.kind == "[" else None
        result = []
        while self.token.kind not in ("end", "]"):
            first = self.token
            result.append(self.polynomial())
            if self.token.kind in (",", ";"):
                self.advance()
            elif self.by_lines and self.token.starts_line:
                self.refuse_continuation(first)
            else:
                break
        if bracket is not None:
            if self.token.kind == "end":
                self.fail("this bracket is never closed", bracket)
            self.expect("]")
        self.expect("end")
        return result

    def polynomial(self) -> Poly:
        left = self.sum()
        if self.token.kind != "=":
            return left
        self.advance()
        return left.sub(self.sum())

    def sum(self) -> Poly:
        sums = [_Sum()]
        while True:
            self.factor(sums)
            current, kind = sums[-1], self.token.kind
            if self.by_lines and self.token.starts_line and current.bracket is None:
                return self.total(current)
            if kind in ("*", "/"):
                current.operator = self.advance()
            elif kind in ("+", "-"):
                current.end_term()  # The sign is left for the next factor.
            elif current.bracket is None:
                return self.total(current)
            elif kind in ("end", ",", ";", "=", "]"):
                self.fail("this bracket is never closed", current.bracket)
            else:
                self.unexpected()

    def factor(self, sums: list[_Sum]) -> None:
        """Read one number or name, with the signs, brackets and powers around it."""
        while self.token.kind in ("+", "-", "("):
            token = self.advance()
            if token.kind == "(":
                sums.append(_Sum(token))
            else:
                sums[-1].negative ^= token.kind == "-"
        self.multiply(sums[-1], self.power(self.atom()))
        while self.token.kind == ")" and len(sums) > 1:
            self.advance()
            inner = self.total(sums.pop())
            self.multiply(sums[-1], self.power(inner))

    def atom(self) -> Poly:
        if self.token.kind not in ("number", "name"):
            self.missing_operand()
        token = self.advance()
        if token.kind == "name" and self.token.kind == "(" and not self.token.starts_line:
            name = shorten(token.text)
            self.fail(
                f"{name}(...) is a function, so this is not a polynomial; "
                f"for a product, write {name}*(...)",
                token,
            )
        if token.text not in self.atoms:
            self.atoms[token.text] = self.value_of(token)
        return self.atoms[token.text]

    def value_of(self, token: Token) -> Poly:
        ring = self.ring
        if token.kind == "name":
            if token.text not in ring._positions:
                self.fail(unknown_variable(token.text, ring.variables), token)
            return ring._handle.variable(ring._positions[token.text])
        if token.text.isdigit():
            return ring._handle.constant(parse_integer(token.text), 1)
        try:
            return ring._handle.constant(*decimal_ratio(token.text))
        except InputError as error:
            raise self.error(str(error), token) from None

    def power(self, base: Poly) -> Poly:
        if self.token.kind != "^":
            return base
        self.advance()
        digits = self.exponent()
        if self.token.kind == "^":
            self.fail("a power of a power is ambiguous: write (x^2)^3 or x^8")
        try:
            return base.pow(as_exponent(parse_integer(digits.text)))
        except InputError as error:
            raise self.error(str(error), digits) from None

    def exponent(self) -> Token:
        """Exponents are not ring elements: modulo p, x^(p + 1) is not x."""
        depth = 0
        while self.token.kind in ("(", "+"):
            depth += self.advance().kind == "("
        if self.token.kind == "-":
            self.fail("negative exponent: this is not a polynomial")
        if self.token.kind not in ("number", "name"):
            self.missing_operand()
        digits = self.advance()
        if "." in digits.text or (depth and self.token.kind == "/"):
            self.fail("fractional exponent: an exponent must be a whole number", digits)
        while depth and self.token.kind == ")":
            self.advance()
            depth -= 1
        if depth or not digits.text.isdigit():
            self.fail("an exponent must be a whole number written in digits", digits)
        return digits

    def multiply(self, current: _Sum, value: Poly) -> None:
        if current.product is None or current.operator is None:
            current.product = value
            return
        try:
            if current.operator.kind == "*":
                current.product = current.product.mul(value)
            else:
                current.product = quotient(self.ring, current.product, value)
        except InputError as error:
            raise self.error(str(error), current.operator) from None

    def total(self, current: _Sum) -> Poly:
        current.end_term()
        terms = current.terms
        return terms[0] if len(terms) == 1 else self.ring._handle.sum(terms)

    def advance(self) -> Token:
        self.previous = self.token
        if self.token.kind != "end":
            self.token = next(self.tokens)
        return self.previous

    def expect(self, kind: str) -> None:
        if self.token.kind != kind:
            self.unexpected()
        self.advance()

    def refuse_continuation(self, first: Token) -> None:
        """Refuse a line that looks like the rest of the polynomial that starts at `first`."""
        kind = self.token.kind
        if kind == "+" or (kind == "-" and self.column(self.token) > self.column(first)):
            self.fail(
                "this line could continue the one before or start a new polynomial: "
                "end the line before with the sign, or separate polynomials with commas"
            )

    def column(self, token: Token) -> int:
        return token.start - self.text.rfind("\n", 0, token.start)

    def missing_operand(self) -> NoReturn:
        token, previous = self.token, self.previous
        if previous is not token and previous.kind not in (",", ";", "[", "name", "number", ")"):
            self.fail(f"expected a number, a variable or a bracket after {previous.text!r}")
        if token.kind in ("*", "/", "^", "="):
            self.fail(f"{token.text!r} has nothing before it")
        found = "the end of the text" if token.kind == "end" else repr(token.text)
        self.fail(f"expected a polynomial, but found {found}")

    def unexpected(self) -> NoReturn:
        token, previous = self.token, self.previous
        if token.kind in _OPERAND_STARTS and token.starts_line:
            line, before = (self.text.count("\n", 0, t.start) + 1 for t in (token, previous))
            self.fail(f"line {line} follows line {before} with no comma or operator")
        if token.kind == previous.kind == "number":
            self.fail("two numbers side by side")
        if token.kind in _OPERAND_STARTS:
            left, right = shorten(previous.text), shorten(token.text)
            self.fail(f"no operator between {left!r} and {right!r}: write a product with *")
        if token.kind in (")", "]"):
            self.fail("this bracket was never opened")
        if token.kind == "=":
            self.fail("an equation has only one '='")
        self.fail(f"unexpected {token.text!r}")

    def error(self, cause: str, token: Token | None = None) -> ParseError:
        return parse_error(self.text, (token or self.token).start, cause)

    def fail(self, cause: str, token: Token | None = None) -> NoReturn:
        raise self.error(cause, token)
