import json
import math
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from scipy.stats import beta

import gaffke
from gaffke.cli import main


@pytest.fixture
def command(tmp_path, capsys):
    def run(content, line):
        path = tmp_path / "data.csv"
        path.write_text(content, encoding="utf-8")
        name, *options = line.split()
        status = main([name, str(path), *options])
        captured = capsys.readouterr()
        return status, captured.out, captured.err

    return run


def results(command, content, line):
    status, out, _ = command(content, line + " --json")
    assert status == 0
    return json.loads(out)["results"]


def test_a_frequency_table_gives_clopper_pearson(command):
    (result,) = results(command, "error,items\n0,52900\n1,100\n", "interval --counts items")
    assert result.pop("group") is None
    expected = {"n": 53000, "mean": 1 / 530}
    assert result == pytest.approx(
        expected | {"low": beta.ppf(0.025, 100, 52901), "high": beta.isf(0.025, 101, 52900)}, rel=1e-10, abs=0
    )


@pytest.mark.parametrize("method", ["gaffke", "admissible", "sympol", "kl-inf", "hedged", "star"])
def test_options_reach_the_library(command, method):
    line = f"interval --by g --bounds -5 5 --confidence 0.8 --alternative greater --method {method}"
    found = results(command, "g,x\nb,1\na,-2\nb,4\na,3\n", line)
    for result, (name, x) in zip(found, {"b": [1, 4], "a": [-2, 3]}.items(), strict=True):
        expected = gaffke.mean_interval(x, 0.8, bounds=(-5, 5), alternative="greater", method=method)
        assert (result["group"], result["low"], result["high"]) == (name, *expected)


@pytest.mark.parametrize("scale", [1e-200, 1e-7, 1, 1e4, 1e15, 1e300])
def test_printed_endpoints_are_rounded_outward_and_stay_close(command, scale):
    content, line = (
        "".join(f"{x * scale!r}\n" for x in (0.21, 0.5, 0.93, 0.4)),
        f"interval --bounds 0 {scale!r}",
    )
    (exact,) = results(command, content, line)
    low, high = map(float, re.search(r": (\S+) to (\S+)", command(content, line)[1]).groups())
    slack = (exact["high"] - exact["low"]) / 100
    assert exact["low"] - slack < low <= exact["low"] < exact["high"] <= high < exact["high"] + slack


def test_an_unbounded_side(command):
    (result,) = results(command, "3\n3\n", "interval --bounds 0 inf")
    assert (result["low"], result["high"]) == (pytest.approx(3 * math.sqrt(0.025)), None)
    assert "0.47 to inf" in command("3\n3\n", "interval --bounds 0 inf")[1]


def test_pvalues_round_up_and_survive_underflow(command):
    line = "test --popmean 0.5 --alternative greater"
    assert results(command, "1\n1\n1\n", line)[0]["pvalue"] == pytest.approx(1 / 8)
    assert "p = 8.71e-603" in command("1\n" * 2000, line)[1]
    assert "p = 0.3334" in command("3\n", "combine")[1]
    assert "p = 0 " in command("0.5\ninf\n", "combine")[1]
    assert results(command, "0.5\n2\n2\n", "combine")[0]["pvalue"] == pytest.approx(7 / 18)
    assert results(command, "0.5\n2\n2\n", "combine --method product")[0]["pvalue"] == pytest.approx(1 / 2)


def test_an_empty_interval_is_called_empty(command):
    assert ": empty (" in command("0\n" * 60 + "1\n" * 200, "interval --method hedged")[1]


