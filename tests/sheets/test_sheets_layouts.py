"""Matrices, ± columns, totals and units: the numbers are those written, or the message names the place."""

import random
import re
import warnings

import pyomo.environ as pyo
import pytest

import pyomo_fuzzy as pf
from pyomo_fuzzy._sheets.estimates import Estimates
from pyomo_fuzzy._sheets.template import params_of, write_template

POINTS = ("low", "peak", "high")
LABELS = {
    "towns": (["Leeds", "High Wycombe", "peak"], ["York", "Hull", "Lower Hutt"]),
    "letters": (["x", "y"], ["A", "B", "C"]),
    "years": (["Leeds", "Bath"], [2030, 2031, 2032]),
    "numbers": ([1, 2, 3], [11, 12]),
}


def model(down=("Leeds", "Bath"), across=("York", "Hull")):
    m = pyo.ConcreteModel()
    m.plants, m.shops = pyo.Set(initialize=down), pyo.Set(initialize=across)
    m.cost = pyo.Param(m.plants, m.shops, default=5, mutable=True)
    m.demand = pyo.Param(m.shops, initialize=100, mutable=True)
    return m


@pytest.fixture
def save(tmp_path):
    def save(content):
        """Text is a CSV file. A dict is a workbook, of text or of rows."""
        if isinstance(content, str):
            (tmp_path / "e.csv").write_text(content, encoding="utf-8")
            return tmp_path / "e.csv"
        book = pytest.importorskip("openpyxl").Workbook()
        book.remove(book.active)
        for title, text in content.items():
            sheet = book.create_sheet(title)
            for i, line in enumerate(text.splitlines(), 1):
                for j, cell in enumerate(line.split(","), 1):
                    if re.fullmatch(r"[\d.]+%", cell):
                        sheet.cell(i, j, float(cell[:-1]) / 100).number_format = "0%"
                    else:
                        sheet.cell(i, j, float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None)
        book.save(tmp_path / "e.xlsx")
        return tmp_path / "e.xlsx"

    return save


@pytest.fixture
def read(save):
    return lambda content, m=None: {p.name: points for p, points in Estimates(save(content)).for_model(m or model())}


