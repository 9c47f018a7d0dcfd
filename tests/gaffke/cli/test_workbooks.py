"""What only a workbook can hold: formulas, formats, hidden parts, and the XML of different writers."""

import datetime
import io
import re
import zipfile

import pytest
from openpyxl.worksheet.table import Table

from gaffke.cli.reading import sheet as sheets

SCORES = [["id", "x"], ["a", 0.25], ["b", 1], ["c", 0.5]]
SHEET = "xl/worksheets/sheet1.xml"


def rewritten(content, part, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, change(text) if name == part else text)
    return buffer.getvalue()


def with_values(content, *values, by_spreadsheet=False):
    """The workbook with these stored values for its formulas, in order."""
    stored = iter(values)
    content = rewritten(
        content, SHEET, lambda xml: re.sub(r"<v ?/>|<v></v>", lambda _: f"<v>{next(stored)}</v>", xml)
    )
    mark = ' fullCalcOnLoad="1"' * by_spreadsheet
    return rewritten(content, "xl/workbook.xml", lambda xml: xml.replace(mark, ""))


def figures(document):
    return [(result["group"], result["n"], pytest.approx(result["mean"])) for result in document["results"]]


@pytest.fixture(params=["small", "large"])
def size(request, monkeypatch):
    """A large sheet is cut into blocks, and only its columns in use are parsed."""
    if request.param == "large":
        monkeypatch.setattr("gaffke.cli.reading.workbook.SMALL_BYTES", 0)
        monkeypatch.setattr("gaffke.cli.reading.ooxml.XML_BLOCK", 64)


pytestmark = pytest.mark.usefixtures("size")


@pytest.mark.parametrize("place", [1, 2, 4])
def test_a_formula_without_its_value_stops_the_run_wherever_it_stands(interval, save, place):
    content = save.xlsx([*SCORES[:place], ["f", "=1/2"], *SCORES[place:]])
    for book in content, with_values(content, 0):
        assert f"row {place + 1}, column 'x' is a formula that was never calculated" in interval(book)
    assert figures(interval(with_values(content, 0.5))) == [(None, 4, 2.25 / 4)]
    assert figures(interval(with_values(content, 0, by_spreadsheet=True))) == [(None, 4, 1.75 / 4)]
    assert figures(interval(content, f"--skip-rows {place + 1}")) == [(None, 3, 1.75 / 3)]


def test_formulas_count_in_every_column_in_use_and_in_no_other(interval, save):
    content = save.xlsx([["g", "x", "y"], ['="N"', 0.5, "=B2"], ['="S"', 1, "=B3"]])
    assert figures(interval(content, "--column x")) == [(None, 2, 0.75)]
    assert "several columns" in interval(content)
    for option in "--by g", "--unit g", "--minus y", "--counts y":
        assert "never calculated" in interval(content, f"--column x {option}")


def test_a_zero_among_values_that_no_spreadsheet_calculated_gets_a_note(interval, save):
    document = interval(with_values(save.xlsx([["x"], ["=1/2"], ["=1-1"]]), 0.5, 0))
    assert figures(document) == [(None, 2, 0.25)]
    assert "may be a placeholder" in document["notes"][0]


def test_a_formula_that_gives_the_empty_text_is_an_empty_cell(interval, save):
    content = with_values(save.xlsx([*SCORES, ["d", '=""']]), "", by_spreadsheet=True)
    document = interval(rewritten(content, SHEET, lambda xml: xml.replace('r="B5"', 'r="B5" t="str"')))
    assert (figures(document), document["skipped"]) == ([(None, 3, 1.75 / 3)], 1)


@pytest.mark.parametrize(
    "formula", ["=SUM(B2:B4)", "=ROUND(AVERAGE($B$2:$B$4),0)", "=B2+B3+B4", "=STDEV.S(B2:B4)"]
)
def test_a_formula_over_its_own_column_is_a_summary_whatever_its_label(interval, save, formula):
    content = save.xlsx([*SCORES, ["d", formula]])
    for book in content, with_values(content, 1):
        assert "row 5" in interval(book) and "sums up" in interval(book)
        assert figures(interval(book, "--summary-rows skip")) == [(None, 3, 1.75 / 3)]


def test_a_formula_along_its_row_is_an_observation(interval, save):
    content = with_values(
        save.xlsx([["a", "b", "x"], [0, 1, "=AVERAGE(A2:B2)"], [1, 1, "=MAX(A2:A3)"]]), 0.5, 1
    )
    assert figures(interval(content, "--column x")) == [(None, 2, 0.75)]


def test_the_totals_row_of_a_table(interval, save):
    content = save.xlsx(
        [*SCORES, ["d", 0.7]], lambda s: s.add_table(Table(1, "T", ref="A1:B5", totalsRowCount=1))
    )
    assert "row 5" in interval(content) and "sums up" in interval(content)
    assert figures(interval(content, "--summary-rows skip")) == [(None, 3, 1.75 / 3)]
    assert figures(interval(content, "--summary-rows keep")) == [(None, 4, 2.45 / 4)]


def test_a_hidden_sheet_is_read_only_by_name(interval, save):
    def add_hidden(sheet):
        hidden = sheet.parent.create_sheet("Old")
        hidden.append([0.125])
        hidden.sheet_state = "veryHidden"

    both, alone = save.xlsx(SCORES, add_hidden), save.xlsx([["Read me"]], add_hidden)
    assert figures(interval(both)) == [(None, 3, 1.75 / 3)]
    assert "'Old' (hidden)" in interval(both)["notes"][0]
    assert "no visible sheet holds numbers; choose one with --sheet" in interval(alone)
    assert figures(interval(alone, "--sheet old")) == [(None, 1, 0.125)]


