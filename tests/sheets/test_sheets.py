"""Estimates from files: a file gives the numbers of a clean one, or a message with its row."""

import datetime
import re
import subprocess
import sys
import unicodedata
import zipfile

import pyomo.environ as pyo
import pytest

from pyomo_fuzzy import FuzzyError, FuzzyWarning
from pyomo_fuzzy._sheets import grid
from pyomo_fuzzy._sheets.estimates import Estimates

HEAD = "parameter,index 1,index 2,low,peak,high\n"
CLEAN = HEAD + "cost,Zürich,1,1.5,2.5,3.25\ncost,New York,2,-0.5,2,4\ndemand,1,,1100,1200.5,13000\ncap,,,2,3,4\n"
ROWS = [line.split(",") for line in CLEAN.splitlines()]
COMMAS = CLEAN.replace(",", ";").replace(".", ",")
WANTED = {
    "cost": {("Zürich", 1): (1.5, 2.5, 3.25), ("New York", 2): (-0.5, 2, 4)},
    "demand": {1: (1100, 1200.5, 13000)},
    "cap": {None: (2, 3, 4)},
}


def model():
    m = pyo.ConcreteModel()
    m.city, m.period = pyo.Set(initialize=["Zürich", "New York"]), pyo.RangeSet(2)
    m.cost = pyo.Param(m.city, m.period, default=2.5)
    m.demand = pyo.Param(m.period, initialize=1200, mutable=True)
    m.cap = pyo.Param(initialize=3)
    m.rate = pyo.Param(initialize=0.05)
    m.twin = pyo.Param(["ab", "AB", 1, "1"], default=1)
    m.arc = pyo.Param(m.period, m.period, default=1)
    m.trip = pyo.Param(["a", "low"], ["b", "high"], default=1)
    m.town = pyo.Param(["Москва", "Łódź", "東京", "Crème brûlée", "2030-01-01"], default=1)
    m.b = pyo.Block([1, 2])
    m.b[2].p = pyo.Param([0.5], default=1)
    return m


def matched(source):
    return {param.name: points for param, points in Estimates(source).for_model(model())}


def lines(change):
    return "".join(",".join(change(row)) + "\n" for row in ROWS)


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "e.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return matched(tmp_path / "e.csv")

    return read


@pytest.fixture
def book(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")

    def book(change=lambda sheet: None, edit=lambda xml: xml, **sheets):
        made = openpyxl.Workbook()
        made.remove(made.active)
        typed = [[float(cell) if re.fullmatch(r"[-\d.]+", cell) else cell or None for cell in row] for row in ROWS]
        for title, rows in (sheets or {"data": typed}).items():
            sheet = made.create_sheet(title)
            for row in rows:
                sheet.append(row)
        change(sheet)
        made.save(tmp_path / "draft.xlsx")
        with zipfile.ZipFile(tmp_path / "draft.xlsx") as old, zipfile.ZipFile(tmp_path / "e.xlsx", "w", 8) as new:
            for name in old.namelist():
                new.writestr(name, edit(old.read(name).decode()))
        return tmp_path / "e.xlsx"

    return book


SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": COMMAS,
    "declared": "sep=;\r\n" + COMMAS,
    "thousands points": COMMAS.replace("1100;1200,5;13000", "1.100;1.200,5;13.000"),
    "thousands spaces": COMMAS.replace("1100;1200,5", "1\xa0100;1\u202f200,5"),
    "thousands commas": CLEAN.replace("1100,1200.5", '"1,100","$1,200.50"'),
    "capitals": CLEAN.upper(),
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "wide digits": CLEAN.replace("1.5", "\uff11\uff0e\uff15").replace("-", "\u2212"),
    "spaces": CLEAN.replace(",", "\xa0, ").replace("New York", "New\xa0 York"),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n,,,\n  \n"),
    "empty columns": lines(lambda row: ["", *row[:4], "", *row[4:], ""]),
    "title": "Low, likely, high\nMade;2030\n\n" + COMMAS,
    "title with commas": "low,likely,high\n" + CLEAN,
    "notes": lines(lambda row: [*row, "Bemerkung" if row is ROWS[0] else '"two\nlines, 3"']),
    "units": lines(lambda row: [*row[:3], "unit" if row is ROWS[0] else "kg", *row[3:]]),
    "reversed": lines(lambda row: row[::-1]),
    "whole floats": CLEAN.replace(",1,", ",1.0,"),
    "synonyms": CLEAN.replace(HEAD, "Param,City,Period,Min (EUR),Most likely,max_value\n"),
    "numbered": CLEAN.replace("low,peak,high", "p1,p2,p3"),
    "header again": CLEAN.replace("demand", "More\n" + HEAD + "demand"),
    "unfilled": CLEAN.replace("demand", "trip,low,high,,,\ntrip,a,b,,,\nrate,,,,0.05,\nold,,,,7,\ndemand"),
    "brackets": "name,low,mode,high\ncost[Zürich,1],1.5,2.5,3.25\n\"cost['New York', 2]\",-.5,2,4\n"
    "demand[1],1100,1200.5,1.3e4\ncap,2,3,4",
    "one index column": 'parameter,index,low,peak,high\ncost,"Zürich,1",1.5,2.5,3.25\ncost,(New York, 2),-.5,2,4\n'
    "demand,1,1100,1200.5,13000\ncap,,2,3,4",
}


