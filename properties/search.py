"""Runs Hypothesis so that the outcome depends on the seed and on nothing else."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, strategies
from hypothesis.internal.conjecture.providers import HypothesisProvider

from proofs.evidence import Refuted

Case = TypeVar("Case")

SHRINK_CALLS = 400
"""Hypothesis stops shrinking by the clock. A count gives every machine the same counterexample."""


class _ShrunkEnough(BaseException):
    """Not an Exception, which Hypothesis would take for one more failure."""


@contextmanager
def _without_harvested_constants() -> Iterator[None]:
    """Hypothesis mixes in the literals of whichever local modules are loaded, and caches them on disk.

    It has no setting against that. The strategies here name their own edge cases, so nothing is lost.
    """
    hook = "_maybe_draw_constant"
    original = getattr(HypothesisProvider, hook, None)
    setattr(HypothesisProvider, hook, lambda *args, **kwargs: None)
    try:
        yield
    finally:
        setattr(HypothesisProvider, hook, original)


def search(
    examine: Callable[[Case], float | None],
    cases: strategies.SearchStrategy[Case],
    *,
    seed: int,
    examples: int,
    landmarks: Sequence[Case] = (),
) -> int:
    """Call `examine` on each landmark and on about `examples` drawn cases; count the distinct ones.

    `examine` raises `Refuted`, and may return a score that the search then tries to increase. The refutation
    that comes out is that of the simplest case found. Cases must be hashable, and none is examined twice.
    """
    scores: dict[Case, float | None] = {case: examine(case) for case in dict.fromkeys(landmarks)}
    failures: list[Refuted] = []
    calls_since_failure = 0

    def attempt(case: Any) -> None:
        nonlocal calls_since_failure
        calls_since_failure += bool(failures)
        if calls_since_failure > SHRINK_CALLS:
            raise _ShrunkEnough
        if case not in scores:
            try:
                scores[case] = examine(case)
            except Refuted as failure:
                failures.append(failure)
                raise
        if (score := scores[case]) is not None:
            hypothesis.target(score)

    # The parent is named so that neither a loaded profile nor a CI variable changes the run.
    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(Phase.generate, Phase.target, Phase.shrink),
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    try:
        with _without_harvested_constants():
            hypothesis.seed(seed)(settings(hypothesis.given(cases)(attempt)))()
    except (Refuted, _ShrunkEnough):
        # The shrinker only tries cases simpler than its best, so the last failure is the simplest.
        raise failures[-1] from None
    return len(scores)
