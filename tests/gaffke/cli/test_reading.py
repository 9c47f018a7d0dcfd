import io
import json
import sys
import zipfile
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

from gaffke.cli import main
from gaffke.cli.console import UsageError
from gaffke.cli.reading import source, workbook
from gaffke.cli.reading.request import Request
from gaffke.cli.reading.sample import Domain, read_data

ANY = Domain(-1e9, 1e9, "is outside the bounds")
CLEAN = "site,score\nZürich,0.25\nOslo,1\nZürich,0.5\n"
GROUPS = {"Zürich": [0.25, 0.5], "Oslo": [1]}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def reader(content, domain=ANY, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_data(str(path), Request(**options), domain)

    return reader


def groups(data):
    return {sample.group: sample.values.tolist() for sample in data.samples}


def book(*sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for number, rows in enumerate(sheets, start=1):
        sheet = made.create_sheet(f"Sheet {number}")
        for row in rows:
            sheet.append(row)
    made.save(buffer := io.BytesIO())
    return buffer.getvalue()


SHEET = [["site", "score"], ["Zürich", 0.25], ["Oslo", 1], ["Zürich", 0.5]]
SAVED = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "crcrlf": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": CLEAN.replace("0.25", '"0,25"').replace("0.5", '"0,5"'),
    "sep line": "sep=;\n" + EUROPEAN,
    "sep line after a mark": ("sep=:\r\n" + CLEAN.replace(",", ":")).encode("utf-8-sig"),
    "title": "Scores\n" + CLEAN,
    "padded title": "Scores,\n,\n" + CLEAN,
    "title with a comma": "Scores, 2024\n\n" + CLEAN,
    "title with commas": "Scores, March, 2024\n" + CLEAN,
    "title over semicolons": "Scores, 2024\n" + EUROPEAN,
    "comment": "# exported 2024-01-01\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("Oslo", "\n,\n  \nOslo") + "\n\n",
    "names in capitals": CLEAN.replace("site,score", " SITE , Score "),
    "spaces": CLEAN.replace(",", " , "),
    "spaces before quotes": 'score, site\n0.25, "Zürich"\n1, Oslo\n0.5, Zürich\n',
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "trailing commas below the header": CLEAN.replace("5\n", "5,\n"),
    "a NUL after a text": CLEAN.replace("Zürich", "Zürich\0", 1),
    "decomposed accent": CLEAN.replace("Zürich", "Zu\u0308rich", 1),
    "line break in a cell": 'site,score,note\nZürich,0.25,"a\nb,0.7,c"\nOslo,1,\nZürich,0.5\n',
    "xlsx": book(SHEET),
    "xlsx with a title and notes": book([["Read me"]], [["Scores"], [], *SHEET[:2], [], *SHEET[2:]]),
    "xlsx with text numbers": book([[None, a, str(b)] for a, b in SHEET]),
    "parquet": pd.read_csv(io.StringIO(CLEAN)).set_axis([5, 9, 7]).to_parquet(),
    "parquet with categories": pd.read_csv(io.StringIO(CLEAN), dtype={"site": "category"}).to_parquet(),
    "parquet with decimals": pd.read_csv(io.StringIO(CLEAN), converters={"score": Decimal}).to_parquet(),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(read, name):
    data = read(SAVED[name], column="score", by="site")
    assert (groups(data), data.skipped) == (GROUPS, 0)
    assert groups(read(SAVED[name])) == {None: [0.25, 1, 0.5]}


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("0.25\n1\n", {}, [0.25, 1]),
        ("7", {}, [7]),
        ("0,25\n1\n", {}, [0.25, 1]),
        ("0,25\n0,5\n", {}, [0.25, 0.5]),
        ("score\n1,25\n2,5\n", {}, [1.25, 2.5]),
        ("Scores, March 2024\nscore\n1,25\n2,5\n", {}, [1.25, 2.5]),
        ("Survey results\nscore\n3\n4\n", {}, [3, 4]),
        ("1,25\n2,5\n", {"decimal": "comma"}, [1.25, 2.5]),
        ("1,25\n2,5\n", {"delimiter": ",", "column": "2"}, [25, 5]),
        ("a,b\n1,25\n2,5\n", {"column": "b"}, [25, 5]),
        ("x\n1,234\n", {"decimal": "point"}, [1234]),
        ("x\n1,234\n", {"decimal": "comma"}, [1.234]),
        ("x\n1,234\n0,5\n", {}, [1.234, 0.5]),
        ("x\n1,234\n1,000.5\n", {}, [1234, 1000.5]),
        ("x\n1.234,5\n2\n", {}, [1234.5, 2]),
        ("x\n1.234\n2\n", {}, [1.234, 2]),
        ("a;x\nu;1.234\nv;0,5\n", {}, [1234, 0.5]),
        ("x\n1\u00a0234,5\n\u22122\n+1E-2\n", {}, [1234.5, -2, 0.01]),
        ('x\n"$1,200.50"\n-$3\n', {}, [1200.5, -3]),
        ("x\n($3.50)\n2-\n1\n", {}, [-3.5, -2, 1]),
        ("loss,x\nPartial,1\nPartial,2\nTotal,9\n", {}, [1, 2, 9]),
        ("x\nTRUE\nfalse\n", {}, [1, 0]),
        ("x\nNA\n1\n-99\n", {"missing": ["na", "-99"]}, [1]),
        ("id,2023,2024\na,1,2\n", {"column": "2024"}, [2]),
        ("id,1\na,3\n", {"header_row": 1}, [3]),
        ("a,0.5\nb,\nc,1\n", {}, [0.5, 1]),
        ("x\n0.1234567890123456789\n", {}, [0.1234567890123456789]),
    ],
)
def test_numbers(read, text, options, values):
    assert groups(read(text, **options)) == {None: values}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("x\n1,234\n2,500\n", {}, "row 2, column 'x': '1,234' is ambiguous.*--decimal"),
        ("a;x\nu;1.234\nv;7\n", {}, "'1.234' is ambiguous.*--decimal"),
        ("1,25\n2,5\n", {}, "ambiguous.*--decimal comma.*--delimiter"),
        ("a;x\nu;0.5\nv;0,5\n", {}, "mixes decimal marks: row 2.*row 3"),
        ("x\n0.5\n", {"decimal": "comma"}, "row 2.*not a number with --decimal comma"),
        ("a,b\n1,2\n", {}, r"several columns hold numbers \('a', 'b'\).*--column"),
        ("a,b\n1,2\n", {"column": "c"}, "'c' is none of its columns: 'a', 'b'"),
        ("a,a\n1,2\n", {"column": "a"}, "several columns are named 'a'.*1 or 2"),
        ("a,b\n1,2\n", {"column": "a", "counts": "a"}, "different columns"),
        ("x\n1\n\nseven\n2\n", {}, "row 4, column 'x': 'seven' is not a number"),
        ("x\nseven\n2\n", {}, "row 2, column 'x': 'seven'"),
        ("my score\nn/a\n2\n", {}, "row 2.*'n/a' is not a number; --missing"),
        ("a,x\nu,seven\nv,2\n", {}, "row 2, column 'x': 'seven'"),
        ("nan\n2\n", {}, "row 1: 'nan'"),
        ("x\n1\n45%\n", {}, "row 3.*percent"),
        ("x\n$1\n€2\n", {}, "mixes currencies: row 2.*row 3"),
        (CLEAN + "Total,1.75\n,\n", {}, "row 5, 'Total', sums up"),
        pytest.param(book([*SHEET, [], ["Average:", 0.58]]), {}, "row 6, 'Average:'", id="average"),
        ("x\n1e999\n", {}, "too large"),
        ("Scores\n\na,x\nu,1\n\nv,2e9\n", {}, "row 6, column 'x': '2e9' is outside the bounds"),
        ("a,x\nu,1\nv,0,5\nw,1\n", {}, "row 3 has 3 cells"),
        pytest.param("x,a\n" + "1,u\n" * 2000 + '1,"v\n1,w\n', {}, "line 2002 has unbalanced", id="quote"),
        ("x,k\n1,2\n1,0.2\n", {"counts": "k"}, "row 3, column 'k': '0.2' is not a count"),
        ("x,k\n1,0\n", {"counts": "k"}, "no observations"),
        ("", {}, "empty"),
        (" \n\n", {}, "empty"),
        ("x\n", {}, "no observations"),
        ("x", {}, "no observations"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "binary"),
        (b"\0" * 100, {}, "binary"),
        (b"PK\x03\x04 cut short", {}, "not a readable xlsx"),
        (b"PAR1\x15\x04 cut short", {}, "cannot be read"),
        (CLEAN, {"encoding": "klingon"}, "not a known text encoding"),
        (CLEAN, {"encoding": "ascii"}, "not valid ascii"),
        (CLEAN, {"sheet": "a"}, "--sheet does not apply"),
        pytest.param("1" * 2**21, {}, "longer than the limit", id="long line"),
        pytest.param(book(SHEET, SHEET), {}, "several sheets.*--sheet", id="sheets"),
        pytest.param(book([*SHEET, ["Oslo", "#DIV/0!"]]), {}, "row 5.*'#DIV/0!'", id="error cell"),
        pytest.param(book([["x"], ["0.25"], ["0,5"]]), {}, "mixes decimal marks", id="two marks in text"),
        pytest.param(pd.DataFrame({"x": [[1], [2]]}).to_parquet(), {}, "cannot be read", id="nested"),
    ],
)
def test_refusals_name_their_cause(read, content, options, message):
    with pytest.raises(UsageError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    "content",
    [
        "a,x\nu,1\nv,\n,\nw, \nz,2\n\n",
        "x\n1\n\n\n2\n\n",
        book([["a", "x"], ["u", 1], ["v"], [], ["w", " "], ["z", 2]]),
        pd.DataFrame({"x": [1, None, None, 2]}).to_parquet(),
    ],
    ids=["table", "column", "xlsx", "parquet"],
)
def test_empty_cells_are_counted_and_empty_rows_are_not(read, content):
    data = read(content)
    assert (groups(data), data.skipped) == ({None: [1, 2]}, 2)


