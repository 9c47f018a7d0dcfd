"""The quick checks notice a relative fault of 1e-9 in any public result, and no public name escapes them."""

import dataclasses
import inspect
import math
import os
import subprocess
import sys
from functools import cache, reduce
from types import ModuleType

import numpy as np
import pytest

import gaffke
from gaffke._engine.interpreter import interpret
from gaffke._engine.kernels import Entry, writes
from proofs.evidence import Refuted, Undecided, require
from verify.checks.library import comparison
from verify.checks.library.comparison import Comparison, Target, agrees_with_oracle, library
from verify.claims import Check, Claim, Control
from verify.ledger.comparisons import comparators
from verify.ledger.library import CLAIMS, SECTION
from verify.outcome import run_check
from verify.verdicts import build_report
from verify.workers import Task, run_tasks

FACTORS = [1 + 1e-9, 1 - 1e-9]
RECORDS = {
    "ConfidenceInterval",
    "certified.Enclosure",
    "MeanTestResult.alternative",
    "certified.EnclosedTestResult.alternative",
    "comparators.INGREDIENTS",
}
"""Names that compute nothing."""


def public_names(module=gaffke, prefix=""):
    for name in module.__all__:
        value = getattr(module, name)
        if isinstance(value, ModuleType):
            yield from public_names(value, f"{name}.")
        elif inspect.isclass(value) and not issubclass(value, tuple):
            members = {*dir(value), *getattr(value, "__annotations__", ())}
            yield from (
                f"{prefix}{name}.{member}" for member in sorted(members) if not member.startswith("_")
            )
        else:
            yield prefix + name


COMPUTING = [name for name in public_names() if name not in RECORDS]
COMPARATORS = [name for name in COMPUTING if name.startswith("comparators.")]
NAMES = [name for name in COMPUTING if name not in COMPARATORS]


def owner_of(name):
    *path, last = name.split(".")
    return reduce(getattr, path, gaffke), last


def times(value, factor):
    if isinstance(value, tuple):
        return tuple.__new__(type(value), (part * factor for part in value))
    if dataclasses.is_dataclass(value):
        return dataclasses.replace(value, pvalue=times(value.pvalue, factor))
    return value * factor


def inject(monkeypatch, name, factor, when=lambda *args, **kwargs: True):
    """Scale what `name` returns, if `when` says so of its result and arguments."""
    owner, last = owner_of(name)
    if not hasattr(owner, last):
        owner, field, last = gaffke.certified if "certified" in name else gaffke, last, "mean_test"

        def spoil(result, factor):
            return dataclasses.replace(result, **{field: times(getattr(result, field), factor)})
    else:
        spoil = times
    original = getattr(owner, last)

    def faulty(*args, **kwargs):
        result = original(*args, **kwargs)
        return spoil(result, factor) if when(result, *args, **kwargs) else result

    monkeypatch.setattr(owner, last, faulty)


@cache
def comparisons_of(check_name):
    check = next(check for claim in CLAIMS for check in claim.checks if check.name == check_name)
    arguments = check.arguments("quick")
    return list(arguments.pop("comparisons")(np.random.default_rng(0), **arguments))


@pytest.fixture
def refutation(monkeypatch):
    """Runs the quick checks up to the first refutation. The oracle's values are kept from test to test."""
    monkeypatch.setattr(comparison.Call, "result", property(comparison.Call.result.func))

    def run(about):
        for check in (check for claim in CLAIMS for check in claim.checks):
            try:
                if check.function is not agrees_with_oracle:
                    if "certified" in about and "interpreted" not in check.name:
                        check.function(seed=0, **check.arguments("quick"))
                elif "certified" not in about and check.name != "interpreted":
                    for one in comparisons_of(check.name):
                        if f".{about.split('.')[-1]}" in one.call.spelled(briefly=True):
                            one.signed_errors()
            except Refuted as refuted:
                return refuted
        return None

    return run


