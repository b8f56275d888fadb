"""Tables, CSV and JSON."""

import csv
import io
import json
import math
import os
import pickle
import sys

import pytest
from results_by_hand import AWKWARD, INF, drivers, grid, proven, result, triangle, troubled, unproven
from support import DATA, build, case

import pyomo_fuzzy as pf
from pyomo_fuzzy._results import jsonreader

SAVED = DATA / "result_format_1.json"  # as users' files are: never write it again
MINIMAL = (
    '{"format": 1, "cuts": [{"alpha": 0, "r": 0, "lower": {"value": 1, "bound": 1, "exact": true, "status": "optimal"},'
    ' "upper": {"value": 3, "bound": "inf", "exact": false, "status": "unproven"}}]}'
)


def test_a_file_of_format_1_loads():
    loaded = pf.Result.from_json(SAVED)
    assert (loaded.objective, loaded.sense, loaded.notes, loaded.interrupted) == (
        "profit",
        "maximize",
        ("A note.",),
        True,
    )
    assert loaded.cut(1).best == pf.End(
        12.5, 12.5, "optimal", "", {"price[Zürich]": 2.5, "need": 5}, {"x[1,a]": 5, "y": 0}, "highs"
    )
    assert (loaded.cut(0).worst.value, loaded.cut(0).worst.status, loaded.cut(0).best.value) == (
        -INF,
        "infeasible",
        INF,
    )
    assert (loaded.cut(0.5).lower.value, loaded.cut(0.5).lower.bound, loaded.cut(0.5).lower.exact) == (9.25, 8, False)
    assert math.isnan(loaded.cut(0.5).upper.value)


@pytest.mark.parametrize("name", ["result_format_1.json", "format_1_decision.json"])
def test_a_file_without_proofs_loads_whole(name):
    again = json.loads(pf.Result.from_json(DATA / name).to_json())
    assert {cut[side].pop("proof") for cut in again["cuts"] for side in ("lower", "upper")} == {""}
    assert again == json.loads((DATA / name).read_text())


def test_the_proof_is_saved_in_json_and_in_no_table():
    made = result([(0, proven(1, "joint"), unproven(5, 7, "policy"))])
    saved = json.loads(made.to_json())
    assert (saved["format"], saved["cuts"][0]["lower"]["proof"]) == (1, "joint")
    loaded = pf.Result.from_json(made.to_json()).cut(0)
    assert (loaded.lower.proof, loaded.upper.proof) == ("joint", "policy")
    without = result([(0, 1, unproven(5, 7))])
    assert (str(made), made.to_csv()) == (str(without), without.to_csv())


def test_a_solved_result_comes_back_whole_and_loads_into_its_model(tmp_path):
    model = build(case("infeasible_worst"))
    solved = pf.solve(model, [0, 1], [0, 1])
    text = solved.to_json(tmp_path / "out.json")
    for source in (text, text.encode(), "\ufeff" + text, tmp_path / "out.json", str(tmp_path / "out.json")):
        loaded = pf.Result.from_json(source)
        assert (loaded.cuts, loaded.to_json()) == (solved.cuts, text)
    loaded.cut(1).lower.load(model)
    assert model.objective() == pytest.approx(12)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_saved_again_by_an_editor_loads(encoding, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = json.dumps(json.loads(SAVED.read_text()), indent=2, ensure_ascii=False).replace("\n", "\r\n")
    (tmp_path / "[old].json").write_bytes(text.encode(encoding))
    assert pf.Result.from_json("[old].json").cut(1).lower.scenario["price[Zürich]"] == 2.5


def test_the_minimal_form_loads_and_says_that_its_sense_is_assumed():
    loaded = pf.Result.from_json(MINIMAL)
    assert (loaded.cut(0).lower.value, loaded.cut(0).upper.bound, loaded.exact) == (1, INF, False)
    assert "taken as minimised" in loaded.notes[0]
    bare = {"format": 1, "cuts": json.loads(triangle().to_json())["cuts"]}
    with pytest.warns(pf.FuzzyWarning, match="taken as minimised"):
        assert pf.Result.from_json(json.dumps(bare)).possibility(15) == 0.5


def test_an_infinite_end_tells_the_sense():
    bare = {"format": 1, "cuts": json.loads(SAVED.read_text())["cuts"]}
    loaded = pf.Result.from_json(json.dumps(bare))
    assert (loaded.sense, loaded.notes) == ("maximize", ())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "format 2.*upgrade"),
        ('"format": 1', '"name": 1', "not a saved result"),
        ('"format": 1', '"format": true', "not a saved result"),
        ('"format": 1', '"format": 1, "sense": "max"', "sense is 'max'"),
        ("}]}", "", "cut short"),
        ('"value": 1,', '"value": "1,5",', r"cuts\[0\].lower.value is '1,5', not a number"),
        ('"value": 1,', "", r"cuts\[0\].lower.value is missing"),
        ('"value": 1,', '"value": 1, "value": 2,', "'value' is repeated"),
        ('"value": 1,', '"value": "nan",', "contradicts"),
        ('"value": 1,', '"value": 1, "solution": {"x": null},', "solution.x is None"),
        ('"value": 1,', '"value": 1, "proof": 7,', r"cuts\[0\].lower.proof is not text"),
        ("false", "true", "exact contradicts"),
        ('"unproven"', '"fine"', "status is 'fine'"),
        ('"alpha": 0', '"alpha": 2', "from 0 to 1"),
        ('"cuts": [', '"cuts": [7, ', "not an object"),
        ('"cuts": [', '"cuts": [], "other": [', "0 cuts"),
        ("}]}", "}, " + MINIMAL.split("[")[1], "repeats alpha = 0"),
        pytest.param(MINIMAL, "[" * 100_000, "not a saved result", id="deep"),
    ],
)
def test_a_damaged_or_foreign_file_is_refused(old, new, message, tmp_path):
    (tmp_path / "bad.json").write_text(MINIMAL.replace(old, new))
    with pytest.raises(pf.FuzzyError, match=rf"bad\.json.*{message}"):
        pf.Result.from_json(tmp_path / "bad.json")


