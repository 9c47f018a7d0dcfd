import pytest

from verify.paper.experiments import runs
from verify.paper.experiments.figures import FIGURES, against_table_3
from verify.paper.experiments.tables import LAYOUTS, read_table
from verify.paper.latex.source import open_source
from verify.paper.latex.structure import Document


def table(layout, order=None, label=True):
    """The ledger's transcription, set as a table whose header is on line 4."""
    lines = [layout.columns, *layout.rows.values()]
    body = "\\\\\n".join(" & ".join(line[i] for i in order or range(len(line))) for line in lines)
    caption = f"\\label{{{layout.label}}}" * label
    return f"\\begin{{table}}{caption}\\begin{{tabular}}{{c}}\\hline\n{body}\n\\end{{tabular}}\\end{{table}}"


def unsettled(passages):
    return [(p["line"], p["state"]) for p in passages if p["state"] != "confirmed"]


@pytest.mark.parametrize(("layout", "entries"), [*zip(LAYOUTS, (42, 24, 60), strict=True)])
def test_every_entry_is_confirmed_in_any_order_of_columns(present, layout, entries):
    for text in (table(layout), table(layout, range(len(layout.columns))[::-1], label=False)):
        assert [passage["state"] for passage in present(text)] == ["confirmed"] * entries


@pytest.mark.parametrize(
    ("index", "old", "new", "expected"),
    [
        (0, "8.98", "8.99", [(6, "refuted")]),
        (0, "19.17/8.98", r"$\mathbf{19.17}\,/\,8.98$", []),
        (0, "19.17/8.98", "8.98/19.17", [(6, "refuted")] * 2),
        (0, "19.17/8.98", "see text", [(6, "changed")]),
        (0, "shape 4", "shape 5", [(7, "refuted")]),
        (0, "shape 0.25", r"shape $\frac14$", []),
        (0, "Pareto", "Weibull", [(11, "changed")]),
        (1, "0.5135", "0.5136", [(10, "refuted")]),
        (2, "0.2024", "0.2034", [(5, "refuted")]),
        (2, "0.1224", "0.1225", [(9, "changed")]),
        (2, "0.967", "0.867", [(5, "refuted")]),
        (2, "0.964", "0.965", [(14, "refuted")]),
        (2, "(2,5) & 1000 & 250", "(2,5) & 1000 & 1000", [(12, "refuted")]),
        (2, "Beta(2,5) & 100 ", "Beta(2,5) & 200 ", [(11, "refuted")]),
    ],
)
def test_an_altered_entry(present, index, old, new, expected):
    assert old in table(LAYOUTS[index])
    assert unsettled(present(table(LAYOUTS[index]).replace(old, new))) == expected


def test_a_table_from_other_samples_is_changed_and_not_false(present):
    layout = LAYOUTS[1]
    nudged = {
        name: (n, *("/".join(f"{float(x) + 0.001:.4f}" for x in cell.split("/")) for cell in cells))
        for name, (n, *cells) in layout.rows.items()
    }
    assert [p["state"] for p in present(table(layout._replace(rows=nudged)))] == ["changed"] * 24


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("power:least_ratio", "1.30", "1.31"),
        ("power:greatest_sympol_size", "0.85", "0.86"),
        ("power:matched_gap", "0.8", "0.9"),
        ("widths:least_gaffke_coverage", "0.940", "0.840"),
        ("widths:greatest_ebe_coverage", "1.000", "1.001"),
        ("widths:greatest_ratio", "4.40", "4.20"),
        ("count:intervals", "26250", "26251"),
    ],
)
def test_a_quoted_figure(name, right, wrong):
    assert (FIGURES[name](right).state, FIGURES[name](wrong).state) == ("confirmed", "refuted")


@pytest.mark.parametrize(
    ("name", "possible", "impossible"),
    [
        ("widths:least_gaffke_coverage", "0.936", "0.944"),
        ("widths:greatest_ebe_coverage", "1.000", "0.999"),
        ("widths:least_ratio", "1.178", "1.19"),
    ],
)
def test_a_quoted_range_must_fit_the_table(name, possible, impossible):
    assert against_table_3(name, possible) is None
    assert against_table_3(name, impossible).state == "refuted"


@pytest.mark.parametrize(
    ("old", "new"), [("(2,5) & 100 ", "(2,5) & 101 "), ("i(0.5) & 100 ", "i(1.5) & 100 ")]
)
def test_a_row_outside_the_grid_is_false_only_while_the_text_states_that_grid(write, old, new):
    (found,) = Document(open_source(write(table(LAYOUTS[2]).replace(old, new)))).tables
    for grid_stands, state in ((True, "refuted"), (False, "changed")):
        with runs.started({"widths"}):
            passages = read_table(found, LAYOUTS[2], grid_stands)
        assert [p.ruling.state for p in passages if p.kind == "table"] == [state]


def test_a_figure_from_unknown_samples_is_never_confirmed():
    figure = FIGURES["grid:difference_at_100"]
    assert (figure("0.0105").state, figure("-0.0105").state) == ("unchanged", "refuted")


def test_an_experiment_that_is_not_awaited_leaves_no_process(monkeypatch):
    monkeypatch.setattr(runs, "_results", {})
    with runs.started(["power"]):
        process = runs._running["power"]
    assert process.poll() is not None
