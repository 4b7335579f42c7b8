"""The command line. Results go to standard output, and all else to standard error."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence

import escalier as es
from escalier._core import parse_integer
from escalier._domains import Domain, of_characteristic
from escalier._errors import add_place
from escalier._formats import WRITERS, decode
from escalier._inputs import collect, common_ring
from escalier._messages import brief
from escalier._system import unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from escalier._inputs import Polys
    from escalier._orders import Order

_DONE = 0
_BAD_INPUT = 2
_LIMIT_REACHED = 3
_INTERRUPTED = 130
_BROKEN_PIPE = 141  # What a shell reports for any program whose reader has left.

_POLYNOMIAL_OPTIONS = {"-e": "--equation", "-p": "--poly"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    try:
        words = sys.argv[1:] if arguments is None else arguments
        options = _argument_parser().parse_args(_attach_polynomials(words))
        _check_output(options.output)
        options.command(options)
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
    return _DONE


def _basis(options: argparse.Namespace) -> None:
    _emit(_compute(_read_system(options), options), options)


def _reduce(options: argparse.Namespace) -> None:
    if options.equation and options.vars is None:
        options.vars = common_ring(options.equation + options.poly, None, None, None).variables
    system = _read_system(options)
    # Read these first, so that a typing mistake does not cost a long computation.
    try:
        polys = collect(system.ring, options.poly, system.ring._convert)
    except es.InputError as error:
        add_place(error, "-p")
        raise
    _emit(_compute(system, options).reduce(unpack(system.ring, polys)), options)


def _read_system(options: argparse.Namespace) -> es.System:
    if (options.file is None) == (options.equation is None):
        raise es.InputError("give one input: a file, - for standard input, or polynomials with -e")
    domain = None if options.char is None else _domain(options.char)
    if options.equation:
        text = ",\n".join(options.equation)
        return es.loads(text, options.vars, domain=domain, format="text")
    if options.file == "-":
        return es.loads(decode(sys.stdin.buffer.read()), options.vars, domain=domain)
    return es.read(options.file, options.vars, domain=domain)


def _compute(system: es.System, options: argparse.Namespace) -> es.GroebnerBasis:
    basis = es.groebner(
        system,
        order=_order(options.order, len(system.ring.variables)),
        algorithm=options.algorithm,
        threads=options.threads,
        timeout=options.timeout,
        seed=options.seed,
        progress=sys.stderr.isatty() and not options.quiet,
    )
    if options.verbose:
        print(f"polynomials: {len(basis)}\n{basis.stats}", file=sys.stderr)
    return basis


def _emit(polys: Polys, options: argparse.Namespace) -> None:
    if options.output not in (None, "-"):
        es.write(polys, options.output, format=options.format)
        return
    # Bytes keep the output in UTF-8 in any locale. An unbuffered stream may take only a part.
    content = memoryview(es.dumps(polys, format=options.format).encode())
    while content:
        content = content[sys.stdout.buffer.write(content) :]
    sys.stdout.buffer.flush()


def _check_output(path: str | None) -> None:
    """Find a mistyped destination before the computation, not after it."""
    if path is None or path == "-":
        return
    if os.path.isdir(path):
        raise es.InputError(f"cannot write {path}: it is a directory")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise es.InputError(f"cannot write {path}: its directory does not exist")


def _domain(text: str) -> Domain:
    if not (text.isascii() and text.isdigit()):
        raise es.InputError(f"--char takes 0 or a prime in digits, not {brief(text)}")
    return of_characteristic(parse_integer(text))


def _order(text: str, size: int) -> Order:
    kind, _, details = text.partition(":")
    if kind not in ("block", "weight", "matrix"):
        return text
    try:
        rows = [[int(entry) for entry in row.split(",")] for row in details.split(";")]
    except ValueError:
        rows = []
    match kind, rows:
        case "block", [[first]]:
            if not 0 < first < size:
                raise es.InputError(f"--order {text} leaves a block of the {size} variables empty")
            return es.BlockOrder(("grevlex", first), ("grevlex", size - first))
        case "weight", [weights]:
            return es.WeightOrder(weights)
        case "matrix", [_, *_]:
            return es.MatrixOrder(rows)
    raise es.InputError(
        f"cannot read the order {brief(text)}: write block:2, weight:1,2,3 or 'matrix:1,1;0,-1'"
    )


def _attach_polynomials(arguments: Sequence[str]) -> list[str]:
    """Join `-e` and `-p` to their values, or argparse takes `-x+1` for an option."""
    result = []
    words = iter(arguments)
    for word in words:
        option = _POLYNOMIAL_OPTIONS.get(word, word)
        value = next(words, None) if option in _POLYNOMIAL_OPTIONS.values() else None
        result.append(word if value is None else f"{option}={value}")
    return result


def _fail(message: str, status: int) -> int:
    print(f"escalier: {message}", file=sys.stderr)
    return status


def _argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="escalier",
        description="Gröbner bases over the rationals and prime fields.",
        epilog="Exit status: 0 done, 2 bad input, 3 a limit was reached, 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"escalier {es.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    summary = "print the reduced Gröbner basis of a system"
    basis = commands.add_parser("basis", help=summary, description=summary)
    basis.set_defaults(command=_basis)
    _add_common_options(basis, default_format="msolve")

    summary = "print the normal forms of polynomials modulo a system"
    reduce = commands.add_parser("reduce", help=summary, description=summary)
    reduce.set_defaults(command=_reduce)
    reduce.add_argument(
        "-p", "--poly", action="append", required=True, help="a polynomial to reduce; repeatable"
    )
    _add_common_options(reduce, default_format="text")
    return parser


def _add_common_options(parser: argparse.ArgumentParser, default_format: str) -> None:
    add = parser.add_argument
    add("file", nargs="?", help="the system, or - for standard input")
    add("-e", "--equation", action="append", help="polynomials in place of a file; repeatable")
    add("--vars", help="the variables, largest first, as in x,y,z")
    add("--char", metavar="P", help="the characteristic: 0 or a prime")
    add(
        "--order",
        default="grevlex",
        help="grevlex (the default), lex, grlex, block:K, weight:1,2,3 or 'matrix:1,1;0,-1'",
    )
    add("--algorithm", default="auto", help="auto (the default), buchberger, f4 or signature")
    add("--threads", type=int, metavar="N", help="default: all usable cores")
    add("--timeout", type=float, metavar="SECONDS", help="give up after this long")
    add("--seed", type=int, help="fix the random choices")
    add(
        "--format",
        choices=list(WRITERS),
        default=default_format,
        help="of the output (default: %(default)s)",
    )
    add("-o", "--output", metavar="FILE", help="write here, once the result is whole")
    add("-v", "--verbose", action="store_true", help="print statistics to standard error")
    add("-q", "--quiet", action="store_true", help="show no progress on a terminal")
