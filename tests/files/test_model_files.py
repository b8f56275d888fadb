"""MPS and LP files: the model is the one written, or the message names the line."""

import gzip
import random

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.repn import generate_standard_repn
from scipy.optimize import LinearConstraint, milp

import pyomo_fuzzy as pf
from pyomo_fuzzy._files import text as limits

MPS = """NAME t
OBJSENSE MAXIMIZE
ROWS
 N gain
 L cap
 G need
 E mix
COLUMNS
 name gain 1 cap 2
 name need 1
 M 'MARKER' 'INTORG'
 y[a,1] gain 3 cap 4
 y[a,1] mix 1
 M 'MARKER' 'INTEND'
 bin mix -1
RHS
 rhs cap 10 need 1
 rhs gain -7
RANGES
 range need 3
BOUNDS
 UP b name 4
 PL b y[a,1]
 FR b bin
ENDATA
"""
LP = """\\ a comment
Maximize
 gain: name + 3 y[a,1] + 7
Subject To
 cap: 2 name + 4 y[a,1] <= 10
 need: 1 <= name <= 4
 mix: y[a,1] - bin = 0
Bounds
 name <= 4
 bin free
Generals
 y[a,1]
End
"""
WANTED = {
    "x": {"name": (0, 4, False), "y[a,1]": (0, None, True), "bin": (None, None, False)},
    "rows": {
        "cap": (None, {"name": 2, "y[a,1]": 4}, 10),
        "need": (1, {"name": 1}, 4),
        "mix": (0, {"y[a,1]": 1, "bin": -1}, 0),
    },
    "objective": (pyo.maximize, 7, {"name": 1, "y[a,1]": 3}),
}


def terms(expression):
    form = generate_standard_repn(expression)
    return {var.index(): value for var, value in zip(form.linear_vars, form.linear_coefs, strict=True)}


def content(m):
    return {
        "x": {name: (*var.bounds, var.is_integer()) for name, var in m.x.items()},
        "rows": {name: (row.lb, terms(row.body), row.ub) for name, row in m.rows.items()},
        "objective": (m.objective.sense, generate_standard_repn(m.objective.expr).constant, terms(m.objective.expr)),
    }


def ends(m):
    cut = pf.solve(m, alpha=0).cut(0)
    return pytest.approx((cut.lower.value, cut.upper.value), abs=1e-5)


@pytest.fixture
def read(tmp_path, capfd):
    def read(data):
        (tmp_path / "m.txt").write_bytes(data.encode() if isinstance(data, str) else data)
        return pf.read_model(tmp_path / "m.txt")

    yield read
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
def test_all_is_kept_however_the_file_is_saved(text, read):
    for data in (text, gzip.compress(text.encode()), text.encode("utf-16"), text.replace("\n", "\r\n\r\n"), text[:-1]):
        assert content(read(data)) == WANTED


@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
def test_the_numbers_can_be_made_fuzzy(text, read):
    m = read(text)
    pf.fuzzify(m.rows["cap"], spread=0.2)  # 8 allows (2, 1), and 12 allows (2, 2)
    assert ends(m) == (12, 15)
    m = read(text)
    pf.fuzzify(m.rows["cap"], spread=0.25, part="coefficients")  # (2, 1) and (8 / 3, 2)
    assert ends(m) == (12, 13 + 8 / 3)
    m = read(text)
    pf.fuzzify(m.objective, spread=0.1)  # the plan stays (1, 2), and the offset crisp
    assert ends(m) == (13.3, 14.7)


@pytest.mark.parametrize(
    "text",
    [
        MPS.replace("ENDATA", "QUADOBJ\n name name -2\n bin name 5\nENDATA"),
        MPS.replace("ENDATA", "QMATRIX\n name name -2\n bin name 5\n name bin 5\nENDATA"),
        LP.replace("+ 7", "+ 7 - [ 2 name^2 - 4 name * bin - 6 bin*name ]/2"),
    ],
)
def test_quadratic_terms(text, read):
    m = read(text)
    m.x.set_values({"name": 3, "y[a,1]": 1, "bin": 2})
    assert m.objective() == 3 + 3 + 7 - 9 + 30


