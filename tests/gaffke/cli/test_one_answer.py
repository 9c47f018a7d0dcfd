"""One table, saved in many ways, gives one answer: the one computed from the table itself."""

import bz2
import csv
import gzip
import io
import json
import lzma
import zipfile
from statistics import fmean

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import gaffke

NAMES = ["shop", "task", "after", "before"]
SCALE = dict(enumerate(["Never", "Rarely", "Sometimes", "Often", "Always"], start=1))


def accounting(x):
    return " $-   " if x == 0 else f" $({-x:,.2f})" if x < 0 else f" ${x:,.2f} "


# For each kind of value: how to draw one, its bounds, and its spellings with the options that they need.
KINDS = {
    "share": (
        st.integers(0, 1000).map(lambda k: k / 1000),
        (0, 1),
        [
            (repr, ""),
            ("{:.18e}".format, ""),
            (lambda x: f"{100 * x:.1f}%", ""),
            (lambda x: repr(x).replace(".", ","), "--decimal comma"),
        ],
    ),
    "pass": (
        st.integers(0, 1),
        (0, 1),
        [(str, ""), (["bad", "good"].__getitem__, "--code bad=0 --code good=1")]
        + [(words.split().__getitem__, "") for words in ("FALSE TRUE", "no Yes", "Fail PASS")],
    ),
    "rating": (
        st.integers(1, 5),
        (1, 5),
        [(str, ""), ("{}.0".format, ""), (lambda x: f"{x} - {SCALE[x]}", "")],
    ),
    "money": (
        st.sampled_from([0.0, 1234.5]) | st.integers(-(10**5), 10**6).map(lambda k: k / 100),
        (-1000, 10_000),
        [
            (repr, ""),
            (accounting, ""),
            (lambda x: f"{x:,.2f} €".translate({44: ".", 46: ","}), "--decimal comma"),
        ],
    ),
}
GAPS = [("", ""), ("NA", "--missing na"), ("-9999.0", "--missing -9999"), ("-9999", "--missing -9999,0")]


def zipped(content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export/data", content)
    return buffer.getvalue()


def as_text(rows, draw):
    style = {
        "delimiter": draw(st.sampled_from(",;\t|")),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n"])),
        "quoting": draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    }
    csv.writer(text := io.StringIO(), **style).writerows(rows)
    return text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))


def as_r_table(rows, draw):
    lines = [[json.dumps(name, ensure_ascii=False) for name in rows[0]]]
    lines += [
        [json.dumps(c, ensure_ascii=False) for c in (str(i), *row)] for i, row in enumerate(rows[1:], 1)
    ]
    return "\n".join(map(draw(st.sampled_from(" \t")).join, lines)).encode()


def expected(table, options):
    """Each group's values, straight from the numbers."""
    groups = {}
    for index, (shop, task, after, before) in enumerate(table):
        units = groups.setdefault(shop if "--by shop" in options else None, {})
        subtracted = before if "--minus before" in options else 0
        if after is not None and subtracted is not None:
            units.setdefault(task if "--unit task" in options else index, []).append(after - subtracted)
    return {group: list(map(fmean, units.values())) for group, units in groups.items() if units}


@settings(
    max_examples=80,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@given(data=st.data())
def test_one_table_gives_one_answer(data, interval, save):
    draw = data.draw
    value, (low, high), spellings = KINDS[draw(st.sampled_from(list(KINDS)))]
    shop, task = st.sampled_from(["N", "Zürich Süd", "Oslo, Aker"]), st.sampled_from(["t1", "t2", "t3", "t4"])
    table = draw(st.lists(st.tuples(shop, task, value, value), min_size=3, max_size=6))
    table += draw(st.lists(st.tuples(shop, task, st.none() | value, st.none() | value), max_size=6))
    question = " ".join(draw(st.sets(st.sampled_from(["--by shop", "--unit task", "--minus before"]))))
    bounds = (low - high, high - low) if "--minus" in question else (low, high)
    answer = [
        (
            group,
            len(x),
            *(pytest.approx(v, abs=1e-9) for v in (fmean(x), *gaffke.mean_interval(x, bounds=bounds))),
        )
        for group, x in expected(table, question).items()
    ]
    for way in "text", "text", "r", "xlsx", "parquet", "jsonl":
        (spell, needs), (gap, skips) = draw(st.sampled_from(spellings)), draw(st.sampled_from(GAPS))
        rows = [NAMES, *([*row[:2], *(gap if x is None else spell(x) for x in row[2:])] for row in table)]
        options = f"--column after --bounds {low} {high} {question} {needs or '--decimal point'} {skips}"
        if draw(st.booleans()):
            columns = [[row[j] for row in table if row[j] is not None] for j in (2, 3)]
            label, figure = draw(st.sampled_from([("Grand Total", sum), ("Mean", fmean), ("All", fmean)]))
            mark = "," if "comma" in needs else "."
            rows.append([label, "", *(f"{figure(x):.4f}".replace(".", mark) for x in columns)])
            options += " --summary-rows skip"
        if way in ("text", "xlsx"):
            remark = st.sampled_from([[], ['Fine, "so far".\n1,2;3\tend']])
            if draw(st.booleans()):
                rows = [[*NAMES, "remark"], *(row + draw(remark) for row in rows[1:])]
            questions = [["Which shop?", "Task ID", "How is it now?", "How was it?"]] * draw(st.booleans())
            title = [["Spring survey"], []] * draw(st.booleans())
            rows = [*title, rows[0], *questions, *rows[1:]]
        content = {"text": as_text, "r": as_r_table}.get(
            way, lambda rows, _, way=way: getattr(save, way)(rows)
        )(rows, draw)
        content = content.encode() if isinstance(content, str) else content
        pack = draw(
            st.sampled_from(
                [bytes, gzip.compress, zipped, bz2.compress, lambda b: lzma.compress(b, preset=0)]
            )
        )
        document = interval(pack(content), options)
        assert not isinstance(document, str), (document, content, options)
        found = [
            tuple(result[key] for key in ("group", "n", "mean", "low", "high"))
            for result in document["results"]
        ]
        assert found == answer, (way, rows, options)
