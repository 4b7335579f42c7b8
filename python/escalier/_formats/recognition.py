"""Telling the formats apart by their content."""

from __future__ import annotations

import re
from collections.abc import Callable
from importlib import import_module

from escalier._errors import parse_error
from escalier._formats.declaration import Declaration
from escalier._formats.msolve import find_header
from escalier._parsing import blank, without_comments
from escalier._parsing.spelling import GREEK

# A script declares its ring within this many characters.
_HEAD = 1 << 16
_SIGNS = {
    "json": r'\A\s*\{\s*"[^"]*"\s*:',
    "xml": r"\A\s*<(?:[?!]|[A-Za-z]+(?:\s+[\w:]+\s*=|\s*>\s*<))",
    "singular": r"(?:^|;)[ \t]*ring\s+[@\w]+\s*[=;]",
    "macaulay2": r"(?:^|;)[ \t]*\w+\s*:?=\s*(?:QQ|ZZ|RR|CC|GF|\(\s*ZZ)\b",
    "phcpack": r"\A\s*[0-9]+(?:[ \t]+[0-9]+)?[ \t]*\n[^;]*(?:;|\Z(?<=[^;]{60000}))",
}
_MODULES = {"xml": "symbolicdata", "text": "plain", "latex": "plain"}
_FIRST_LINE = re.compile(r"\s*([^\n]*)\n")
_WORD = r"(?:[^\W\d_]|\ufffd)"


def declaration_of(text: str, format: str | None, listed: Callable[[str], bool]) -> Declaration:
    """`listed` tells the names that the caller gave as variables."""
    format = format or marked_format(text)
    if format in (None, "text", "latex"):
        text = without_comments(text)
    if format is None:
        text = _without_title(text, listed)
        format = marked_format(text) or "text"
    module = import_module(f"escalier._formats.{_MODULES.get(format, format)}")
    declaration: Declaration = module.declare(text)
    return declaration


def marked_format(text: str) -> str | None:
    head = text[:_HEAD]
    for format, sign in _SIGNS.items():
        if re.search(sign, head if format in ("json", "xml") else _code(head), re.MULTILINE):
            return format
    if _has_title(text):
        return None
    return None if find_header(without_comments(head), False) is None else "msolve"


def _code(head: str) -> str:
    return re.sub("(?m)^[ \t]*--.*", "", without_comments(head))


def _has_title(text: str) -> bool:
    """Whether the first line, which could pass for msolve's variables, is more likely a title."""
    lines = [line.strip() for line in without_comments(text[:_HEAD]).split("\n") if line.strip()]
    word = re.search(f"{_WORD}{{3,}}", lines[0]) if len(lines) > 2 else None
    if word is None or any(word[0] in line for line in lines[1:]):
        return False
    if lines[1].isdigit():
        return lines[-1].endswith(";") or (";" in text and "," not in lines[0])
    return True


def _without_title(text: str, listed: Callable[[str], bool]) -> str:
    """A first line is a title if it has no operator, and a word that occurs nowhere else."""
    first = _FIRST_LINE.match(text)
    if first is None or len(first[1]) > 500 or re.search(r"[=^*+\\$;]", first[1]):
        return text
    line, rest = first[1].strip(), text[first.end() :]
    words = [word for word in re.findall(rf"{_WORD}{{3,}}\w*", line) if word not in GREEK]
    if not rest.strip() or all(listed(word) or word in rest for word in words):
        return text
    untitled = blank(first[0]) + rest
    if marked_format(untitled) is not None or ":" in line:
        return untitled
    is_prose = re.search(rf"{_WORD}{{2}} +\w|\w +{_WORD}{{2}}", line)
    if is_prose and line[0].isupper() and not re.search("[-/(]", line):
        return untitled
    if is_prose or re.fullmatch(rf"{_WORD}{{4,}}-?[0-9]*", line):
        cause = "this could be a title or a polynomial: start it with #, or name the variables"
        raise parse_error(text, first.start(1), cause)
    return text
