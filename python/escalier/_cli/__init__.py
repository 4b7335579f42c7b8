"""The command line. Results go to standard output, and all else to standard error."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

import escalier as es
from escalier._cli.options import parse_options

_DONE = 0
_NO = 1
_BAD_INPUT = 2
_LIMIT_REACHED = 3
_INTERRUPTED = 130
_BROKEN_PIPE = 141  # What a shell reports for any program whose reader has left.


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    try:
        options = parse_options(sys.argv[1:] if arguments is None else arguments)
        _check_output(options.output)
        _check_output(getattr(options, "plot", None))
        return _NO if options.command(options) is False else _DONE
    except BrokenPipeError:
        # Python flushes standard output as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except (es.Timeout, MemoryError) as error:
        return _fail(str(error) or "out of memory", _LIMIT_REACHED)
    except es.EscalierError as error:
        return _fail(str(error), _BAD_INPUT)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return _fail(message, _BAD_INPUT)


def _check_output(path: str | None) -> None:
    """Find a mistyped destination before the computation, not after it."""
    if path is None or path == "-":
        return
    if os.path.isdir(path):
        raise es.InputError(f"cannot write {path}: it is a directory")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise es.InputError(f"cannot write {path}: its directory does not exist")


def _fail(message: str, status: int) -> int:
    print(f"escalier: {message}", file=sys.stderr)
    return status