def test_a_missing_binary_or_huge_file_is_refused(tmp_path, monkeypatch):
    for source, message in ((tmp_path / "no.json", "No such file"), (b"\x89PNG\r\n", "not UTF-8"), (3, "got int")):
        with pytest.raises(pf.FuzzyError, match=message):
            pf.Result.from_json(source)
    monkeypatch.setattr(jsonreader, "MOST_BYTES", 100)
    with pytest.raises(pf.FuzzyError, match="limit of 100 bytes"):
        pf.Result.from_json(SAVED)


def test_the_frame_and_the_csv_agree_and_mark_unproven_ends(tmp_path):
    pandas = pytest.importorskip("pandas")
    frame = troubled(objective="coût").to_frame()
    assert (list(frame.upper), list(frame.upper_bound)) == ([INF, 35, 20], [INF, 41, 20])
    assert (list(frame.exact), list(frame.upper_status)) == ([True, False, True], ["infeasible", "unproven", "optimal"])
    troubled(objective="coût").to_csv(tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbfalpha,r,lower,upper,exact,")
    read = pandas.read_csv(tmp_path / "out.csv").fillna({"lower_message": "", "upper_message": ""})
    pandas.testing.assert_frame_equal(read, frame, check_dtype=False)


def test_the_frame_of_drivers():
    pytest.importorskip("pandas")
    assert drivers().to_frame().to_numpy().tolist() == [
        ["param", "all", 40, 20, 20, False],
        ["entry", "price", 25, 15, 30, False],
        ["entry", "need", 8, 12, 44, True],
    ]


@pytest.mark.parametrize("name", ["=1+1", "+a", "-a", "@a", " =a"])
def test_csv_needs_no_pandas_and_holds_no_formula(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    made = result([(0, -0.1 - 0.2, pf.End(1.0, 2.0, "unproven", name))], objective=name)
    (row,) = csv.DictReader(io.StringIO(made.to_csv()))
    assert (row["objective"], row["upper_message"], float(row["lower"])) == ("'" + name, "'" + name, -0.1 - 0.2)
    with pytest.raises(pf.FuzzyError, match="pip install pandas"):
        made.to_frame()


def test_a_failed_write_leaves_the_older_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("older")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(pf.FuzzyError, match="No space"):
        triangle().to_csv(tmp_path / "out.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["older"]


def test_names_stay_text_in_terminals_and_notebooks():
    for shown in (result([(0, 1, pf.End(2.0, 3.0, "error", AWKWARD))], objective=AWKWARD), drivers(AWKWARD, AWKWARD)):
        assert (repr(shown).count("\\x1b[2J"), "\x1b" in repr(shown)) == (2, False)
        assert (shown._repr_html_().count("&lt;img"), "<img" in shown._repr_html_()) == (2, False)


def test_notebook_tables_mark_doubt_and_stay_short():
    assert all(each in grid()._repr_html_() for each in (">1<br>∞ (no plan)<", ">3<br>7?<", "bound 9"))
    assert ">≈ 8<" in drivers()._repr_html_()
    long = result([(k / 1000, k, 2000 - k) for k in range(1001)])._repr_html_()
    assert (long.count("<tr>"), "41 of 1,001 cuts" in long, "<td>1</td><td>1,000</td>" in long) == (42, True, True)


def test_results_that_the_first_release_pickled_still_load():
    solved, driving, plan = pickle.loads((DATA / "results_0_1_0.pickle").read_bytes())
    end = solved.cut(0).upper
    assert (end.value, dict(end.scenario), dict(end.solution), end.proof) == (12, {"p": 4}, {"x": 4}, "")
    assert (driving.entries[0].narrowing, plan.solution["x"], plan.evaluation.necessity) == (9, 4, 1)
