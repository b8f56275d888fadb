"""With PYOMO_FUZZY_NO_SKIPS set, as in CI, a skipped test fails: a missing solver cannot pass unseen."""

import compileall
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


def pytest_configure(config):
    if getattr(config.option, "numprocesses", None):  # the workers have every core already
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if "PYTEST_XDIST_WORKER" not in os.environ:
        # Where Python is told to write no bytecode, each of a hundred subprocesses would compile the package again.
        compileall.compile_dir(Path(__file__).parents[1] / "pyomo_fuzzy", quiet=2)


def _refuse_skip(report):
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("PYOMO_FUZZY_NO_SKIPS"):
        reason = report.longrepr[-1] if isinstance(report.longrepr, tuple) else report.longrepr
        report.outcome, report.longrepr = "failed", f"{reason} (PYOMO_FUZZY_NO_SKIPS forbids skips)"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _refuse_skip((yield))


@pytest.fixture
def pyomo(tmp_path):
    """Run the installed `pyomo` command in the test's directory, after writing these files there."""
    program = shutil.which("pyomo", path=Path(sys.executable).parent)

    def run(*arguments, files=None):
        for name, text in (files or {}).items():
            (tmp_path / name).write_text(text)
        done = subprocess.run([program, *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True)
        for sign_of_a_bug in ("Traceback", "A proof failed its check"):
            assert sign_of_a_bug not in done.stdout + done.stderr, done.stdout + done.stderr
        return done

    return run


@pytest.fixture(params=["in loops", "in bulk"])
def either_way(request, monkeypatch):
    """A model is read in bulk only once it has shown thousands of terms."""
    if request.param == "in bulk":
        monkeypatch.setattr("pyomo_fuzzy._reader.later._FEW", 0)
        monkeypatch.setattr("pyomo_fuzzy._reader.later._AT_A_TIME", 7)
