"""Every example, and every code block of the README and the docs.

`python` blocks of one page share a namespace. `sh` blocks run in a shell. A `text` block is the output of the
block before it, where a line of three dots stands for any lines. `shell` blocks install or time the package,
which CI and the benchmarks' own test do.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "examples" / "brewery" / "README.md"]
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def same_line(shown, printed):
    a, b = (NUMBER.split(" ".join(line.split())) for line in (shown, printed))
    numbers = [float(each) for each in a[1::2]], [float(each) for each in b[1::2]]
    return a[::2] == b[::2] and numbers[0] == pytest.approx(numbers[1], rel=1e-4, abs=1e-4)


def matches(shown, printed):
    if not shown:
        return not printed
    if shown[0].strip() == "...":
        return any(matches(shown[1:], printed[k:]) for k in range(len(printed) + 1))
    return bool(printed) and same_line(shown[0], printed[0]) and matches(shown[1:], printed[1:])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / ".venv").mkdir()
    (tmp_path / ".venv" / "bin").symlink_to(Path(sys.executable).parent)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("MPLBACKEND", "Agg")


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_blocks_run_and_print_what_the_page_shows(page, folder, capsys):
    scope, printed = {}, ""
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S):
        assert language in ("python", "sh", "text", "shell")
        if language == "python":
            exec(compile(code, page.name, "exec"), scope)
            printed = capsys.readouterr().out
        elif language == "sh":
            printed = run("bash", "-ec", code)
        elif language == "text":
            assert matches(code.splitlines(), printed.splitlines()), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_examples_print_proven_cuts(example, folder):
    printed = run(sys.executable, "-W", "error::UserWarning", f"examples/{example.name}")
    assert "Optimal value of" in printed
    assert "unproven" not in printed