def test_dialects(read):
    assert content(read("*SENSE:Maximize\n" + MPS.replace("OBJSENSE MAXIMIZE\n", ""))) == WANTED
    assert content(read(MPS.replace(" rhs ", " ").replace(" b ", " ").replace("cap 10", "cap 1D1"))) == WANTED
    assert content(read(LP.replace("2 name", "name + name").replace("1 <= name <= 4", "4 >= name >= 1"))) == WANTED
    assert list(read(LP.replace("need:", "")).rows) == ["cap", "row 2", "mix"]
    assert read(LP.replace("End", "Binaries\n name\nEnd")).x["name"].is_binary()
    assert read(MPS.replace("need 3", "mix -3")).rows["mix"].lb == -3
    assert read(MPS.replace("name 4", "name 1e30")).x["name"].ub is None
    assert terms(read(LP.replace("2 name", "1e-11 name")).rows["cap"].body)["name"] == 1e-11
    fixed = "NAME\nROWS\n N  COST\n G  MY ROW\nCOLUMNS\n    MY VAR    COST      2              MY ROW    4\nENDATA"
    assert content(read(fixed))["rows"] == {"MY ROW": (0, {"MY VAR": 4}, None)}


def test_doubtful_readings_get_a_warning(read):
    with pytest.warns(pf.FuzzyWarning, match="objective is 'gain'.*'spare'"):
        m = read(MPS.replace(" L cap", " N spare\n L cap").replace("mix -1", "mix -1 spare 2"))
    assert content(m)["rows"]["spare"] == (None, {"bin": 2}, None)
    pf.fuzzify(m.rows, spread={"cap": 0.2})
    assert ends(m) == (12, 15)
    with pytest.warns(pf.FuzzyWarning, match="read as binary: 'y"):
        assert read(MPS.replace(" PL b y[a,1]\n", "")).x["y[a,1]"].is_binary()
    with pytest.warns(pf.FuzzyWarning, match="used nowhere: 'nmae'"):
        read(LP.replace("End", " nmae\nEnd"))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("seed", range(4))