@pytest.mark.parametrize("kind", SAME)
def test_a_file_as_saved_reads_as_a_clean_one(kind, read):
    assert read(SAME[kind]) == WANTED


@pytest.mark.parametrize(("town", "page"), [("Москва", "cp1251"), ("Łódź", "cp1250"), ("東京", "cp932")])
def test_the_model_tells_the_code_page(town, page, read):
    assert read(f"{HEAD}town,{town},,1,2,3".encode(page)) == {"town": {town: (1, 2, 3)}}


def test_two_encodings_in_one_name(read):
    assert read(f"{HEAD}town,Crème brûlée,,1,2,3".encode().replace("è".encode(), b"\xe8"))["town"]


@pytest.mark.parametrize(
    ("text", "name", "index", "points"),
    [
        ("parameter,min,max\ncap,1,2", "cap", None, (1, 2)),
        ("parameter,low,peak,high\ncap,1,,2", "cap", None, (1, 2)),
        ("parameter,low,peak low,peak high,high\ncap,1,2,3,4", "cap", None, (1, 2, 3, 4)),
        ("parameter,low,peak1,peak2,high\ncap,1,2,3,4", "cap", None, (1, 2, 3, 4)),
        ("parameter,a,b,c,d\ncap,1,2,3,4", "cap", None, (1, 2, 3, 4)),
        ("parameter,optimistic,likely,pessimistic\ncap,3,2,1", "cap", None, (1, 2, 3)),
        ("parameter,mode,low,high\ntwin,AB,1,2", "twin", "AB", (1, 2)),
        ("parameter,low,high\ncap,1.125,1.250", "cap", None, (1.125, 1.25)),
        ("parameter;low;high\ncap;0,5;1,125", "cap", None, (0.5, 1.125)),
        ("parameter;low;peak;high\ncap;900,5;1.000;1.100", "cap", None, (900.5, 1000, 1100)),
        ("parameter;index;low;high\nb[2].p;0,5;1;2", "b[2].p", 0.5, (1, 2)),
        ("parameter,index 2,index 1,low,high\narc,1,2,3,4", "arc", (2, 1), (3, 4)),
        ("parameter,period,city,low,high\ncost,1,Zürich,3,4", "cost", ("Zürich", 1), (3, 4)),
        ("parameter,source,target,low,high\narc,1,2,3,4", "arc", (1, 2), (3, 4)),
        ("parameter,to,from,low,high\ncost,1,Zürich,3,4", "cost", ("Zürich", 1), (3, 4)),
        (",parameter,t,low,high\n0,demand,2,3,4", "demand", 2, (3, 4)),
    ],
)
def test_layouts(text, name, index, points, read):
    assert read(text) == {name: {index: points}}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("cots,Zürich,1,1,2,3", "no Param 'cots'. Did you mean 'cost'"),
        ("cost,Zurich,1,1,2,3", "no index 'Zurich'. Did you mean 'Zürich'"),
        ("cost,Zürich,,1,2,3", "takes 2 indices"),
        ("rate,1,,1,2,3", "takes no index"),
        ("CAP,,,1,2,3", "repeated from row 2"),
        (",1,,1,2,3", "parameter is missing"),
        ("twin,Ab,,1,2,3", "could mean"),
        ("twin,1,,1,2,3", "could mean"),
        ("demand[1],2,,1,2,3", "both in brackets and in a column"),
        ("rate,,,3,2,1", "not in rising order"),
        ("rate,,,1,2,", "'high' is empty"),
        ("rate,,,,2,3", "'low' is empty"),
        ('rate,,,"1,234",2000,3000', "thousands mark or a decimal mark"),
        ('rate,,,0.5,1,"1,234"', "thousands mark or a decimal mark"),
        ("rate,,,4%,5%,6%", "fraction"),
        ("rate,,,1,2,3,5", "past the last point"),
        ("rate;;;1;2;3", "delimiter"),
        ('rate,,,1,2,3,"open\ndemand,1,,1,2,3', "not closed"),
        ("rate,,,=1+1,2,3", "formula"),
        ("rate,,,1,2,1e999", "not finite"),
        *[(f"rate,,,{bad},2,3", "not a number") for bad in ("nan", "n/a", "(1)", "1_0", "01.02.2030", "1/2", "1²")],
    ],
)
def test_a_bad_row_is_named(row, message, read):
    with pytest.raises(FuzzyError, match=rf"e\.csv, row 3: .*{message}"):
        read(f"{HEAD}cap,,,2,3,4\n{row}\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("x,y\n1,2", "no header"),
        (HEAD, "no row with numbers"),
        ("parameter;low;high\ncap;1.200;1.300", "thousands mark"),
        ("parameter,low,min,high\ncap,1,2,3", "all mean 'low'"),
        ("parameter,low,erwartet,high\ncap,1,2,3", "among the points"),
        ("parameter,low (%),high (%)\ncap,1,2", "relative"),
        ("parameter,to,from,low,high\narc,1,2,3,4", "swapped"),
        ("index,low,high\n1,1,2", "no column names the parameter"),
        (CLEAN.replace("rich", "rich\0"), "damaged"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "damaged|no header"),
        (b"PK\3\4 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
    ],
)
def test_a_bad_file_is_named(content, message, read):
    with pytest.raises(FuzzyError, match=rf"e\.csv.*({message})"):
        read(content)


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        with pytest.raises(FuzzyError, match="Cannot read"):
            Estimates(path)


