"""Whole documents, against the shipped record and against the record of a small paper written here."""

import json

import pytest

from mutation.paper import experiment
from verify.cli import main
from verify.ledger import CLAIMS
from verify.ledger.slips import SLIPS
from verify.paper import BadSource, read_paper, record, regenerate

PAPER = r"""Two rules, $K_2$ and \(\better\), are compared below.
\begin{lemma}[Order]\label{lem:order}
Let $x,y$ be independent draws, with $x>0$. By \eqref{eq:axis},
\begin{equation}\label{eq:order}
\better(x,y)\le K_2(x,y).
\end{equation}
\end{lemma}
On the axis one finds
\begin{equation}\label{eq:axis}
K_2(0,t)=\dfrac{2t-1}{t^2},\qquad t>1.
\end{equation}
Off it, the laws of interest satisfy
\begin{align*}
p_1p_2&\le p_1\\
&<1.
\end{align*}
Nothing here speaks of $\operatorname{cap}(B)<1$ again."""
PREAMBLE = r"\newcommand{\better}{K_2^{\mathrm{ad}}}"
ANNOTATIONS = {
    4: {"claim": "lem:ad-dominance"},
    6: {"claim": "lem:ad-dominance", "meaning": "any_pair"},
    11: {
        "claim": "thm:Kad-optimality",
        "meaning": "witness",
        "notes": ("slip:undefined-density", "text:open-interval-proof"),
    },
    15: {"meaning": "four_states"},
}


@pytest.fixture
def known(write):
    path = write(PAPER, PREAMBLE)
    waiting = dict(ANNOTATIONS)
    marked = [entry._replace(**waiting.pop(entry.line, {})) for entry in regenerate.regenerate(path, ())[0]]
    return regenerate.regenerate(path, marked)[0]


@pytest.fixture
def edited(write, known):
    """The verdict, and the line and state of each passage that needs a look."""

    def edited(old, new):
        assert old in PAPER + PREAMBLE
        document = read_paper(write(PAPER.replace(old, new), PREAMBLE.replace(old, new)), known)
        unsettled = [p for p in document["passages"] if p["state"] not in ("confirmed", "unchanged")]
        return document["verdict"], [(p["line"], p["state"]) for p in unsettled]

    return edited


def test_the_recorded_version_agrees(write, known):
    document = read_paper(write(PAPER, PREAMBLE), known)
    assert (document["schema"], document["verdict"]) == (1, "agrees")
    assert [(p["line"], p["label"], p["state"], p["method"]) for p in document["passages"]] == [
        (4, "lem:order", "unchanged", None),
        (5, None, "unchanged", None),
        (6, "eq:order", "confirmed", "solver"),
        (11, "eq:axis", "confirmed", "identity"),
        (15, None, "confirmed", "solver"),
        (19, None, "unchanged", None),
    ]


LEMMA = PAPER[PAPER.index(r"\begin{lemma}") : PAPER.index("On the axis")]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"\better", r"\improved"),
        (r"\dfrac{2t-1}{t^2}", r"1 - \left( 1-\frac1t \right)^{2}"),
        (r"K_2(0,t)=\dfrac{2t-1}{t^2}", r"t^2K_2(0,t)=2t-1"),
        (r"\better(x,y)\le K_2(x,y)", r"K_2(x,y)-\better(x,y)\geq0"),
        (r"p_1p_2&\le p_1", r"p_1-p_1r_2&\le p_1"),
        ("\n", " % a remark, with $x<0$ and a {\r\n"),
        ("\n", " "),
        ("x>0", "0<x"),
        ("eq:axis", "eq:renamed"),
        (r"\label{eq:order}", ""),
        ("[Order]", ""),
        ("On the axis one finds", "For $K_2$ and $x>0$, in 2 steps, we get"),
        ("Two rules, $K_2$ and", "The rule"),
        (PAPER, PAPER.replace(LEMMA, "") + LEMMA),
    ],
    ids=lambda text: text[:25],
)
def test_a_harmless_rewriting_still_agrees(edited, old, new):
    assert edited(old, new) == ("agrees", [])


@pytest.mark.parametrize(
    ("old", "new", "verdict", "passages"),
    [
        ("2t-1", "2t+1", "refuted", [(11, "refuted")]),
        ("\\label{eq:axis}\nK_2(0,t)=\\dfrac{2", "\nK_2(0,t)=\\dfrac{3", "refuted", [(11, "refuted")]),
        ("&<1", "&>1", "refuted", [(15, "refuted")]),
        (r"(x,y)\le", r"(x,y)\ge", "refuted", [(4, "changed"), (6, "refuted")]),
        ("&<1", "&<2", "changed", [(15, "changed")]),
        (r"\dfrac{2t-1}{t^2}", "K_2(0,t)", "changed", [(11, "changed")]),
        (r"\dfrac{2t-1}{t^2}", "(2t-1)/tt", "changed", [(11, "changed")]),
        ("independent", "uncorrelated", "changed", [(4, "changed")]),
        ("x>0", r"x\ge0", "changed", [(4, "changed"), (5, "changed")]),
        (r"\eqref{eq:axis}", r"\eqref{eq:order}", "changed", [(4, "changed")]),
        ("t>1", "t>0", "changed", [(11, "changed")]),
        ("t>1", r"t>1,\quad x>0", "changed", [(11, "new")]),
        ("(B)<1", "(B)>1", "changed", [(19, "changed")]),
        ("rules, $K_2$", "rules, $K_3$", "changed", [(3, "changed")]),
        (LEMMA, "", "changed", [(3, "missing"), (3, "missing")]),
        ("again.", r"\begin{theorem}All is well.\end{theorem}", "changed", [(19, "new")]),
        ("again.", r"$w^2=w$", "changed", [(19, "new")]),
        ("again.", r"$K_2(1/2,2)=3/4$", "refuted", [(19, "refuted")]),
        ("again.", r"\begin{tabular}{cc}a&b\\1&2\end{tabular}", "changed", [(19, "new")]),
    ],
    ids=lambda text: str(text)[:20],
)
def test_an_edit_is_reported_at_its_line(edited, old, new, verdict, passages):
    assert edited(old, new) == (verdict, passages)


