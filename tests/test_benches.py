"""The race can be trusted to tell equal answers from different ones. No peer is needed."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import cases
import escalier as es
import programs
import random_systems
from contest import contest, disagreement
from support import ROOT

CIRCLE = cases.Case("circle", 0, "grevlex", "test", lambda: "x,y\n0\nx^2+y^2-1,\nx-y\n")


def answering(text, _source, target, _limit):
    target.write_text(text)
    return programs.Run(seconds=1.0, memory=0)


@pytest.mark.parametrize(
    ("answer", "agrees"),
    [
        ("#Reduced basis\n[1*x^1-1*y^1, \n2*y^2-1]:\n", True),
        ("y^2-1/2,-y+x\n", True),
        ("[x-y,\n2*y^2+1]:\n", False),
        ("[x-y]:\n", False),
    ],
)
def test_answers_are_compared(answer, agrees):
    entrants = [programs.escalier(CIRCLE, 1), programs.Entrant("peer", partial(answering, answer))]
    results = contest(CIRCLE, entrants, repeats=1, limit=60)
    assert all(result.best for result in results.values())
    assert (disagreement(results) is None) == agrees


def test_a_slow_run_is_stopped():
    case = cases.Case("endless", 7, "grevlex", "test", partial(cases.classic_text, "cyclic12", 101))
    result = contest(case, [programs.escalier(case, 1)], repeats=3, limit=0.3)["escalier"]
    assert (result.best, result.stopped_after) == (None, 0.3)


def test_a_race_on_a_folder():
    es.write(es.systems.cyclic(5), "five.ms")
    Path("expected.jsonl").write_text(json.dumps({"system": "five", "p": 101, "order": "grevlex"}))
    options = ["--folder", ".", "--peers", "--markdown", "table.md"]
    subprocess.run([sys.executable, ROOT / "benches/race.py", *options], check=True)
    assert "|five|101|grevlex|20|" in Path("table.md").read_text().replace(" ", "")


def test_random_systems_are_fixed_and_have_solutions():
    assert random_systems.cubics(101, 3, 3) == random_systems.cubics(101, 3, 3)
    assert len(es.groebner(random_systems.quadrics(0, 3, 8))) == 3
    assert es.groebner(random_systems.minors(101, 4, 3, 2)) != [1]