def test_numbers_that_are_not_read_get_a_warning(read):
    with pytest.warns(FuzzyWarning, match="row 2: a peak with no low and high"):
        assert read(HEAD + "cap,,,,9,") == {}
    with pytest.warns(FuzzyWarning, match="'erwartet' is not read"):
        read("parameter,low,high,erwartet\ncap,1,3,2")


def test_one_param_takes_its_own_rows(tmp_path):
    (tmp_path / "e.csv").write_text(CLEAN, encoding="utf-8")
    m, estimates = model(), Estimates(tmp_path / "e.csv")
    assert estimates.parameters == ["cost", "demand", "cap"]
    assert estimates.for_param(m.cost) == WANTED["cost"]
    assert estimates.where(m.cost, ("New York", 2)).endswith("e.csv, row 3")
    with pytest.raises(FuzzyError, match="no row for 'rate'"):
        estimates.for_param(m.rate)


def test_workbooks(book):
    assert matched(book()) == WANTED
    assert matched(book(text=ROWS)) == WANTED
    assert matched(book(edit=lambda xml: xml.replace('ref="A1:F5"', 'ref="A1:B2"'))) == WANTED
    assert matched(book(about=[["Read me"]], one=[["Title"], [], *ROWS[:3]], two=[ROWS[0], *ROWS[3:]])) == WANTED
    assert matched(book(lambda sheet: sheet.merge_cells("A2:A3"))) == WANTED
    by_sheet = book(cap=[["low", "high"], [1, 2]], demand=[["t", "low", "high"], [2, 3, 4]])
    assert matched(by_sheet) == {"cap": {None: (1, 2)}, "demand": {2: (3, 4)}}
    dated = book(data=[ROWS[0], ["town", datetime.date(2030, 1, 1), None, 1, 2, 3]])
    assert matched(dated) == {"town": {"2030-01-01": (1, 2, 3)}}