@pytest.mark.parametrize(
    ("shown", "mean", "noted"),
    [
        ("0%", 7, True),
        ("0.0%;[Red]-0.0%", 7, True),
        ('0.00"%"', 0.07, False),
        ("#,##0.00 [$€-407]", 0.07, False),
    ],
)
def test_a_percent_format_follows_the_bounds(interval, save, shown, mean, noted):
    content = save.xlsx([["x"], [0.07]], lambda sheet: setattr(sheet["A2"], "number_format", shown))
    document = interval(content, "--bounds 0 100")
    assert (document["results"][0]["mean"], bool(document["notes"])) == (mean, noted)
    assert interval(content)["results"][0]["mean"] == 0.07
    assert interval(content, "--bounds 0 100 --percent fraction")["results"][0]["mean"] == 0.07


def test_percent_cells_among_plain_ones_stop_the_run_if_the_scale_matters(interval, save):
    content = save.xlsx([["x"], [0.45], [80]], lambda sheet: setattr(sheet["A2"], "number_format", "0%"))
    assert "row 2, column 'x': '0.45' is a percentage, but row 3" in interval(content, "--bounds 0 100")
    assert figures(interval(content, "--bounds 0 100 --percent points")) == [(None, 2, 62.5)]


def test_a_date_is_a_label_and_no_number(interval, save):
    content = save.xlsx([["day", "x"], [datetime.date(2026, 1, 2), 0.5]])
    assert figures(interval(content, "--by day")) == [("2026-01-02 00:00:00", 1, 0.5)]
    assert "'2026-01-02 00:00:00' is not a number" in interval(content, "--column day --bounds 0 inf")


def test_a_merged_value_counts_once_and_a_merged_label_for_all(interval, save):
    def merge(sheet):
        sheet.merge_cells("A2:A4")
        sheet.merge_cells("C2:C3")

    content = save.xlsx([["g", "id", "x"], ["N", "a", 1], [None, "b"], [None, "c", 0], ["S", "d", 1]], merge)
    assert figures(interval(content, "--by g")) == [("N", 2, 0.5), ("S", 1, 1)]


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


WRITERS = {
    "as it is": str,
    "a namespace prefix": prefixed,
    "indented": lambda xml: re.sub(r">(<c|<row|</row|<v)", r">\n  \1", xml),
    "no addresses": lambda xml: re.sub(r' r="[A-Z]*\d+"', "", xml),
    "no row numbers": lambda xml: re.sub(r'<row r="\d+"', "<row", xml),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "the address last": lambda xml: re.sub(r'<c( r="\w+")( t="\w+")', r"<c\2\1", xml),
    "a comment": lambda xml: xml.replace('<c r="C3"', '<!-- <c r="C3"><v>0</v></c> --><c r="C3"'),
    "a wrong extent": lambda xml: re.sub(r'dimension ref="[^"]*"', 'dimension ref="A1"', xml),
    "formatted empty rows": lambda xml: xml.replace(
        "</sheetData>", '<row r="8"/><row r="9"><c r="C9"/></row></sheetData>'
    ),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_a_sheet_reads_the_same_from_every_writer(interval, save, writer):
    rows = [
        ["g", "note", "x"],
        ["a & b", ' r="C2" ', 0.25],
        ["c", "<v>9</v>", 1],
        ["c", "none"],
        ["c", "-", 0.5],
    ]
    document = interval(rewritten(save.xlsx(rows), SHEET, WRITERS[writer]), "--by g")
    assert (figures(document), document["skipped"]) == ([("a & b", 1, 0.25), ("c", 2, 0.75)], 1)


def test_shared_texts_may_be_rich_or_empty(interval, request):
    content = (request.path.parent / "files" / "merged_group_cells.xlsx").read_bytes()

    def enrich(xml):
        rich = '<si><r><t>No</t></r><r><rPr><b/></rPr><t>rth</t></r><rPh sb="0" eb="1"><t>kita</t></rPh></si>'
        return xml.replace("<si><t>N</t></si>", rich).replace("<si><t>a</t></si>", "<si/>")

    document = interval(rewritten(content, "xl/sharedStrings.xml", enrich), "--by shop --bounds 1 5")
    assert figures(document) == [("North", 3, 4), ("S", 3, 2)]


@pytest.mark.parametrize(
    "damage",
    [
        lambda xml: xml[: xml.index('<row r="4"')],
        lambda xml: xml.replace('<row r="3"', '<row r="2"'),
        lambda xml: xml.replace("<v>1</v>", "<v>one</v>"),
    ],
)
def test_a_damaged_sheet_gives_no_result(interval, save, damage):
    assert "not a readable xlsx workbook" in interval(rewritten(save.xlsx(SCORES), SHEET, damage))


def test_the_work_on_a_large_sheet_grows_with_the_columns_in_use(interval, save, monkeypatch):
    monkeypatch.setattr("gaffke.cli.reading.workbook.SMALL_BYTES", 0)
    monkeypatch.setattr("gaffke.cli.reading.workbook.END_ROWS", 5)
    monkeypatch.setattr("gaffke.cli.reading.ooxml.XML_BLOCK", 2000)
    parsed, parse = [], sheets.Sheet._cell
    monkeypatch.setattr(sheets.Sheet, "_cell", lambda *arguments: parsed.append(1) or parse(*arguments))
    content = save.xlsx([[f"c{j}" for j in range(30)], *[[i % 2] * 30 for i in range(200)]])
    assert figures(interval(content, "--column c27")) == [(None, 200, 0.5)]
    assert 200 < len(parsed) < 200 * 30 / 6
