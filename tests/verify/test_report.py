"""The page, drawn from a stored report of schema 1 and opened in headless Chromium."""

import json
import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from verify.report import render
from verify.report.mathtext import as_html
from verify.report.plaintext import as_text

STORED = Path(__file__).with_name("report-schema-1.json")
HOSTILE = (
    "<img src=x onerror=\"document.title='run'\"></script> &amp; $\\text{<b>x</b>} \\href{javascript:1}{y}$"
)


@pytest.fixture(scope="module")
def report():
    return json.loads(STORED.read_text())


@pytest.fixture(scope="module")
def html(report):
    return render(report)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@pytest.fixture
def open_page(browser, tmp_path):
    """Opens a page offline. Afterwards, it must have asked for nothing and raised nothing."""
    context = browser.new_context(offline=True)
    surprises = []

    def opener(content, width=1280, height=800, anchor=""):
        (file := tmp_path / "report.html").write_text(content, encoding="utf-8")
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.on("pageerror", lambda error: surprises.append(error))
        page.on("request", lambda r: r.url.startswith((file.as_uri(), "data:")) or surprises.append(r.url))
        page.goto(file.as_uri() + anchor)
        return page

    yield opener
    context.close()
    assert surprises == []


def visible_ids(page):
    return page.locator("article:visible").evaluate_all("claims => claims.map(claim => claim.id)")


@pytest.mark.parametrize(("width", "height"), [(1280, 800), (375, 740)])
def test_the_first_screen_answers_and_nothing_overflows(open_page, html, width, height):
    page = open_page(html, width, height)
    for selector in (".answer", ".counts", "#findings h3"):
        box = page.locator(selector).first.bounding_box()
        assert box["y"] + box["height"] < height
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    page.wait_for_timeout(100)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_everything_in_the_report_is_on_the_page(open_page, html, report):
    page = open_page(html)
    checks = [check for claim in report["claims"] for check in claim["checks"]]
    assert visible_ids(page) == [claim["id"] for claim in report["claims"]]
    assert page.locator(".check").count() == len(checks)
    for key, selector in (("steps", ".steps li"), ("tables", "table"), ("figures", "img")):
        assert page.locator(selector).count() == sum(len(c["evidence"].get(key, [])) for c in checks) > 0
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.locator(".statement math").first.bounding_box()["width"] > 0
    assert page.evaluate("[...document.links].every(a => document.getElementById(a.hash.slice(1)))")
    assert f"seed {report['seed']}" in page.inner_text("#run")
    assert page.pdf().startswith(b"%PDF")


def test_filters_and_links(open_page, html, report):
    page = open_page(html)
    page.select_option("[name=grade]", "reproduced")
    reproduced = [c["id"] for c in report["claims"] if any(k["grade"] == "reproduced" for k in c["checks"])]
    assert visible_ids(page) == reproduced != []
    page.select_option("[name=grade]", "")
    page.select_option("[name=verdict]", "query")
    assert visible_ids(page) == [c["id"] for c in report["claims"] if c["verdict"] == "query"] != []
    page.click("#findings .erratum a")
    assert page.locator("article:target").get_attribute("data-verdict") == "erratum"
    assert page.locator("article:target").is_visible()
    linked = open_page(html, anchor="#lem:ad-dominance")
    assert 0 <= linked.locator("article:target").bounding_box()["y"] < 200


def test_a_failure_leads_the_page_and_its_text_stays_text(open_page, report):
    claim = report["claims"][0]
    evidence = {"counterexample": {HOSTILE: HOSTILE, "list": [HOSTILE]}, "steps": [HOSTILE]}
    check = claim["checks"][0] | {
        "outcome": "failed",
        "name": HOSTILE,
        "reason": HOSTILE,
        "evidence": evidence,
    }
    broken = claim | {"verdict": "fails", "title": HOSTILE, "statement": HOSTILE, "replay": HOSTILE}
    page = open_page(render(report | {"claims": [broken | {"checks": [check], "id": '"><img src=x>'}]}))
    assert "did not come out clean" in page.inner_text(".answer")
    assert page.locator("#trouble .values dd").first.inner_text() == HOSTILE
    assert page.locator("img, math b, math [href]").count() == 0
    assert page.title().startswith("Verification")


def test_sources_queries_theorems_and_passages_are_shown_as_text(open_page, report):
    claim = report["claims"][0]
    asked = [
        {"sentence": s, "engine": "Z3", "given": [HOSTILE], "goal": f"{s} goal"} for s in ("two", "more")
    ]
    check = claim["checks"][0] | {
        "source": "proofs/file.py:function",
        "evidence": {"steps": ["one (Z3).", "two (Z3)."]},
        "obligations": asked,
    }
    formal = dict.fromkeys(("theorem", "statement", "in_words", "leaves", "source"), HOSTILE) | {"axioms": []}
    passage = dict.fromkeys(("file", "label", "text", "detail"), HOSTILE) | {
        "line": 7,
        "claim": claim["id"],
        "state": "refuted",
        "counterexample": {HOSTILE: HOSTILE},
        "used_by": [],
        "findings": [],
    }
    claim = claim | {"checks": [check], "formal": formal, "passages": [passage], "given": ["eq:SPvalid"]}
    coq = {"version": "8", "problems": [HOSTILE], "safeguards": [], "values": [], "definitions": HOSTILE}
    reading = {"verdict": "refuted", "passages": [passage]}
    page = open_page(render(report | {"claims": [claim], "coq": coq, "reading": reading}))
    line = " ".join(page.inner_text("article .top p").split())
    assert "proved in Coq, with a part left out, given eq:SPvalid; in the source: refuted" in line
    assert page.inner_text(".source") == "proofs/file.py:function"
    steps = page.locator(".steps li").all_text_contents()
    assert ["goal" in step for step in steps] == [False, True, True] and "two goal" in steps[1]
    assert page.inner_text(".formal pre") == page.inner_text("#reading code") == HOSTILE
    assert page.locator("img, article b b").count() == 0 and page.title().startswith("Verification")


def test_a_later_schema_is_refused(report):
    with pytest.raises(ValueError, match="schema 2"):
        render(report | {"schema": 2})


def test_mathematics_in_text():
    assert as_text(r"if $\alpha \le \frac{1}{2}$") == "if \N{GREEK SMALL LETTER ALPHA} ≤ (1/2)"
    assert as_text(r"$z_{1-p} \ge x^{n+1} \bar K$") == "z_(1-p) ≥ x^(n+1) K\N{COMBINING OVERLINE}"
    assert as_text(r"$\frac{n}{n+1} x \binom nk$") == "(n/(n+1)) x C(n, k)"
    assert as_text(r"$\overline{K}_n \le K_n$") == "K\N{COMBINING OVERLINE}_n ≤ K_n"
    assert "<mo>&lt;</mo>" in as_html("$a < b$")
    assert as_html("a < b for $5") == "a &lt; b for $5"