@pytest.mark.parametrize(
    ("content", "line", "message"),
    [
        ("0.5\n", "interval --confidence 95", "as in 0.95"),
        ("0.5\n", "interval --confidence nan", "--confidence"),
        ("0.5\n", "interval --bounds 1 0", "LO below HI"),
        ("0.5\n", "interval --bounds -inf inf", "one of them finite"),
        ("0.5\n", "interval --method wald", "--method"),
        ("0.5\n", "interval --method admissible", "admissible"),
        ("0.5\n", "interval --plot out.pdf", ".png or .svg"),
        ("0.5\n", "interval --plot no/such/folder.png", "cannot write"),
        ("0.5\n", "test", "--popmean"),
        ("a,b\n1,0\n", "interval --minus b --bounds 0 inf", "--minus needs finite bounds"),
        ("a,b\n1,0\n", "test --minus b --popmean 2", "outside the bounds [-1, 1] of the difference"),
        ("a,b\n1,0\n", "interval --column a --minus a", "different columns"),
        ("0.5\n", "interval --code good", "LABEL=VALUE"),
        ("0.5\n", "interval --code good=inf", "LABEL=VALUE"),
        ("0.5\n", "interval --code a=1 --code A=0", "two values"),
        ("0.5\n", "interval --code a=1 --missing a", "cannot both"),
        ("0.5\n", "interval --skip-rows 3-2", "--skip-rows takes"),
        ("0.5\n", "interval --skip-rows 3", "past its last row"),
        ("0.5\n", "test --popmean 2", "outside --bounds"),
        ("0.5\n4\n", "interval", "row 2: '4' is outside the bounds [0, 1]"),
        ("0.5\ninf\n", "interval --bounds 0 inf", "row 2: 'inf'"),
        ("2\n-1\n", "combine", "row 2: '-1' is negative"),
        ('x\n1\n"a\nb\x1b[2J"\n', "combine", r"'a\nb\x1b[2J'"),
    ],
)
def test_bad_usage_gets_one_line_and_status_2(command, content, line, message):
    status, out, err = command(content, line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_missing_file_or_a_folder(tmp_path, capsys):
    assert [main(["interval", str(path)]) for path in (tmp_path / "absent.csv", tmp_path)] == [2, 2]
    assert [line.rsplit(": ", 1)[1] for line in capsys.readouterr().err.splitlines()] == [
        "No such file or directory",
        "Is a directory",
    ]


def test_group_names_stay_text_in_the_terminal_and_in_plots(command, tmp_path):
    names = ["[bold]a[/bold]", r"$\frac$", "<script>&", "\x1b[31mred"]
    content = "g,x\n" + "".join(f"{name},0.5\n" for name in names)
    shown = [*names[:3], r"\x1b[31mred"]
    status, out, _ = command(content, f"interval --by g --plot {tmp_path}/plot.svg")
    assert status == 0 and "per group" in out
    assert [line.split()[0] for line in out.splitlines()[2:6]] == shown
    texts = set(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert {f"{name} (n = 1)" for name in shown} <= texts
    command(content, f"test --popmean 0.2 --by g --bounds 0 inf --plot {tmp_path}/plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("package", ["gaffke", "verify"])
@pytest.mark.parametrize("option", ["--help", "--version"])
def test_help_and_version_load_no_numerical_library(package, option):
    script = f"import sys; from {package}.cli import main; main(['{option}']); print(*sys.modules)"
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert ("Example" if option == "--help" else "gaffke-verify 0.") in out
    assert not {"numpy", "numba", "pyarrow", "sympy", "matplotlib"} & set(out.split())


RUNS = "task,model,new,old\nt1,p,1,0\nt1,p,1,1\nt2,p,0,1\nt3,p,1,0\nt3,q,1,\nt4,q,0.5,0\n"


def test_a_paired_test_over_units_reaches_the_library(command):
    status, out, _ = command(RUNS, "test --column new --minus OLD --unit task --popmean -0.5 --json")
    document, x = json.loads(out), [0.5, -1, 1, 0.5]
    (result,) = document["results"]
    assert (status, result["n"], result["rows"], document["skipped"]) == (0, 4, 5, 1)
    assert (result["low"], result["high"]) == tuple(gaffke.mean_interval(x, bounds=(-1, 1)))
    assert result["pvalue"] == gaffke.mean_test(x, -0.5, bounds=(-1, 1)).pvalue
    settings = {"minus": "old", "unit": "task", "bounds": [-1, 1], "column_bounds": [0, 1]}
    assert settings.items() <= document.items()


def test_the_output_says_what_the_mean_is_of(command):
    out = command(RUNS, "interval --column new --minus old --unit task --by model --bounds 0 5")[1]
    for words in "mean of new minus old", "The mean is over units", "[-5, 5]", "Skipped 1 row with an empty":
        assert words in out


def test_the_fields_of_a_plain_run(command):
    document = json.loads(command("x\n0.5\n", "test --popmean 0.5 --json")[1])
    assert (
        " ".join(document)
        == "schema column by bounds confidence alternative method popmean results skipped notes"
    )
    assert " ".join(document["results"][0]) == "group n mean low high pvalue log_pvalue"


def test_a_message_does_not_advise_bounds_that_were_given(command):
    assert "--bounds" in command("7\n", "interval")[2]
    assert "--bounds" not in command("7\n", "interval --bounds 0 1")[2]
