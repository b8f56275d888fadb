"""What the plots draw, and their files."""

import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from results_by_hand import AWKWARD, INF, NAN, drivers, grid, result, triangle, troubled, unproven

import pyomo_fuzzy as pf
from pyomo_fuzzy._results.plots import check_plot_path, save_plot
from pyomo_fuzzy._results.plots.saving import render
from pyomo_fuzzy._results.ranking import Driver

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def ax():
    return Figure().subplots()


def lines(ax):
    return {line.get_gid(): line.get_xydata().tolist() for line in ax.lines}


def texts(svg):
    return [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_the_curve_joins_the_ends(ax):
    assert triangle().plot(ax) is ax
    assert (lines(ax)["lower"], lines(ax)["upper"]) == ([[10, 0], [15, 0.5], [20, 1]], [[50, 0], [35, 0.5], [20, 1]])
    result([(0, 100, 200), (1, 150, 150)]).plot(ax)
    assert ax.get_xlim()[0] < 10 < 200 < ax.get_xlim()[1]


def test_every_end_that_is_not_a_proven_number_has_its_mark(ax):
    drawn = lines(troubled().plot(ax))
    ticks = {label.get_text(): label.get_position()[0] for label in ax.get_xticklabels()}
    assert (drawn["infeasible: no plan"], drawn["unbounded: no limit"]) == ([[ticks["+∞"], 0]], [[ticks["-∞"], 0]])
    assert (drawn["unproven: value found"], drawn["proven bound"]) == ([[35, 0.5]], [[41, 0.5]])
    assert drawn["no value found"] == [[ticks["-∞"], 0.5]]
    assert [12, 0.5] in [point for line in ax.lines for point in line.get_xydata().tolist()]
    assert len(ax.get_legend().get_texts()) == 5


def test_a_fixed_level_is_named(ax):
    result([(0, 0.5, 1, 9), (0.5, 0.5, 2, 8)]).plot(ax)
    assert (ax.get_ylabel(), lines(ax)["upper"]) == ("Level alpha, at r = 0.5", [[9, 0], [8, 0.5]])
    result([(0.3, 0, 1, 9), (0.3, 1, 2, 7)]).plot(ax)
    assert (ax.get_ylabel(), lines(ax)["upper"]) == ("Level r, at alpha = 0.3", [[9, 0], [7, 1]])


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        (None, {(0, 0): "no plan", (1, 0): "6", (0, 1): "4?", (1, 1): "0"}),
        ("lower", {(0, 0): "1", (1, 0): "2", (0, 1): "3", (1, 1): "5"}),
        ("upper", {(0, 0): "no plan", (1, 0): "8", (0, 1): "7?", (1, 1): "5"}),
    ],
)
def test_the_map_has_r_across_and_alpha_up(ax, kind, cells):
    assert {text.get_position(): text.get_text() for text in grid().plot(ax, kind).texts} == cells


@pytest.mark.parametrize("kind", ["membership", "width"])
@pytest.mark.parametrize("ends", [(0, 0), (-5, -5), (INF, INF), (unproven(NAN, -INF), unproven(INF, INF))])
def test_a_single_cut_of_any_sort_is_drawn(ends, kind):
    assert "optimal cost" in "".join(texts(render(lambda ax: result([(0.5, *ends)]).plot(ax, kind), "svg")))


def test_the_tornado_shows_the_move_of_each_end(ax):
    assert drivers().plot(ax) is ax
    bars = [(bar.get_width(), bool(bar.get_hatch())) for bar in ax.patches]
    assert bars == [(-5, False), (-2, True), (20, False), (6, True)]
    assert [text.get_text() for text in ax.texts] == ["25", "≈ 8"]
    assert [bar.get_width() for bar in drivers().plot(Figure().subplots(), "params").patches] == [-10, 30]


def test_the_tornado_of_an_infinite_end_reads_only_the_first_entries(ax):
    class Lazy:
        def __len__(self):
            return 100_000

        def __getitem__(self, part):
            assert part.stop < 100
            return [Driver("a", INF, 12, 30, False), Driver("b", 1, 11, INF, False)]

    replace(drivers(), cut=result([(0, 10, INF)]).cut(0), entries=Lazy()).plot(ax)
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([-2, -1, 2.7, 0])
    assert [text.get_text() for text in ax.texts] == ["∞", "1"]
    assert "of 100,000 entries. Worst case: infeasible" in ax.get_xlabel()


def test_names_stay_text():
    assert "_a$\\bad{$ <b>工" in texts(render(drivers("_a$\\bad{$ <b>工").plot, "svg"))
    assert any("=_a$\\bad{$ <img" in text for text in texts(render(triangle(objective=AWKWARD).plot, "svg")))


def test_saving_needs_no_display_and_leaves_the_backend(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "module://a_backend_that_cannot_load")
    script = (
        "import sys, pyomo_fuzzy as pf; from pyomo_fuzzy._results.plots import save_plot\n"
        "for name in ('a.PNG', 'a.svg', 'a.pdf'): save_plot(pf.Result.from_json(sys.argv[1]).plot, name)\n"
        "assert sys.modules['matplotlib'].get_backend() == 'module://a_backend_that_cannot_load'"
    )
    subprocess.run([sys.executable, "-c", script, troubled().to_json()], cwd=tmp_path, check=True)
    starts = {path.name: path.read_bytes()[:4] for path in tmp_path.iterdir()}
    assert starts == {"a.PNG": b"\x89PNG", "a.svg": b"<?xm", "a.pdf": b"%PDF"}


def test_bad_arguments_and_a_missing_matplotlib_are_named(tmp_path, monkeypatch):
    for call, message in (
        (lambda: triangle().plot(kind="pie"), "Give 'membership'"),
        (lambda: triangle().plot("width"), "not a matplotlib Axes"),
        (lambda: drivers().plot(by="rows"), "Give 'entries'"),
        (lambda: save_plot(triangle().plot, tmp_path / "a.bmp"), r"\.png, \.svg or \.pdf"),
        (lambda: check_plot_path(tmp_path / "none" / "a.png"), "Cannot write"),
    ):
        with pytest.raises(pf.FuzzyError, match=message):
            call()
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(pf.FuzzyError, match="pip install matplotlib"):
        check_plot_path(tmp_path / "a.png")
