import gzip
import io
import os
import tarfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.paper import BadSource
from verify.paper.latex import source
from verify.paper.latex.source import Source, open_source
from verify.paper.latex.structure import Document
from verify.paper.pieces import pieces_of

MAIN = "\\documentclass{article}\\begin{document}\n$a$\n\\input{parts/one}\n$c$\\end{document} $z$"


def formulas(path):
    found = Document(open_source(path)).formulas
    return [(f.span.file, f.span.line, "".join(lexeme.text for lexeme in f.lexemes)) for f in found]


def archive(path, members):
    with tarfile.open(path, "w:gz") as packed:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, tuple):
                member.type, member.linkname = tarfile.SYMTYPE, content[0]
                content = ""
            member.size = len(content)
            packed.addfile(member, io.BytesIO(content.encode()))
    return path


def test_a_file_a_folder_and_an_archive_read_alike(tmp_path):
    files = {
        "main.tex": MAIN,
        "parts/one.tex": "% $x$\r\n\r\n$b$",
        "figure.tex": "\\documentclass{standalone}",
    }
    (tmp_path / "paper/parts").mkdir(parents=True)
    for name, text in files.items():
        (tmp_path / "paper" / name).write_bytes(text.encode())
    expected = [("main.tex", 2, "a"), ("parts/one.tex", 3, "b"), ("main.tex", 4, "c")]
    for path in (tmp_path / "paper/main.tex", tmp_path / "paper", archive(tmp_path / "p.tar.gz", files)):
        assert formulas(path) == expected


def test_one_compressed_file_in_latin_1(tmp_path):
    (tmp_path / "paper.gz").write_bytes(gzip.compress("caf\xe9 $x$".encode("latin-1")))
    assert formulas(tmp_path / "paper.gz") == [("paper", 1, "x")]


@pytest.mark.parametrize(
    ("preamble", "body", "symbols"),
    [
        (r"\newcommand{\two}[2]{#2+#1}", r"$\two{a}b$", "b+a"),
        (r"\newcommand\opt[2][y]{#1-#2}", r"$\opt{x}\opt[u]{v}$", "y-xu-v"),
        (r"\def\pair#1#2{(#1,#2)}\def\outer#1{\pair{#1}{#1}}", r"$\outer z$", "(z,z)"),
        (r"\let\old\le\renewcommand{\le}{\ge}", r"$a\le b\old c$", "a>=b<=c"),
        (r"\newcommand\x{a}\providecommand\x{b}", r"{\def\x{c}}$\x$", "a"),
        (
            r"\DeclareMathOperator{\V}{Var}\DeclarePairedDelimiter\abs{\lvert}{\rvert}",
            r"$\V\abs*{x}$",
            "Var|x|",
        ),
        (r"\newenvironment{show}{\begin{equation}}{\end{equation}}", r"\begin{show}q\end{show}", "q"),
        (r"\newif\iflong\longtrue", r"\iflong $a$\else $b$\fi\iffalse $c$\fi", "a"),
        ("", "\\begin{comment}$a${\\end{comment}\\verb|$b{|\\url{%}$c$", "c"),
        (r"\newcommand\K{\ensuremath{k}}", r"\K", "k"),
    ],
)
def test_the_source_s_own_macros_are_expanded(write, preamble, body, symbols):
    assert formulas(write(body, preamble)) == [("draft.tex", 3, symbols)]