@pytest.mark.parametrize("factor", FACTORS)
@pytest.mark.parametrize("name", NAMES)
def test_no_public_name_escapes(monkeypatch, refutation, name, factor):
    inject(monkeypatch, name, factor)
    assert name.split(".")[-1] in refutation(name).counterexample["call"]


def test_nothing_public_is_left_out_of_the_list():
    assert {"bivariate.tau", "DirichletAverage.isf", "MeanTestResult.log_pvalue", "mean_interval"} <= set(
        NAMES
    )
    for module in (gaffke.bivariate, gaffke.certified):
        own = {
            name
            for name, value in vars(module).items()
            if getattr(value, "__module__", "") == module.__name__
        }
        assert {name for name in own if not name.startswith("_")} == set(module.__all__)


def method_is(method):
    return lambda result, *args, **kwargs: kwargs.get("method") == method


def comparator_verdicts():
    return (run_check(comparators.CLAIM.id, check, "quick", 0) for check in comparators.CLAIM.checks)


@pytest.mark.parametrize("factor", FACTORS)
@pytest.mark.parametrize("name", [*COMPARATORS, "hedged", "star", "berry-esseen"])
def test_no_comparator_escapes(monkeypatch, name, factor):
    if name in COMPARATORS:
        inject(monkeypatch, name, factor)
    else:
        inject(monkeypatch, "mean_interval", factor, method_is(name))
    # A fault can also cancel a control's own, which would fail the check without noticing anything.
    assert any(result.outcome == "failed" and result.control == "not run" for result in comparator_verdicts())


def evalues_shaped(rows, sizes):
    return lambda p, e, axis=0, log=False, **__: (
        axis == 1 and not log and len(e) in rows and len(e[0]) in sizes
    )


def counts_where(condition):
    return lambda _, law, *args: condition(law._counts)


def size_within(low, high):
    return lambda result, x, *args, **kwargs: np.ndim(x) == 1 and low <= len(x) <= high


CORNERS = {
    "deep tails": ("combine_evalues", lambda p, *_, **__: np.all((p > 0) & (p < 1e-200))),
    "logs below underflow": ("combine_evalues", lambda p, *_, **__: np.all(p < -800)),
    "large tails": ("DirichletAverage.sf", lambda p, *_: np.all((p > 0.9) & (p < 1))),
    "tiny levels": ("mean_interval", lambda _, *args, tails=(1, 1), **__: 0 < tails[0] < 1e-20),
    "huge counts": (
        "mean_test",
        lambda _, *args, counts=None, **__: counts is not None and np.sum(counts) > 1e12,
    ),
    "batches": ("mean_interval", lambda _, x, *args, **__: np.ndim(x) == 2),
    "two-sided": ("mean_test", lambda result, *_, **__: result.alternative == "two-sided"),
    "many short rows": ("combine_evalues", evalues_shaped(range(256, 10**6), range(193))),
    "few short rows": ("combine_evalues", evalues_shaped(range(256), range(193))),
    "long rows": ("combine_evalues", evalues_shaped(range(10**6), range(193, 10**6))),
    "single precision": ("mean_interval", lambda _, x, *args, **__: np.asarray(x).dtype == np.float32),
    "missing values": ("mean_interval", lambda _, *args, nan_policy="", **__: nan_policy == "omit"),
    "masked values": ("combine_evalues", lambda _, e, **__: np.ma.is_masked(e)),
    "counts for each row": ("mean_interval", lambda _, *args, counts=None, **__: np.ndim(counts) > 1),
    "vast bounds": ("mean_interval", lambda _, *args, bounds, **__: 4e307 < bounds[1] < math.inf),
    "arrays of levels": ("DirichletAverage.isf", lambda _, law, q: np.size(q) > 2),
    "real counts": ("DirichletAverage.ppf", counts_where(lambda counts: (counts % 1).any())),
    "a total below 1": ("DirichletAverage.pdf", counts_where(lambda counts: counts.sum() < 1)),
    "faces": ("combine_evalues_randomized", lambda _, e, faces=False, **__: faces),
    **{
        f"{name} {method}": (name, method_is(method))
        for name in ("combine_evalues", "mean_interval")
        for method in ("admissible", "sympol", "kl-inf", "product")
        if (name, method) != ("mean_interval", "product")
    },
    **{
        f"{name} from n = {low}": (name, size_within(low, high))
        for name in ("combine_evalues", "mean_test", "mean_interval")
        for low, high in [(1, 1), (50, 200), (201, 1000), (1001, 249_999), (10**6, math.inf)]
    },
}


