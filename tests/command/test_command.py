"""`pyomo fuzzy`, through the real command."""

import json

import pytest
from model_files import ABSTRACT, CAPPED, DATA, KNAPSACK, MODEL, knapsack


def ends(path):
    def refuse(constant):
        raise AssertionError(f"{constant} is not strict JSON")

    saved = json.loads(path.read_text(), parse_constant=refuse)
    assert saved["format"] == 1
    return [(cut["alpha"], cut["r"], cut["lower"]["value"], cut["upper"]["value"]) for cut in saved["cuts"]]


def test_a_grid_is_printed_and_saved(pyomo, tmp_path):
    arguments = ["m.py", "--alpha", "0.5,0", "--r", "0,0.75", "--solv", "scip", "--json", "out.json"]
    done = pyomo("fuzzy", *arguments, files={"m.py": CAPPED + "print('building')"})
    assert (done.returncode, done.stderr) == (0, "building\n")
    assert "8.5" in done.stdout and "building" not in done.stdout
    assert ends(tmp_path / "out.json") == [(0, 0, 5, "inf"), (0, 0.75, 7, 26), (0.5, 0, 6, "inf"), (0.5, 0.75, 8.5, 21)]


def test_an_abstract_model_is_cut_at_eleven_levels(pyomo, tmp_path):
    done = pyomo("fuzzy", "m.py", "m.dat", "--json", "out.json", files={"m.py": ABSTRACT, "m.dat": DATA})
    assert (done.returncode, done.stderr) == (0, "")
    levels = [k / 10 for k in range(11)]
    assert ends(tmp_path / "out.json") == [pytest.approx((a, a, 10 + 4 * a, 20 - 6 * a)) for a in levels]


def test_a_function_may_make_the_model_from_a_file_beside_it(pyomo, tmp_path):
    (tmp_path / "sub").mkdir()
    text = "def pyomo_create_model(options, model_options):\n    import beside\n    return beside.model\n"
    done = pyomo("fuzzy", "sub/m.py", "--explain", files={"sub/m.py": text, "sub/beside.py": MODEL})
    assert done.returncode == 0, done.stderr
    assert "MILP" in done.stdout and "highs" in done.stdout


def test_a_warning_is_one_line(pyomo):
    text = MODEL + "m.spare = pf.FuzzyParam(initialize=(1, 2))"
    done = pyomo("fuzzy", "m.py", "--alpha", "1", files={"m.py": text})
    assert done.returncode == 0 and done.stderr.startswith("Warning: ") and done.stderr.count("\n") == 1
    assert "spare" in done.stderr


def test_ends_within_the_gap_are_marked_and_raise_no_warning(pyomo, tmp_path):
    arguments = ["m.py", "--alpha", "0", "--gap", "0.02", "--sensitivity", "--json", "out.json"]
    done = pyomo("fuzzy", *arguments, files={"m.py": KNAPSACK})
    assert (done.returncode, done.stderr, "good enough" in done.stdout) == (0, "", True)
    best = knapsack()[1]
    assert ends(tmp_path / "out.json") == [pytest.approx((0, 0, best[7700], best[8300]), rel=0.02)]


def test_data_may_follow_the_options(pyomo):
    done = pyomo("fuzzy", "m.py", "--alpha", "1", "m.dat", files={"m.py": ABSTRACT, "m.dat": DATA})
    assert (done.returncode, done.stderr, "14" in done.stdout) == (0, "", True)


SCALAR = "from pyomo.environ import *\nm = AbstractModel()\nm.n = Param()\nm.I = RangeSet(m.n)"
BAD = {
    "no file": ("other.py", MODEL, "no file 'other.py'"),
    "level": ("m.py --alpha 0,2", MODEL, "alpha"),
    "solver": ("m.py --solver no_such", MODEL, "Installed: highs"),
    "json": ("m.py --json no/out.json", MODEL, "out.json"),
    "syntax": ("m.py", "model = (", "SyntaxError"),
    "exception": ("m.py", "\n1 / 0", "line 2: ZeroDivisionError"),
    "no model": ("m.py", "x = 1", "defines no model"),
    "order": ("m.py", MODEL.replace("(2, 3, 5)", "(3, 2, 5)"), "rising order"),
    "needless data": ("m.py m.dat", MODEL, "is concrete"),
    "no data": ("m.py", ABSTRACT, "abstract"),
    "no data for a scalar": ("m.py", SCALAR, "was given no data file"),
    "spaced levels": ("m.py --alpha 0 0.5 1", MODEL, "'0.5' belongs to no option"),
    "unknown option": ("m.py --spred c=5%", MODEL, "no option '--spred'"),
    "two spreads in one": ("m.py --spread a=5%,b=5%", MODEL, "one name at a time"),
    "sheet as data": ("m.py e.csv", MODEL, "write --fuzzy e.csv"),
    "nothing to write": ("m.py --explain --json out.json", MODEL, "nothing for --json"),
    "format": ("m.py --report out.pdf", MODEL, "End the name with .html"),
    "broken data": ("m.py broken.dat", ABSTRACT, "broken.dat"),
}


@pytest.mark.parametrize("fault", BAD)
def test_bad_input_gets_one_message(pyomo, fault):
    arguments, model, words = BAD[fault]
    files = {"m.py": model, "m.dat": DATA, "broken.dat": "param := ; set", "e.csv": ""}
    done = pyomo("fuzzy", *arguments.split(), files=files)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("Error: ") and done.stderr.count("\n") == 1 and words in done.stderr
