"""Collected only if GAFFKE_PAPER is the path of the paper's first version, as one .tex file."""

import os
import re
import textwrap
from collections import Counter
from pathlib import Path

import pytest

from mutation.paper import experiment
from verify.ledger import CLAIMS
from verify.ledger.slips import SLIPS
from verify.paper import read_paper, record
from verify.paper.regenerate import regenerate

SOURCE = Path(os.environ["GAFFKE_PAPER"])


@pytest.fixture
def rewritten(tmp_path):
    def rewritten(change):
        text = SOURCE.read_text("utf-8")
        assert change(text) != text
        (tmp_path / "paper.tex").write_bytes(change(text).encode())
        return read_paper(tmp_path / "paper.tex")

    return rewritten


def test_it_agrees_and_shows_every_finding():
    document = read_paper(SOURCE)
    notes = {note for passage in document["passages"] for note in (*passage["findings"], *passage["slips"])}
    assert document["verdict"] == "agrees"
    assert notes == {claim.id for claim in CLAIMS.values() if claim.finding} | {slip.id for slip in SLIPS}
    assert Counter(passage["state"] for passage in document["passages"])["confirmed"] == 406


def test_the_record_is_that_of_this_source_and_these_meanings():
    assert regenerate(SOURCE, record.shipped()) == (list(record.shipped()), [])


def rewrap(text):
    preamble, mark, body = text.partition(r"\begin{document}")
    wrap = textwrap.TextWrapper(60, break_long_words=False, break_on_hyphens=False).fill
    return preamble + mark + "\r\n\r\n".join(map(wrap, body.split("\n\n")))


def reverse_subsections(text):
    first, *middle, last = re.split(r"(?=\\subsection)", text)
    return "".join([first, *reversed(middle), last])


@pytest.mark.parametrize(
    "change",
    [
        rewrap,
        reverse_subsections,
        lambda text: re.sub(r"\\label\{[^}]*\}", "", text),
        lambda text: text.replace(r"\Kad", r"\better").replace(r"\dfrac", r"\frac").replace(r"\qquad", " "),
    ],
)
def test_a_harmless_rewriting_agrees(rewritten, change):
    assert rewritten(change)["verdict"] == "agrees"


def test_another_design_is_false_only_above_the_old_table(rewritten):
    def states(change):
        return {p["state"] for p in rewritten(change)["passages"]} - {"confirmed", "unchanged"}

    assert states(lambda text: text.replace("$n=30$", "$n=40$")) == {"refuted"}
    assert states(
        lambda text: re.sub(r"(\.\d\d/)", r"0\1", text.replace("$n=30$", "$n=40$").replace(".79$", ".99$"))
    ) == {"changed"}


def test_no_edit_of_a_small_sample_is_unnoticed():
    assert "unnoticed" not in {fate for _, _, fate in experiment(SOURCE, 15, 1)}