@pytest.mark.parametrize("factor", FACTORS)
@pytest.mark.parametrize("corner", CORNERS)
def test_a_fault_in_one_corner_is_found(monkeypatch, refutation, corner, factor):
    name, when = CORNERS[corner]
    inject(monkeypatch, name, factor, when)
    found = refutation(name).counterexample
    assert found["returned"] / found["oracle"] == pytest.approx(factor, rel=2e-10)


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_a_fault_in_the_interpreter_alone_is_found(monkeypatch, claim):
    gaffke.execution.compile_all()
    for instance in Entry.instances:
        faulty = interpret(instance.function)

        def spoiled(*arguments, faulty=faulty, kinds=instance.signature):
            result = faulty(*arguments)
            written = [a for a, kind in zip(arguments, kinds, strict=True) if kind in (writes(1), writes(2))]
            written[0] *= 1 + 1e-9
            return result

        monkeypatch.setattr(instance, "_interpreted", spoiled)
    check = next(check for check in claim.checks if "interpreted" in check.name)
    result = run_check(claim.id, check, "quick", 0)
    assert (result.outcome, result.control) == ("failed", "not run")


def test_a_fault_gives_the_verdict_fails_with_a_counterexample(monkeypatch):
    inject(monkeypatch, "bivariate.tau", 1 - 1e-9)
    claim = next(claim for claim in CLAIMS if claim.id == "lib:closed-forms")
    results = {(claim.id, 0): run_check(claim.id, claim.checks[0], "quick", 0)}
    (entry,) = build_report([SECTION], results, "quick", 0)["claims"]
    assert entry["verdict"] == "fails"
    assert entry["checks"][0]["evidence"]["counterexample"]["call"].startswith("gaffke.bivariate.tau([[0.0]")


@pytest.mark.parametrize("wrong", [math.nan, math.inf, [0.5, 0.5], None, ZeroDivisionError("no")])
def test_what_is_not_the_number_is_refuted(monkeypatch, wrong):
    def k2(x, y):
        if isinstance(wrong, Exception):
            raise wrong
        return wrong

    monkeypatch.setattr(gaffke.bivariate, "k2", k2)
    with pytest.raises(Refuted):
        Comparison(library.bivariate.k2(1, 2), Target(0.5, 1e-12), "a pair").signed_errors()


def test_a_coarse_oracle_or_no_comparison_decides_nothing():
    with pytest.raises(Undecided):
        Comparison(library.bivariate.k2(1, 2), Target(0.5, 1e-12, 1e-11), "a pair").signed_errors()
    with pytest.raises(Undecided):
        agrees_with_oracle(lambda rng: [], seed=0)


def test_numba_disable_jit_refutes_nothing():
    program = """
from verify.ledger.library import CLAIMS
from verify.outcome import run_check
print(run_check(CLAIMS[0].id, CLAIMS[0].checks[0], "quick", 0).outcome)
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    assert subprocess.check_output([sys.executable, "-c", program], env=environment).split() == [b"passed"]


@pytest.mark.skipif(sys.platform != "linux", reason="the check reaches the workers by fork")
def test_a_workers_history_does_not_choose_how_the_library_runs():
    def mode(wrong=False):
        require(not wrong, "the control")
        return {"mode": Entry.mode}

    check = Check("mode", "tested", "", mode, Control("", wrong=True))
    claims, settings = {"a": Claim("a", "", "", "", (check,))}, {"seed": 0, "jobs": 1, "timeout": 600}
    ((_, result),) = run_tasks(claims, [Task("a", 0)], effort="quick", **settings)
    assert result.evidence == {"mode": "compiled"}