def test_group_names_stay_text(read):
    data = read("g,x\n01,1\n1,2\n,3\nNA,4\ngone,\n", by="g")
    assert groups(data) == {"01": [1], "1": [2], "": [3], "NA": [4]}
    assert data.notes == ["Left out for want of observations: 'gone'."]


def test_a_guessed_code_page_is_said_and_can_be_set(read):
    content = "g,x\nМосква,1\n".encode("cp1251")  # noqa: RUF001
    assert "--encoding" in read(content, by="g").notes[0]
    assert groups(read(content, by="g", encoding="cp1251")) == {"Москва": [1]}


def test_a_sheet_is_chosen_by_name(read):
    assert groups(read(book(SHEET, [["x"], [7]]), sheet="sheet 2")) == {None: [7]}


def test_standard_input(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(EUROPEAN.encode("utf-16"))))
    assert main(["interval", "-", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["results"][0]["mean"] == 1.75 / 3


def test_size_limits_are_checked_before_reading(tmp_path, read, monkeypatch):
    sparse = tmp_path / "huge.csv"
    with sparse.open("wb") as file:
        file.truncate(source.MOST_BYTES + 1)
    with pytest.raises(UsageError, match="limit of 4 GiB"):
        read_data(str(sparse), Request(), ANY)
    content = book(SHEET)
    unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    monkeypatch.setattr(workbook, "MOST_WORKBOOK_BYTES", unpacked - 1)
    with pytest.raises(UsageError, match="unpacks to more than"):
        read(content)


def test_a_damaged_first_value_is_not_taken_for_a_header_in_silence(read):
    assert groups(read("\uff10\uff0e\uff15\n0.25\n")) == {None: [0.5, 0.25]}
    for cell in ("#DIV/0!", "#NAME?", "#REF!", "Err:502"):
        with pytest.raises(UsageError, match=r"row 1: .* is not a number"):
            read(f"{cell}\n0.25\n")
    with pytest.raises(UsageError, match=r"row 2: .* is not a number"):
        read("0.25\n10\u00b2\n")
    assert read("about 0.5\n0.25\n").notes == ["Row 1 was taken as the header; --header-row chooses another."]
    assert read("score\n0.25\n").notes == read("Q1\n0.25\n", column="Q1").notes == []


@pytest.mark.parametrize("labels", [1, 3, 255, 256, 700])
def test_groups_keep_their_rows_in_order_across_chunks_and_blocks(read, monkeypatch, labels):
    monkeypatch.setattr("gaffke.cli.reading.groups.BLOCK_ROWS", 97)
    monkeypatch.setattr("gaffke.cli.reading.text.ARROW_BLOCK", 4096)
    rows = [(f"g{i * 11 % labels}", "" if i % 13 == 5 else i / 8, i % 4 + 1) for i in range(3000)]
    content = "site,score,items\n" + "".join("{},{},{}\n".format(*row) for row in rows)
    expected = {}
    for site, score, items in rows:
        expected.setdefault(site, []).extend([] if score == "" else [(score, items)])
    samples = read(content, by="site", counts="items").samples
    assert [(s.group, list(zip(s.values, s.counts, strict=True))) for s in samples] == list(expected.items())


def test_a_space_that_does_not_break_splits_no_group(read):
    content = "site,score\nOld\u00a0Town,0.25\nOld Town,1\nOld\u202fTown,0.5\n"
    assert groups(read(content, by="site")) == {"Old Town": [0.25, 1, 0.5]}