def test_sheets_that_clash_or_are_passed_over(book):
    with pytest.raises(FuzzyError, match=r"sheet 'two', row 2: .* repeated from .*sheet 'one', row 2"):
        matched(book(one=ROWS, two=ROWS))
    with pytest.warns(FuzzyWarning, match="'two' is hidden"):
        assert matched(book(lambda sheet: setattr(sheet, "sheet_state", "hidden"), one=ROWS, two=ROWS)) == WANTED


def test_formulas_need_a_saved_result(book):
    def saved(value):
        return book(lambda sheet: sheet.cell(5, 4, "=1+1"), lambda xml: re.sub("</f><v ?(/>|></v>)", value, xml))

    assert matched(saved("</f><v>2</v>")) == WANTED
    for value in ("</f>", "</f><v/>", "</f><v>0</v>"):
        with pytest.raises(FuzzyError, match="row 5: a formula has no saved result"):
            matched(saved(value))


@pytest.mark.parametrize(
    ("value", "message"), [(datetime.date(2030, 1, 2), "date"), (True, "not a"), ("#N/A", "not a")]
)
def test_cells_that_are_not_numbers(value, message, book):
    with pytest.raises(FuzzyError, match=f"row 5: .*{message}"):
        matched(book(lambda sheet: sheet.cell(5, 4, value)))


def test_a_percent_format_is_a_fraction_only_around_the_models_value(book):
    def percent(sheet):
        sheet["B2"].number_format = sheet["C2"].number_format = "0%"

    top = ["parameter", "low", "high"]
    assert matched(book(percent, data=[top, ["rate", 0.04, 0.06]])) == {"rate": {None: (0.04, 0.06)}}
    with pytest.raises(FuzzyError, match="row 2: '90%'"):
        matched(book(percent, data=[top, ["cap", 0.9, 1.1]]))


@pytest.mark.parametrize("edit", [lambda xml: xml[:-30], lambda xml: "<!DOCTYPE a>" + xml, lambda xml: ""])
def test_damaged_workbooks(edit, book):
    with pytest.raises(FuzzyError, match="damaged"):
        matched(book(edit=edit))


def test_limits(tmp_path, book, read, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(grid.MAX_FILE_BYTES + 1)
    with pytest.raises(FuzzyError, match="limit of 100 MB"):
        Estimates(tmp_path / "big.csv")
    with pytest.raises(FuzzyError, match="limit of 1,048,576 rows"):
        read(CLEAN + "\n" * grid.MAX_ROWS)
    monkeypatch.setattr(grid, "MAX_UNPACKED_BYTES", 10**6)
    with pytest.raises(FuzzyError, match="limit of 1 MB once unpacked"):
        Estimates(book(edit=lambda xml: xml + " " * 200_000))


def test_a_workbook_names_its_missing_package(book, monkeypatch):
    path = book()
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(FuzzyError, match="pip install openpyxl"):
        Estimates(path)


def test_csv_needs_no_extra(tmp_path):
    (tmp_path / "e.csv").write_text(CLEAN, encoding="utf-8")
    code = (
        "import sys; sys.modules.update(pandas=None, openpyxl=None)\n"
        "from pyomo_fuzzy._sheets.estimates import Estimates, is_table\n"
        "assert not is_table({}) and Estimates('e.csv').parameters"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
