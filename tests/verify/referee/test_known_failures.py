"""What another project's CI uses: skipped families, allowed classes, a baseline, and JUnit."""

import json
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

from examples.rules import k
from verify.referee import check_numerics

STORED = Path(__file__).with_name("baseline-schema-1.json")


def wrong_at(n, factor):
    return lambda e: k(e) * (factor if len(e) == n else 1)


def run(code, **options):
    return check_numerics(code, kind="pvalue", **{"families": ["ordinary"], **options})


def test_a_skipped_family_is_not_asked():
    report = run(wrong_at(30, 0.5), families=["ordinary", "ties"], skip_families=["ties"])
    assert report.passed and [family.name for family in report.families] == ["ordinary"]


def test_an_allowed_class_is_reported_and_excuses_no_other():
    report = run(wrong_at(12, 1 - 1e-8), allow=["rounding"])
    assert (report.verdict, report.worst, len(report.to_json()["accepted"])) == ("conforms", "rounding", 3)
    assert "but for accepted failures" in str(report) and "3 rounding" in str(report)
    assert not run(wrong_at(12, 0.9), allow=["rounding", "conservative", "fault"])


def test_allowing_faults_does_not_pass_code_that_never_answers():
    assert not run(lambda e: 1 / 0, allow=["fault"])


def test_a_baseline_of_schema_1_accepts_what_it_lists_and_nothing_worse():
    assert run(wrong_at(12, 1.001), baseline=STORED).passed
    assert run(wrong_at(12, 1 + 1e-8), baseline=STORED).passed
    assert not run(wrong_at(12, 0.9), baseline=STORED).passed
    assert not run(wrong_at(11, 1.001), baseline=STORED).passed
    report = run(k, baseline=STORED)
    assert report.passed and len(report.mended) == 3 and "3 of the baseline's failures passed" in str(report)


def test_writing_a_baseline_keeps_what_the_run_did_not_ask(tmp_path):
    path = tmp_path / "known.json"
    assert not run(wrong_at(12, 1.001), write_baseline=path)
    assert path.read_text() == STORED.read_text()
    run(wrong_at(30, 0.5), families=["ties"], write_baseline=path)
    assert len(json.loads(path.read_text())["failures"]) == 5
    run(k, write_baseline=path)
    assert set(json.loads(path.read_text())["failures"].values()) == {"unsafe"}


def test_known_crashes_do_not_end_a_family(tmp_path):
    def code(e):
        return os._exit(1) if len(e) > 9 else k(e)

    assert run(code).families[0].skipped
    run(code, write_baseline=tmp_path / "known.json")
    assert run(code, baseline=tmp_path / "known.json").passed


def test_a_saved_report_serves_as_a_baseline_and_is_not_overwritten(tmp_path):
    path = tmp_path / "report.json"
    path.write_text(text := json.dumps(run(wrong_at(12, 0.9)).to_json()))
    assert run(wrong_at(12, 0.9), baseline=path).passed
    for options in ({"write_baseline": path}, {"baseline": path, "junit": path}):
        with pytest.raises(ValueError, match="overwrite"):
            run(k, **options)
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xff\x00\x01", "not JSON"),
        (b"[]", "lacks 'schema'"),
        (b'{"schema": 2, "failures": {}}', "has schema 2"),
        (b'{"schema": 1, "failures": {"a": ["unsafe"]}}', "choose from unsafe, fault"),
    ],
)
def test_a_bad_baseline_is_refused(tmp_path, content, message):
    (tmp_path / "known.json").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        run(k, baseline=tmp_path / "known.json")


def test_junit_has_a_case_for_each_vector_and_keeps_text_as_text(tmp_path):
    def code(e):
        if len(e) == 10:
            raise ValueError("<b>&\x00\udc80]]>")
        return k(e) * {11: 0.5, 12: 1 + 1e-8}.get(len(e), 1)

    run(code, junit=tmp_path / "junit.xml", allow=["rounding"])
    root = ElementTree.parse(tmp_path / "junit.xml").getroot()
    assert [root.get(name) for name in ("tests", "failures", "errors", "skipped")] == ["38", "3", "3", "3"]
    assert root.find(".//error").get("message") == "fault: raised ValueError: <b>&??]]>"
    assert root.find(".//failure").get("type") == "unsafe" and "e = [" in root.find(".//failure").text


def test_junit_is_not_green_when_the_run_gave_up(tmp_path):
    run(lambda e: 1 / 0, junit=tmp_path / "junit.xml", allow=["fault"])
    root = ElementTree.parse(tmp_path / "junit.xml").getroot()
    assert [root.get(name) for name in ("errors", "skipped")] == ["1", "38"]
