"""Splitting text into numbers, names and symbols."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from escalier._errors import parse_error
from escalier._messages import shorten
from escalier._variables import is_name

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NAME = r"[^\W\d]\w*"
_COMMENT = r"#[^\n]*"
_TOKEN = re.compile(rf"(\s*)(?:(?P<number>{_NUMBER})|(?P<name>{_NAME})|(\*\*|==|.|\Z))", re.DOTALL)
_WORD = re.compile(f"{_COMMENT}|{_NUMBER}|({_NAME})")
_SYMBOLS = {symbol: symbol for symbol in "+-*/^=()[],;"} | {"**": "^", "==": "=", "": "end"}


class Token(NamedTuple):
    kind: str
    """`"number"`, `"name"`, `"end"`, or the symbol in its shortest spelling."""
    text: str
    start: int
    starts_line: bool


def tokenize(text: str, start: int) -> Iterator[Token]:
    """The tokens from `text[start]` on. The last is of the kind `"end"`."""
    for match in _TOKEN.finditer(text, start):
        space, offset = match[1], match.end(1)
        word = text[offset : match.end()]
        kind = match.lastgroup or _SYMBOLS.get(word)
        if kind is None:
            raise parse_error(text, offset, _refusal(word))
        if kind == "name" and not word.isascii() and not is_name(word):
            # To a regular expression, superscripts and the like are letters.
            bad = next((i for i, letter in enumerate(word) if not is_name("a" + letter)), 0)
            raise parse_error(text, offset + bad, _refusal(word[bad]))
        yield Token(kind, word, match.start() if kind == "end" else offset, "\n" in space)


def without_comments(text: str) -> str:
    """Drop `#` and the rest of its line. What remains keeps its line and column."""
    return re.sub(_COMMENT, "", text) if "#" in text else text


def names_in(texts: Sequence[str]) -> set[str]:
    """The names that the texts use, for when nobody has listed the variables."""
    names = {name for text in texts for name in set(_WORD.findall(text)) if is_name(name)}
    products = {name for name in names if len(name) > 1 and names.issuperset(name)}
    for text in texts if products else ():
        for match in _WORD.finditer(text):
            if match[1] in products:
                raise parse_error(
                    text,
                    match.start(),
                    f"{shorten(match[1])} could be one variable or {shorten('*'.join(match[1]))}: "
                    "write the product with *, or name the variables",
                )
    return names


def _refusal(character: str) -> str:
    if character in "<>\u2264\u2265\u2260":
        return "an inequality is not a polynomial equation"
    if character.isascii():
        return f"unexpected character {character!r}"
    return (
        f"unexpected character {character!r} (U+{ord(character):04X}): "
        "write digits and the operators + - * / ^ in ASCII"
    )
