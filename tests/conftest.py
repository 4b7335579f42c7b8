import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import escalier

os.environ["MPLBACKEND"] = "agg"

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **_COMMON)
settings.register_profile("thorough", max_examples=1200, derandomize=False, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def _scratch_directory(tmp_path, monkeypatch):
    """Each test runs in an empty directory, and its subprocesses import the same package."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(escalier.__file__).resolve().parent.parent))