def test_files_that_pyomo_writes_have_scipys_optimum(seed, suffix, tmp_path):
    rng = np.random.default_rng(seed)
    a, c, whole = rng.normal(size=(4, 6)), rng.normal(size=6), rng.integers(2, size=6)
    m = pyo.ConcreteModel()
    m.v = pyo.Var(range(6), bounds=(-3, 5), domain=lambda m, j: pyo.Integers if whole[j] else pyo.Reals)
    m.r = pyo.Constraint(range(4), rule=lambda m, i: (-2, sum(a[i, j] * m.v[j] for j in m.v), 3))
    m.o = pyo.Objective(expr=sum(c[j] * m.v[j] for j in m.v) + 4, sense=pyo.maximize)
    m.write(str(tmp_path / f"m.{suffix}"), io_options={"symbolic_solver_labels": bool(seed % 2)})
    best = 4 - milp(-c, constraints=LinearConstraint(a, -2, 3), integrality=whole, bounds=(-3, 5)).fun
    found = pf.read_model(tmp_path / f"m.{suffix}")
    pf.fuzzify(found.objective, spread=0.1)
    assert pf.solve(found, alpha=1).cut(1).lower.value == pytest.approx(best, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (MPS, "UP b name", "SC b name", "line 22: the semi-continuous variable 'name'"),
        (MPS, "ENDATA", "SOS\n S1 SOS pick 1\nENDATA", "SOS constraint 'S1 SOS pick"),
        (MPS, "ENDATA", "INDICATORS\n IF cap bin 1\nENDATA", "indicator constraint 'IF cap"),
        (MPS, "ENDATA", "QCMATRIX cap\n bin bin 1\nENDATA", "quadratic constraint 'cap'"),
        (MPS, "ENDATA", "QUADOBJ\n bin name 1\n name bin 1\nENDATA", "given twice"),
        (MPS, "ENDATA", "QMATRIX\n bin name 1\nENDATA", "not symmetric"),
        (MPS, "RANGES", "EXTRAS", "'EXTRAS' is not a known section"),
        (MPS, "ENDATA", "ENDATA\nNAME more", "more follows"),
        (MPS, " E mix", " E cap", "two rows are called 'cap'"),
        (MPS, " E mix", " E", "nor a whole line"),
        (MPS, " bin mix", " name mix", "'name' comes again"),
        (MPS, "name need 1", "name cap 1", "second number for 'name'"),
        (MPS, "name need 1", "name ned 1", "'ned' is not in ROWS"),
        (MPS, "name need 1", "name need 1 mix", "does not fit"),
        (MPS, "FR b bin", "UP b bni 1", "'bni' is not in COLUMNS"),
        (MPS, "FR b bin", "FR b name", "second upper limit"),
        (MPS, "rhs gain", "other gain", "two sets"),
        (MPS, "name 4", "name -4", "'name' has the lower limit 0"),
        (MPS, "cap 2", "cap 2,5", "'2,5' is not a number"),
        (MPS, "cap 2", "cap 1e-13", "1e-13 at 'cap: name'"),
        (MPS, "gain 1", "gain 1e25", "at 'gain: name'"),
        (MPS, "cap 10", "cap 3e25", "'cap' would count as infinite"),
        (MPS, "need 1\n rhs", "need 1e30\n rhs", "'need' would count as infinite"),
        (LP, "End", "Semi-continuous\n name\nEnd", "semi-continuous variable 'name'"),
        (LP, "End", "SOS\n pick: S1:: name:1 bin:2\nEnd", "SOS constraint 'pick'"),
        (LP, "End", "General Constraints\n top: bin = MAX ( name )\nEnd", "general constraint 'top'"),
        (LP, "= 0", "= 0 -> name <= 1", "indicator constraint 'mix'"),
        (LP, "- bin", "+ [ bin^2 ]", "quadratic constraint 'mix'"),
        (LP, "Maximize", "Maximize multi-objectives", "'gain', as one of several"),
        (LP, "+ 7", "+ [ name^2 ]", "'/ 2'"),
        (LP, "- bin", "- bin + 3", "line 7: the row 'mix' needs"),
        (LP, "= 0", "= 2 name", "the row 'mix' needs"),
        (LP, "<= 10", "<= 1 000", "the row 'cap' needs"),
        (LP, "2 name", "2,5 name", "line 5"),
        (LP, "2 name", "1e-13 name", "at 'cap: name'"),
        (LP, "mix:", "cap:", "two rows are called 'cap'"),
        (LP, "Bounds", "Extras", "line 9"),
        (LP, "End", "bin\nname\nEnd", "both a keyword and a variable"),
        (LP, " name <= 4\n bin", " name <= -4\n bin", "'name' has the lower limit 0"),
    ],
    ids=lambda value: value[:12],
)
def test_what_cannot_be_kept_is_named(text, old, new, message, read):
    with pytest.raises(pf.FuzzyError, match=rf"m\.txt.*{message}"):
        read(text.replace(old, new))


def test_a_file_cut_off_anywhere_is_refused(read):
    for data in (MPS.encode(), LP.encode(), gzip.compress(LP.encode())):
        for size in range(len(data) - 1):
            with pytest.raises(pf.FuzzyError):
                read(data[:size])


def test_files_that_hold_no_model(read, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10**6)
    for data, message in (
        (" \n", "is empty"),
        (random.Random(0).randbytes(999), "is not text"),
        ("a,b\n1,2", "not an MPS or LP file"),
        ("NAME\nENDATA", "no variable"),
        (MPS + " " * 10**6, "limit of 1 MB"),
        (gzip.compress(b" " * 10**6) * 500, "limit of 1 MB"),
    ):
        with pytest.raises(pf.FuzzyError, match=message):
            read(data)
    for path in (tmp_path, tmp_path / "none.mps", None):
        with pytest.raises(pf.FuzzyError, match="Give the path"):
            pf.read_model(path)
