"""From a plain model and a sheet to every output, through the real command."""

import base64
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from scipy.optimize import linprog
from support import close

BREWERY = Path(__file__).parents[2] / "examples" / "brewery"
INPUTS = BREWERY / "model.py", BREWERY / "data.dat"


def profit(margin, demand, hops, tanks):
    usage, bounds = [[16, 19, 24], [0.12, 0.4, 0.25], [tanks, 10, 14]], list(zip((400, 100, 0), demand, strict=True))
    return -linprog([-each for each in margin], usage, [27000, hops, 26000], bounds=bounds).fun


def test_the_brewery_example_makes_every_output(pyomo, tmp_path):
    outputs = "--json", "a.json", "--csv", "a.csv", "--plot", "a.png", "--report", "a.html", "--sensitivity"
    done = pyomo("fuzzy", *INPUTS, "--fuzzy", BREWERY / "estimates.csv", "--tol", "0.02", *outputs)
    assert (done.returncode, done.stderr) == (0, "")
    assert "fuzzy" not in INPUTS[0].read_text()
    cut = json.loads((tmp_path / "a.json").read_text())["cuts"][0]
    assert cut["lower"]["value"] == close(profit((33, 46, 50), (750, 380, 140), 260, 25))
    assert cut["upper"]["value"] == close(profit((41, 60, 70), (1000, 650, 330), 350, 20))
    assert "What drives the range" in done.stdout
    assert "margin[lager]" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "a.csv").read_text(encoding="utf-8-sig").startswith("alpha")


@pytest.mark.parametrize("levels", [(), ("--alpha", "0,1", "--r", "0,1")], ids=["curve", "grid"])
def test_the_brewery_report_writes_every_number_one_way(pyomo, tmp_path, levels):
    plan = "--decide", "necessity", "--level", "0.8"
    done = pyomo("fuzzy", *INPUTS, "--fuzzy", BREWERY / "estimates.csv", *plan, *levels, "--report", "a.html")
    assert "objective 58018.5" in done.stdout
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    sections = dict(re.findall(r'<section id="(\w+)">(.*?)</section>', page, re.S))
    assert sections.keys() >= {"range", "plan", "safety", "curve", "cuts", "drivers", "scenarios"}
    assert ("objective 58,018.5" in sections["plan"], ">58,018.5<" in sections["safety"]) == (True, True)
    pictures = [base64.b64decode(each).decode() for each in re.findall(r'base64,([^"]+)', page)]
    labels = [label for svg in pictures for label in re.findall(r"<text[^>]*>([^<]*)", svg)]
    assert "60,000" in labels
    text = " ".join([re.sub("<[^>]*>", " ", " ".join(sections.values())), *labels])
    numbers = re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", text)
    assert [each for each in numbers if each != f"{float(each.replace(',', '')):,.15g}"] == []


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [((), "Give --spread or --fuzzy"), (("--spread", "margin=0%"), "has a width"), (("--fuzzy", "e.csv"), "Fill in")],
)
def test_a_model_with_nothing_fuzzy_gets_a_hint(pyomo, arguments, hint):
    sheet = {"e.csv": "parameter,index,low,peak,high\nmargin,lager,,38,"}
    done = pyomo("fuzzy", *INPUTS, "--alpha", "0", *arguments, files=sheet)
    assert (done.returncode, hint in done.stderr) == (0, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--fuzzy", "mine.csv", "--csv", "mine.csv"), "would overwrite 'mine.csv', which is an input"),
        (("--json", "out", "--report", "out"), "which is the file of --json"),
        (("--template", "mine.csv"), "may hold your estimates"),
        (("--report", "nowhere/a.html"), "Cannot write"),
    ],
)
def test_no_file_is_lost(pyomo, tmp_path, arguments, message):
    done = pyomo("fuzzy", *INPUTS, *arguments, files={"mine.csv": "kept"})
    assert (done.returncode, done.stdout, message in done.stderr) == (2, "", True)
    assert (tmp_path / "mine.csv").read_text() == "kept"


@pytest.mark.parametrize("terminal", [True, False])
def test_the_progress_bar_shows_on_a_terminal_only(terminal):
    pty, termios, fcntl = (pytest.importorskip(name) for name in ("pty", "termios", "fcntl"))
    code = (
        "import pyomo_fuzzy as pf, pyomo_fuzzy._common.progress as p, dispatch; p._DELAY = 0; pf.solve(dispatch.model)"
    )
    reader, writer = pty.openpty() if terminal else os.pipe()
    if terminal:
        fcntl.ioctl(writer, termios.TIOCSWINSZ, b"\x18\x00\x50\x00\x00\x00\x00\x00")  # 24 rows of 80
    subprocess.run([sys.executable, "-c", code], cwd=BREWERY.parent, stderr=writer, check=True)
    os.write(writer, b"done")
    shown = os.read(reader, 4000)
    assert (b"0/22" in shown) if terminal else (shown == b"done")


def test_a_jump_that_keeps_the_curve_from_tol_is_named(pyomo):
    text = (
        "from pyomo.environ import *\nfrom pyomo_fuzzy import FuzzyParam\nmodel = m = ConcreteModel()\n"
        "m.need, m.vans = FuzzyParam(initialize=(2.6, 2.8, 3.3)), Var(domain=NonNegativeIntegers)\n"
        "m.cost, m.meet = Objective(expr=m.vans), Constraint(expr=m.vans >= m.need)\n"
    )
    printed = pyomo("fuzzy", "vans.py", "--tol", "0.01", files={"vans.py": text}).stdout
    assert "within 1 of the widest cut.\nThe curve jumps, or is very steep, just below the level 0.6" in printed
