"""The report's words, and the page in a browser."""

import html
import json
import re
import shutil
import subprocess

import pytest
from results_by_hand import AWKWARD, INF, NAN, drivers, grid, proven, result, triangle, troubled, unproven

import pyomo_fuzzy as pf
from pyomo_fuzzy._results.report.words import describe


def section(page, key):
    body = re.search(rf'<section id="{key}">(.*?)</section>', page, re.S)[1]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


@pytest.mark.parametrize(
    ("sense", "lower", "upper", "words"),
    [
        ("minimize", 1200, 3400.5, "lowest achievable cost lies between 1,200 and 3,400.5."),
        ("maximize", 5, 5, "highest achievable cost is 5."),
        ("minimize", 5, INF, "is 5 in the best case. In the worst case there is no plan"),
        ("maximize", -INF, 5, "is 5 in the best case. In the worst case there is no plan"),
        ("maximize", 5, INF, "no limit in the best case, so the model may lack a constraint. The highest"),
        ("minimize", INF, INF, "no scenario has a plan"),
        ("maximize", -INF, -INF, "no scenario has a plan"),
        ("minimize", -INF, -INF, "improved without limit"),
        ("minimize", 1, unproven(5, 7), "is 5, which is not proven. The true worst case is not above 7."),
        ("maximize", unproven(5, 3), 9, "The true worst case is not below 3."),
        ("maximize", 1, unproven(5, 7), "The true best case is not above 7."),
        ("minimize", 1, unproven(5, INF), "Nothing limits how far above"),
        ("minimize", 1, unproven(NAN, INF), "No worst case was found."),
        ("minimize", 1, unproven(INF, INF), "seems to have no plan, but that is not proven"),
    ],
)
def test_the_range_in_words(sense, lower, upper, words):
    assert words in describe(result([(0, lower, upper)], sense).cut(0), "cost", 0)


def test_a_maximum_with_large_plans_shows_the_rows_that_differ_most():
    def end(value, step):
        plan = {f"x[{k}]": 1000.0 + step * k for k in range(500)}
        return pf.End(value, value, "optimal", "", {"price": value / 10}, plan)

    page = result([(0, end(10, 0), end(90, 1)), (1, 40, 50)], "maximize").to_html()
    assert "Worst case 10 at level 0 Most plausible 40 to 50 at level 1 Best case 90" in section(page, "range")
    assert "Lower end (worst) Upper end (best) 0 10 90" in section(page, "cuts")
    text = section(page, "scenarios")
    assert "Best case Worst case price 9 1" in text
    assert "Best case Worst case x[499] 1,499 1,000 x[498]" in text
    assert "x[485] 1,485 1,000 This shows 15 of 500: the variables that differ most" in text
    assert "not a range for the variables" in text
    assert 'id="notes"' not in page


def test_entries_that_are_the_same_in_both_cases_are_not_listed_as_differing():
    def end(price):
        return pf.End(price, price, "optimal", "", {"price": price, **{f"fixed[{k}]": 7.0 for k in range(20)}})

    text = section(result([(0, end(1.0), end(2.0))]).to_html(), "scenarios")
    assert "Worst case price 1 2 This shows" in text


def test_figures_are_padded_to_line_up_their_points():
    page = result([(0, 1.125, 2000), (0.5, 2.5, 1000), (1, 30, 30)]).to_html()
    assert all(cell in page for cell in ("<td>1.125<", 'data-pad="25">2.5<', 'data-pad=".125">30<', "<td>2,000<"))


def test_a_grid_has_its_map_and_its_doubts():
    page = grid().to_html()
    assert (page.count("<img"), "1 of the 8 ends" in section(page, "notes")) == (2, True)


def test_ends_with_the_same_proof_share_a_row():
    worst = {0: unproven(1, -INF), 0.25: unproven(2, 1, "nesting"), 0.5: proven(3, "policy"), 1: proven(4, "policy")}
    page = result([(level, end, proven(9, "joint")) for level, end in worst.items()], "maximize").to_html()
    text = section(page, "proofs")
    assert "6 of the 8 best and worst cases are proven." in text
    assert (
        "Best case every level joint Worst case level 0 not proven; no bound "
        "Worst case level 0.25 not proven; bound by nesting Worst case levels 0.5, 1 policy"
    ) in text


def test_the_proofs_of_a_grid_are_counted_and_stay_text():
    rows = [(alpha, r, proven(1, AWKWARD) if r else 1, proven(2, "joint")) for alpha in (0, 0.5) for r in (0, 1)]
    text = section(result(rows).to_html(), "proofs")
    assert "All 8 best and worst cases are proven." in text
    assert "Best case level 0 and 1 more not recorded Best case alpha = 0, r = 1 and 1 more =_a" in text
    assert "<img src=x" in text


def test_a_result_that_names_no_proof_has_no_such_section():
    assert 'id="proofs"' not in triangle().to_html()


def test_a_bound_is_written_as_the_values_are():
    text = section(result([(0, 1000, unproven(25000.5, 31000))]).to_html(), "cuts")
    assert "25,000.5? ? upper end at alpha = 0, r = 0: unproven, bound 31,000" in text


def test_the_sensitivity_of_another_model_is_refused():
    with pytest.raises(pf.FuzzyError, match="one model"):
        triangle().to_html(sensitivity=drivers(objective="profit"))


PROBE = """<iframe src="report.html" width="420" onload="
const page = this.contentDocument, all = (what) => [...page.querySelectorAll(what)];
document.body.textContent = JSON.stringify({
  sections: all('section').map(each => each.id), note: all('#notes li')[0].innerText,
  driver: all('#drivers td')[4].innerText, drawn: all('img').map(each => each.naturalWidth > 0),
  outside: all('script, link, [href], [src]:not([src^=data])').length,
  fits: page.documentElement.scrollWidth <= page.documentElement.clientWidth,
})"></iframe>"""


def test_the_page_in_a_browser(tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("Chromium is not installed")
    troubled(objective=AWKWARD, notes=[AWKWARD]).to_html(tmp_path / "report.html", drivers(AWKWARD, AWKWARD))
    (tmp_path / "probe.html").write_text(PROBE)
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += ["--allow-file-access-from-files", f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    done = subprocess.run(
        [browser, *flags, (tmp_path / "probe.html").as_uri()], capture_output=True, text=True, timeout=120, check=True
    )
    name = AWKWARD.replace("\x1b", "\\x1b")
    assert json.loads(html.unescape(re.search("<body>(.*)</body>", done.stdout, re.S)[1])) == {
        "sections": ["notes", "range", "curve", "cuts", "drivers"],
        "note": name,
        "driver": name,
        "drawn": [True, True],
        "outside": 0,
        "fits": True,
    }
