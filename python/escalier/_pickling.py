"""Pickles. Each is a call of `restore`, with a version, the name of a kind, and its state.

Every later release must open them: keep this module's name and that function's, and when the state
of a kind changes, raise the version and keep reading the old one.
"""

from __future__ import annotations

from escalier._errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

VERSION = 1


def stored(kind: str, *state: object) -> tuple[Any, ...]:
    """What `__reduce__` returns."""
    return restore, (VERSION, kind, *state)


def restore(version: int, kind: str, *state: Any) -> Any:
    from escalier._restoring import RESTORERS

    if version != VERSION or kind not in RESTORERS:
        raise InputError(
            f"this pickle holds a {kind} of version {version}, which this release of escalier "
            f"does not know: it reads version {VERSION}"
        )
    return RESTORERS[kind](*state)