def text(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def lay_out(layout, truth, down, across, rng):
    """Each block has its own order of rows and columns."""
    blocks = []
    for k, point in enumerate(POINTS):
        rows, columns = down if layout == "shared" else rng.sample(down, len(down)), rng.sample(across, len(across))
        block = [["", *columns], *([i, *(truth.get((i, j), [""] * 3)[k] for j in columns)] for i in rows)]
        if "corner" in layout:
            block[0][0] = f"cost {point}"
        elif "sheets" not in layout:
            title = [f"Cost ({point})", *[""] * len(columns)]
            block.insert(0, ["", *title[:-1]] if layout in ("shared", "beside, title inset") else title)
        blocks.append(block)
    if layout == "sheets":
        return {f"cost {point}": "Freight\n\n" + text(block) for point, block in zip(POINTS, blocks, strict=True)}
    if layout == "bare sheets":
        return {point: "cost" + text(block) for point, block in zip(POINTS, blocks, strict=True)}
    if "stacked" in layout:
        return rng.choice(["", "\n"]).join(map(text, rng.sample(blocks, 3)))
    gap = rng.choice([[], [""]])
    start = int(layout == "shared")
    return text([*a, *gap, *b[start:], *gap, *c[start:]] for a, b, c in zip(*blocks, strict=True))


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize(
    "layout",
    [
        "sheets",
        "bare sheets",
        "stacked",
        "stacked, corner",
        "beside",
        "beside, corner",
        "beside, title inset",
        "shared",
    ],
)
def test_a_matrix_gives_the_numbers_written(layout, labels, read):
    down, across = LABELS[labels]
    for seed in range(4):
        rng = random.Random(seed)
        truth = {(i, j): tuple(sorted(rng.randrange(40, 400) / 4 for _ in POINTS)) for i in down for j in across}
        if seed % 2:
            del truth[rng.choice(list(truth))]
        content = lay_out(layout, truth, down, across, rng)
        content = {"data": content} if seed == 3 and isinstance(content, str) else content
        assert read(content, model(down, across)) == {"cost": truth}
        assert read(content, model(across, down)) == {"cost": {key[::-1]: each for key, each in truth.items()}}


LOW, HIGH = ",York,Hull\nLeeds,1,2\nBath,3,4\n", ",York,Hull\nLeeds,5,6\nBath,7,8\n"
BOTH = f"cost low{LOW}cost high{HIGH}"
COST = {("Leeds", "York"): (1, 5), ("Leeds", "Hull"): (2, 6), ("Bath", "York"): (3, 7), ("Bath", "Hull"): (4, 8)}


def test_where_the_name_stands(read, save):
    for content in (
        f"low\ncost{LOW}high\ncost{HIGH}",
        f"cost\nlow{LOW}high{HIGH}",
        {"cost": f"Min\nfrom/to{LOW}Max\nfrom/to{HIGH}"},
        {"low": f"cost low{LOW}", "high": f"cost high{HIGH}"},
        BOTH.replace("Hull\n", "Hull,checked\n", 1).replace("1,2", "1,2,yes"),
        f"cost low\nQuotes of May\nBy,Ann\n{LOW}cost high\n{HIGH}",
        {"cost_low": LOW, "cost_high": HIGH.replace("Bath", "BATH")},
        BOTH.replace(",", ";").replace(";1;", ";1,0;") + "\nSource:;a quote\n",
    ):
        assert Estimates(save(content)).parameters == ["cost"]
        assert read(content) == {"cost": COST}
    m = model()
    assert Estimates(save({"low": "plant" + LOW, "high": "plant" + HIGH})).for_param(m.cost) == COST
    with pytest.raises(pf.FuzzyError, match="no row for 'cost'"):
        Estimates(save({"low": "demand" + LOW, "high": "demand" + HIGH})).for_param(m.cost)
    with pytest.raises(pf.FuzzyError, match="holds estimates"):
        write_template(params_of(m), save(BOTH))


def test_labels_that_fit_either_way(read):
    m = model("pq", "pq")
    sheet = "cost low{0},p,q\np,-,1\nq,2,-\ncost high{0},p,q\np,-,3\nq,4,-\n".format
    straight, turned = {("p", "q"): (1, 3), ("q", "p"): (2, 4)}, {("q", "p"): (1, 3), ("p", "q"): (2, 4)}
    with pytest.warns(pf.FuzzyWarning, match="either way round"):
        assert read(sheet(""), m) == {"cost": straight}
    for corner in ("from/to", "plant \\ shop", "(index 1/index 2)"):
        assert read(sheet(" " + corner), m) == {"cost": straight}
    for corner in ("to/from", "shops/plants"):
        assert read(sheet(" " + corner), m) == {"cost": turned}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BOTH.replace("7,8", "7,"), "row 3 and row 6, column 'Hull': 'high' is empty"),
        (BOTH.replace("7,8", "7,1"), "column 'Hull': .* rising order"),
        (BOTH.replace("7,8", "7,n/a"), "not a number"),
        (BOTH.replace("7,8", "7,8,5"), "row 6: '5' stands under no label"),
        (BOTH.replace("Bath,7", "Leeds,7"), "second row 'Leeds'"),
        (BOTH + "cost peak" + HIGH.replace("Bath", "Bth"), "row 7: the peak block has no row 'Bath'"),
        (BOTH + "cost peek" + HIGH, "second row"),
        (BOTH + "cost low" + LOW, "has blocks for low"),
        (BOTH.replace("Hull", "Hul"), "no index 'Hul'. Did you mean 'Hull'"),
        (BOTH.replace("cost ", ""), "has no name"),
        (BOTH.replace("cost", "demand"), "two indices"),
        (BOTH.replace("low", "low (000s)"), "scaled"),
        ({"low": "cost high" + LOW, "high": HIGH}, "called both"),
        ({"cost low": "from/to" + LOW, "cost high": "to/from" + HIGH}, "different ways"),
        ("parameter,index,value,spread\ndemand,York,2,0.1", "row 2: .*an amount, or 10%"),
        ("parameter,index,value,±\ndemand,York,100,0.1", "an amount, or 10%"),
        ("parameter,index,value,± %\ndemand,York,100,0.1", "0.1% or 10%"),
        ("parameter,index,value,±\ndemand,York,100,-5", "negative"),
        ("parameter,index,value,±\ndemand,York,,5", "has no value"),
        ("parameter,index,±\ndemand,1,5", "no value beside it"),
        ({"data": "parameter,index,value,±\ndemand,York,5%,1%"}, "a share of the value, or an amount"),
        ("parameter,index,low,high\n,,thousands,thousands\ndemand,York,1,2", "row 2: .*scaled"),
        ("parameter,index,low,high\ndemand,Hull,some,more\ndemand,York,1,2", "not a number"),
    ],
)
def test_a_slip_is_named(content, message, read):
    with pytest.raises(pf.FuzzyError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("heading", "cell", "width"),
    [
        *[("±", "20", 20), ("+/-", "±20", 20), ("spread", "20", 20), ("± absolute", "0.5", 0.5), ("±", "0", 0)],
        *[("±", "10%", 20), ("spread (%)", "10", 20), ("± %", "10%", 20), ("spread", "0.5%", 1)],
        *[("relative spread", "0.1", 20), ("spread_pct", "10", 20), ("±", "± 10 %", 20)],
    ],
)
def test_a_value_and_its_spread(heading, cell, width, read):
    sheet = f"Plan\nparameter,shop,value,{heading},notes\ndemand,York,200,{cell},quoted\ndemand,Hull,100,,\n"
    for content in (sheet, sheet.replace(",", ";").replace(".", ","), {"data": sheet}):
        assert read(content) == {"demand": {"York": (200 - width, 200, 200 + width)}}


