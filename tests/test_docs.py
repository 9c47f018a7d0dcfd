"""Every example of the manual is run, in a scratch folder that holds a copy of examples/.

`python` blocks share one namespace a page, and `pycon` blocks are doctests in it. In a `console` block each
`$` line goes to bash, and must exit with 0, or with N after `# exits N`; the lines shown under it must be
found in its output, in order, with `...` standing for anything. `sh` blocks set up or build the project,
which a test cannot do from inside it: their make targets must exist.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from verify.ledger import CLAIMS
from verify.ledger.slips import SLIPS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def run_console(block):
    commands = COMMAND.findall(block)
    assert commands
    for line, shown in commands:
        done = subprocess.run(
            ["bash", "-c", line], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        status = re.search(r"# exits (\d)$", line)
        assert done.returncode == (int(status[1]) if status else 0), (line, done.stdout)
        rest = " ".join(done.stdout.split())
        for piece in re.split(r"\.\.\.|\n", shown):
            if piece := " ".join(piece.split()):
                assert piece in rest, (line, piece, done.stdout)
                rest = rest.partition(piece)[2]


def run_doctest(block, namespace, page):
    test = doctest.DocTestParser().get_doctest(block, {}, page.name, str(page), 0)
    test.globs = namespace
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    outcome = runner.run(test, clear_globs=False)
    assert outcome.attempted and not outcome.failed


@each_page
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for program in ("coqc", "node", "Rscript"):
        needed = re.search(
            r"^\$ .*" + ("--formal" if program == "coqc" else program), page.read_text("utf-8"), re.M
        )
        if needed and not shutil.which(program) and not os.environ.get("CI"):
            pytest.skip(f"{program} is not installed")
    namespace = {"__name__": "__main__"}
    targets = set(re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), re.MULTILINE))
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(block, namespace)
        elif language == "pycon":
            run_doctest(block, namespace, page)
        elif language == "console":
            run_console(block)
        elif language == "sh":
            assert set(re.findall(r"\bmake (\w+)", block)) <= targets
            assert not re.search(r"^gaffke", block, re.MULTILINE), "a command belongs in a console block"
        else:
            assert language in ("text", "json")


@each_page
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([\w./-]+\.\w+|[\w./-]+/|(?=#))(?:#([^)]*))?\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], (
                file
            )


def test_the_contents_list_every_page():
    contents = ROOT / "docs/README.md"
    pages = {page.relative_to(contents.parent) for page in contents.parent.rglob("*.md") if page != contents}
    assert [page for page in pages if f"({page})" not in contents.read_text(encoding="utf-8")] == []


def test_the_readme_is_short():
    assert len(PAGES[0].read_text(encoding="utf-8")) < 5600


def test_the_findings_page_lists_every_finding():
    page = (ROOT / "docs/findings.md").read_text(encoding="utf-8")
    findings = {claim.id: claim.finding.kind for claim in CLAIMS.values() if claim.finding}
    assert set(re.findall(r"`(text:[\w-]+)`", page)) == set(findings)
    assert set(re.findall(r"`(slip:[\w-]+)`", page)) == {slip.id for slip in SLIPS}
    for kind, count in Counter(findings.values()).items():
        assert f"| `{kind}` | {count} |" in page