def test_a_style_beside_the_source_gives_its_plain_definitions(write, tmp_path):
    (tmp_path / "own.sty").write_text(r"\def\loop{\loop}\loop \newcommand{\x}{y} \renewcommand\section{$s$}")
    assert formulas(write(r"\section{A} $\x$", r"\usepackage{amsmath,own}")) == [("draft.tex", 3, "y")]


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("$\\frac{a}{b$\n", "line 3: unbalanced braces"),
        ("text\n}", "line 4: unbalanced braces"),
        ("\\begin{proof}\n$x$", "line 3: unbalanced LaTeX"),
        ("one\n$x", "line 4: unbalanced LaTeX"),
        (r"\def\a{\a}\a", r"\\a expands for ever"),
        (r"\def\a#1{\a{#1#1}}\a x", r"\\a expands for ever"),
        ("{" * 100 + "}" * 100, "nested more than 60 deep"),
        (r"\begin{a}" * 100 + r"\end{a}" * 100, "nested more than 60 deep"),
        (r"\input{draft}", "includes itself"),
        (r"\input{absent}", "no file 'absent'"),
        (r"\iffalse", r"has no \\fi"),
        ("x" * 1_000_001, "more than 1,000,000 bytes"),
        ("1 " * 5001, "more than 5,000 formulas"),
        ("$" + "x" * 10_001 + "$", "more than 10,000 characters"),
        ("\0", "not LaTeX"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_latex_gets_one_line(write, body, complaint):
    with pytest.raises(BadSource, match=complaint) as refusal:
        formulas(write(body))
    assert "\n" not in str(refusal.value)


def test_nothing_outside_the_source_is_read(write, tmp_path):
    outside = tmp_path / "outside.tex"
    outside.write_text("$s$")
    for name in ("../outside", outside):
        with pytest.raises(BadSource, match="outside the source"):
            formulas(write(f"\\input{{{name}}}", name="paper/main.tex"))
    (tmp_path / "paper/link.tex").symlink_to(outside)
    write("\\input{link}", name="paper/main.tex")
    for path in (tmp_path / "paper", tmp_path / "paper/main.tex"):
        with pytest.raises(BadSource, match="link to something outside"):
            formulas(path)
    with pytest.raises(BadSource, match="no file 'parts/one'"):
        formulas(archive(tmp_path / "a.tar.gz", {"main.tex": MAIN, "parts/one.tex": (str(outside),)}))
    with pytest.raises(BadSource, match="lies outside it"):
        formulas(archive(tmp_path / "b.tar.gz", {"main.tex": MAIN, "../one.tex": ""}))


def test_what_is_no_source_is_refused(tmp_path, monkeypatch):
    whole = archive(tmp_path / "whole.tar.gz", {"a.tex": MAIN, "b.tex": MAIN})
    (tmp_path / "cut.tar.gz").write_bytes(whole.read_bytes()[:60])
    (tmp_path / "empty").mkdir()
    os.mkfifo(tmp_path / "pipe.tex")
    complaints = {
        "whole.tar.gz": "several documents",
        "cut.tar.gz": "damaged",
        "empty": "no .tex file",
        "pipe.tex": "not a file or a folder",
        "absent.tex": "cannot read",
    }
    for name, complaint in complaints.items():
        with pytest.raises(BadSource, match=complaint):
            open_source(tmp_path / name)
    monkeypatch.setattr(source, "MAX_ARCHIVE", 5000)
    with pytest.raises(BadSource, match="more than 5,000 bytes"):
        open_source(whole)


FRAGMENTS = r"""{ } $ $$ \[ \] \( \) [ ] & \\ % # #1 x 1 0.5 , = ^ _ \x \def \let \newcommand \label \ref
\cite \input \iffalse \else \fi \begin \end {theorem} {align} {tabular} {cases} {document} \begin{theorem}
\end{theorem} \begin{align} \end{align} \begin{tabular}{c} \end{tabular} \ensuremath \text \frac
\newenvironment \usepackage \ é ²"""


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([*FRAGMENTS.split(), " ", "\n"]), max_size=14))
def test_any_text_is_read_or_refused(fragments):
    text = "".join(fragments)
    try:
        found = Source("a.tex", {"a.tex": text.encode()}.get)
        found.load("a.tex")
        pieces = pieces_of(Document(found), set())
    except BadSource as refusal:
        assert "\n" not in str(refusal)
    else:
        assert all(1 <= piece.span.line <= piece.span.last_line <= text.count("\n") + 1 for piece in pieces)