def test_a_percentage_of_a_negative_value(read):
    assert read("parameter,shop,tonnes,±\ndemand,York,-50,10%") == {"demand": {"York": (-55, -50, -45)}}


@pytest.mark.parametrize(
    "row", ["Total,,9,9", "demand,Total,9,9", ",Grand total,9,9", "TOTAL:,,9,", "demand,Sum,=C2,1"]
)
def test_a_total_is_passed_over(row, read, save):
    sheet, m = f"parameter,shop,low,high\ndemand,York,1,2\n{row}\n", model()
    with pytest.warns(pf.FuzzyWarning, match="row 3 is a total"):
        assert read(sheet) == {"demand": {"York": (1, 2)}}
    with pytest.warns(pf.FuzzyWarning, match="row 3 is a total"):
        assert Estimates(save(sheet)).for_param(m.demand) == {"York": (1, 2)}


def test_totals_of_a_matrix_and_a_member_called_total(read):
    sheet = "cost low,York,Total\nLeeds,1,1\nTotal,2,2\ncost high,York,Total\nLeeds,3,3\nTotal,4,4\n"
    with pytest.warns(pf.FuzzyWarning, match="is a total.*2 more"):
        assert read(sheet) == {"cost": {("Leeds", "York"): (1, 3)}}
    with pytest.warns(pf.FuzzyWarning, match="column 'Total' is a total"):
        assert read(sheet, model(["Leeds", "Total"])) == {
            "cost": {("Leeds", "York"): (1, 3), ("Total", "York"): (2, 4)}
        }
    m, sheet = model(across=["Total"]), "parameter,shop,low,high\ndemand,Total,1,2"
    assert read(sheet, m) == {"demand": {"Total": (1, 2)}}
    with pytest.raises(pf.FuzzyError, match="rising order"):
        read(sheet.replace("1,2", "2,1"), m)


def test_units_are_passed_over(read):
    for sheet, wanted in (
        ("parameter,shop,low,high\n,,t/day,t/day\ndemand,York,1,2", {"demand": {"York": (1, 2)}}),
        ("parameter,shop,value,±\nunit,,m3,%\ndemand,York,50,10", {"demand": {"York": (45, 50, 55)}}),
        (BOTH.replace("Hull\n", "Hull\n,EUR,EUR\n"), {"cost": COST}),
    ):
        with pytest.warns(pf.FuzzyWarning, match="holds units"):
            assert read(sheet) == wanted


def test_tables_of_points_are_never_read_another_way(read):
    m = model()
    m.cap_min, m.cap_max = pyo.Param(m.shops), pyo.Param(m.shops)
    for header in ("shop,a,b,c", "shop,low,peak,high"):
        found = read({"cap_min": f"{header}\nYork,1,2,3", "cap_max": f"{header}\nYork,4,5,6"}, m)
        assert found == {"cap_min": {"York": (1, 2, 3)}, "cap_max": {"York": (4, 5, 6)}}
    long = "parameter,shop,low,value,high,±\ndemand,York,1,2,4,9"
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        assert read({"a": long, "cost low": LOW, "cost high": HIGH}) == {"demand": {"York": (1, 2, 4)}}
    assert ["cannot share a file" in str(note.message) for note in notes] == [True, True]