def test_a_passage_that_needs_a_look_names_its_claim_and_those_that_use_it(write, known):
    (passage, *_) = read_paper(write(PAPER.replace("independent", "equal"), PREAMBLE), known)["passages"]
    direct = {claim.id for claim in CLAIMS.values() if "lem:ad-dominance" in claim.uses}
    assert passage["claim"] == "lem:ad-dominance"
    assert direct and direct <= set(passage["used_by"])


def test_a_slip_is_shown_until_the_text_beside_it_changes(write, known):
    def notes(text):
        (passage,) = [p for p in read_paper(write(text, PREAMBLE), known)["passages"] if p["findings"]]
        return passage["line"], passage["findings"], passage["slips"]

    assert notes(PAPER) == (11, ["text:open-interval-proof"], ["slip:undefined-density"])
    assert notes(PAPER.replace("Off it,", "Mended. Off it,")) == (11, ["text:open-interval-proof"], [])


def test_the_shipped_record_knows_the_ledger():
    entries = record.shipped()
    in_tables = {"text:table-3-bernoulli-coverage", "text:table-3-ebe-widths"}
    findings = {claim.id for claim in CLAIMS.values() if claim.finding} - in_tables
    assert {note for entry in entries for note in entry.notes} == findings | {slip.id for slip in SLIPS}
    assert {entry.claim for entry in entries} - {None} <= set(CLAIMS)
    assert sum(entry.marks.kind == "statement" for entry in entries) == 33
    assert record.dumps(entries) == record.PATH.read_text("utf-8")


@pytest.mark.parametrize("label", [r"\label{eq:ad-K0t}", ""])
def test_one_formula_is_found_in_the_shipped_record(present, label):
    for top, state in (("2t-1", "confirmed"), ("2t+1", "refuted")):
        (passage,) = present(rf"\begin{{equation}}{label} K_2(0,t)=\frac{{{top}}}{{t^2}}\end{{equation}}")
        assert (passage["claim"], passage["state"]) == ("thm:Kad-optimality", state)


def test_another_paper_is_refused(write):
    theorems = "".join(
        rf"\begin{{theorem}}If $n\ge{k}$ then \[w_{k}^n+v^n\ne z^n+{k}.\]\end{{theorem}}" for k in range(9)
    )
    with pytest.raises(BadSource, match=r"is not arXiv:2607\.18661"):
        read_paper(write(theorems + r"\begin{equation}\label{eq:coverage}c=1\end{equation}"))


def test_the_command(write, capsys, monkeypatch, known):
    monkeypatch.setattr(record, "shipped", lambda: known)
    assert main(["paper", str(write(PAPER, PREAMBLE))]) == 0
    assert "draft.tex:11: known query, text:open-interval-proof" in capsys.readouterr().out
    false = str(write(PAPER.replace("2t-1}{t^2},", "2t+1}{t^2},%\x1b[31m\n"), PREAMBLE))
    assert main(["paper", false]) == 1
    shown = capsys.readouterr().out
    assert "draft.tex:11: refuted formula eq:axis" in shown and "\x1b" not in shown
    assert main(["paper", false, "--json"]) == 1
    (passage,) = [p for p in json.loads(capsys.readouterr().out)["passages"] if p["counterexample"]]
    assert passage["counterexample"]["line"] == 12
    assert main(["paper", str(write("{"))]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_regenerating_carries_the_maintainers_columns_to_a_new_version(write, known, tmp_path, capsys):
    file = tmp_path / "record.tsv"
    file.write_text(record.dumps(known))
    second = write("Preface.\n" + PAPER.replace("&<1", "&<2"), PREAMBLE)
    assert read_paper(second, known)["verdict"] == "changed"
    assert regenerate.main([str(second), "--record", str(file)]) == 0
    assert "draft.tex:16: altered" in capsys.readouterr().out
    document = read_paper(second, record.loads(file.read_text()))
    assert document["verdict"] == "agrees"
    assert sum(p["state"] == "confirmed" for p in document["passages"]) == 3
    assert "independent" not in file.read_text() and "t^2" not in file.read_text()


def test_no_one_token_edit_of_the_small_paper_is_unnoticed(write, known, monkeypatch):
    monkeypatch.setattr(record, "shipped", lambda: known)
    fates = [fate for _, _, fate in experiment(write(PAPER, PREAMBLE), 100, 0)]
    assert len(fates) > 15 and set(fates) == {"refuted", "changed"}
