"""The examples in docstrings, the README and docs/ give what they show."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
import subprocess

import pytest

import escalier as es
from support import COMMAND, ROOT, run_python

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODULES = ["escalier", *(module.name for module in pkgutil.walk_packages(es.__path__, "escalier."))]
DOCSTRINGS = [
    test
    for name in MODULES
    for test in doctest.DocTestFinder().find(importlib.import_module(name), globs={"es": es})
    if test.examples
]


def pages_with(language):
    pattern = re.compile(f"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    found = {page.name: pattern.findall(page.read_text(encoding="utf-8")) for page in PAGES}
    return [pytest.param(blocks, id=name) for name, blocks in found.items() if blocks]


def assert_passes(test):
    report = []
    result = doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    assert result.attempted
    assert not result.failed, "".join(report)


@pytest.mark.parametrize("test", DOCSTRINGS, ids=lambda test: test.name)
def test_docstring(test):
    assert_passes(test)


@pytest.mark.parametrize("blocks", pages_with("pycon"))
def test_python_examples(blocks):
    assert_passes(doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "page", None, 0))


@pytest.mark.parametrize("blocks", pages_with("console"))
def test_shell_examples(blocks):
    """Only commands that start with `escalier` are run."""
    shutil.copytree(ROOT / "examples", "examples")
    define = f'escalier() {{ {shlex.join(COMMAND)} "$@"; }}; exec 2>&1; '
    for command, shown in re.findall(r"^\$ (escalier .*)\n([^$]*)", "".join(blocks), re.MULTILINE):
        result = subprocess.run(define + command, shell=True, capture_output=True, text=True)
        assert result.stdout == shown, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+)(?:#[\w-]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_documented():
    guide = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [name for name in es.__all__ if not getattr(es, name).__doc__] == []
    assert [name for name in es.__all__ if not re.search(rf"[`.]{name}\b", guide)] == []


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_example_script(script):
    """Each checks its own result."""
    assert run_python(f"import runpy; runpy.run_path({str(script)!r}, run_name='__main__')")
