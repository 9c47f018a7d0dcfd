"""The library's three comparators, held to their authors' programs and to plain transcriptions.

Each check multiplies what the library returns by 1 + `fault`, so that its control can show how small a
fault it notices.
"""

import json
import math
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import mpmath
import numpy as np

import gaffke
from proofs.evidence import Evidence, require
from verify.checks.comparisons import couplings, transcriptions
from verify.checks.comparisons.laws import WIDTH_LAWS

TOLERANCE = 1e-10
_CELLS = 9999
_HEDGED_TUNINGS = {"c=0.5": (0.5, math.inf), "c=0.75": (0.75, math.inf), "cap=1": (1.0, 1.0)}


def published() -> dict[str, Any]:
    return json.loads(files(__package__).joinpath("published.json").read_text(encoding="utf-8"))


class Comparison:
    """Requires values to agree with their references, and counts them."""

    def __init__(self, fault: float) -> None:
        self.fault, self.cases = fault, 0

    def __call__(
        self, computed: Any, reference: Any, what: str, tolerance: float = TOLERANCE, **where: Any
    ) -> None:
        for ours, theirs in zip(np.ravel(computed) * (1 + self.fault), np.ravel(reference), strict=True):
            theirs = math.inf if theirs is None else float(theirs)
            error = 0.0 if ours == theirs else abs(theirs / ours - 1) if ours else math.inf
            require(error <= tolerance, f"{what} differs", library=ours, reference=theirs, **where)
            self.cases += 1


def _samples(sizes: Sequence[int], seed: int) -> list[tuple[np.ndarray, float]]:
    """Fresh samples, each with a confidence level."""
    levels = (0.95, 0.8, 0.999)
    return [
        (law.draw(seed, n, 1)[0], levels[(i + j) % 3])
        for i, law in enumerate(WIDTH_LAWS)
        for j, n in enumerate(sizes)
    ]


def _sides(x: np.ndarray, low: float, high: float) -> list[tuple[list[Any], Any]]:
    """Each end as a lower bound: the upper one belongs to the reflected sample."""
    exact = [mpmath.mpf(value) for value in x.tolist()]
    return [(exact, mpmath.mpf(low)), ([1 - value for value in exact], 1 - mpmath.mpf(high))]


def _hedged(x: Any, level: float, key: str) -> np.ndarray:
    if key == "c=0.5":
        return np.array(gaffke.mean_interval(x, level, method="hedged"))
    truncation, max_bet = _HEDGED_TUNINGS[key]
    return np.array(gaffke.comparators.hedged_interval(x, level, truncation=truncation, max_bet=max_bet))


@mpmath.workdps(30)
def hedged(sizes: Sequence[int], seed: int, fault: float = 0.0) -> Evidence:
    """The published grid points, and a change of sign in the transcription across each end."""
    rounded = roots = 0
    for x, level in _samples(sizes, seed):
        target = -mpmath.log((1 - mpmath.mpf(level)) / 2)
        for key, tuning in _HEDGED_TUNINGS.items():
            for data, end in _sides(x, *_hedged(x, level, key) * (1 + fault)):
                # The reflection costs the upper end an absolute rounding error.
                gap = end * TOLERANCE + 1e-15
                below, above = (
                    transcriptions.hedged_log_capital(data, max(m, 0), target, *tuning)
                    for m in (end - gap, end + gap)
                )
                right = above < target and (end == 0 or below > target)
                require(
                    right, "an end is not where the capital meets its target", x=x, level=level, tuning=key
                )
                roots += 1
    for sample in published()["samples"]:
        for key, grids in sample["hedged"].items():
            low, high = _hedged(sample["x"], 0.95, key)
            for name, reference in grids.items():
                cells = int(name.removeprefix("G="))
                ours = [math.floor(low * cells) / cells, math.ceil(high * cells) / cells]
                require(
                    ours == reference, "a published interval differs", sample=sample["name"], library=ours
                )
                rounded += 2
    return {
        "summary": (
            f"{roots} ends are roots of the transcription to a relative {TOLERANCE:g}, and {rounded} round "
            "to the published program's grid points."
        ),
        "cases": roots + rounded,
    }


def _rounding_noise(data: list[Any], m: Any, target: Any, form: str) -> float:
    """How far the roundings of one round after another can move STaR's final log-wealth.

    The bet is the square root of what the wealth lacks, so a path that grazes its target magnifies them.
    """
    nudge = len(data) * mpmath.mpf(2) ** -52
    plain, *nudged = (
        transcriptions.star_log_wealth(data, mean, goal, form)
        for mean, goal in ((m, target), (m * (1 + nudge), target), (m, target * (1 + nudge)))
    )
    return float(sum(abs(wealth - plain) for wealth in nudged))


def hold_star_end(x: np.ndarray, level: float, form: str, side: int, fault: float) -> bool:
    """Hold one end to the transcription, and say whether the wealth beside it was held to `TOLERANCE` too.

    An end only moves by whole cells. But the candidate beside it dies just when u falls below its final
    wealth over the target, so two calls hold that wealth to any precision.
    """
    target = -mpmath.log((1 - mpmath.mpf(level)) / 2)

    def cell(u: float) -> tuple[list[Any], int]:
        ends = gaffke.comparators.star_interval(x, level, form=form, u=(1, u) if side else (u, 1))
        data, end = _sides(x, *ends)[side]
        require(abs(end * _CELLS - round(end * _CELLS)) < 1e-11, "an end is off the grid", x=x, end=end)
        return data, round(end * _CELLS)

    data, last = cell(1.0)
    wealth = {
        j: transcriptions.star_log_wealth(data, mpmath.mpf(j) / _CELLS, target, form)
        for j in (last, last + 1)
    }
    where = {"x": x, "level": level, "form": form, "side": side}
    if last == 0:
        require(min(wealth.values()) < target, "an end of 0 has no survivor beside it", **where)
        return False
    require(wealth[last] >= target > wealth[last + 1], "an end is not beside the first survivor", **where)
    u = float(mpmath.exp(wealth[last + 1] - target)) / (1 + fault)
    if not 1e-200 < u < 1 - 1e-6:
        return False

    def flips(within: float) -> bool:
        return cell(min(u * math.exp(within), 1.0))[1] == last < cell(u * math.exp(-within))[1]

    if flips(TOLERANCE):
        return True
    noise = _rounding_noise(data, mpmath.mpf(last + 1) / _CELLS, target, form)
    reason = "the wealth of the first survivor differs"
    require(flips(TOLERANCE + noise), reason, wealth=wealth[last + 1], rounding=noise, **where)
    return False


@mpmath.workdps(30)
def star(sizes: Sequence[int], seed: int, fault: float = 0.0) -> Evidence:
    """The wealth of the transcription in all three forms, and the published grid points."""
    measured = [
        hold_star_end(x, level, form, side, fault)
        for x, level in _samples(sizes, seed)
        for form in ("authors", "driver", "printed")
        for side in (0, 1)
    ]
    compare = Comparison(fault)
    for sample in published()["samples"]:
        x = sample["x"]
        for key, reference in sample["star"].items():
            form, u = "driver" if key.startswith("driver") else "authors", float(key.partition("=")[2])
            compare(
                gaffke.comparators.star_interval(x, form=form, u=(u, u)),
                reference,
                key,
                sample=sample["name"],
            )
        compare(
            gaffke.mean_interval(x, method="star"),
            sample["star"]["U=1"],
            "the default",
            sample=sample["name"],
        )
        draws = tuple(1 - np.random.default_rng(seed).random(2))
        randomized = gaffke.mean_interval(x, method="star", rng=seed)
        compare(
            randomized,
            gaffke.comparators.star_interval(x, u=draws),
            "the randomized form",
            sample=sample["name"],
        )
    return {
        "summary": (
            f"{compare.cases} ends of published samples are the right grid points; {len(measured)} more lie "
            f"where the transcription starts to accept, and at {sum(measured)} of them the wealth agrees to "
            f"a relative {TOLERANCE:g}."
        ),
        "cases": compare.cases + len(measured),
    }


def ebe_published(stride: int, fault: float = 0.0) -> Evidence:
    """Intervals, bounds on the standard deviation and known-variance bounds from the authors' program."""
    compare, data, bound = Comparison(fault), published(), gaffke.comparators.known_variance_bound
    samples = [(s["x"], s["ebe"], s["ebe"]["interval_sup"]) for s in data["samples"]]
    samples += [(s["pattern"] * s["repeat"], s, s["interval"]) for s in data["long_samples"]]
    for x, row, interval in samples:
        compare(gaffke.mean_interval(x, method="berry-esseen"), interval, "an interval", x=x)
        compare(gaffke.comparators.sd_bounds(x, row["gamma"]), row["sd_bounds"], "a bound on sigma", x=x)
    for row in data["zero_bias_tail"][::stride]:
        compare(
            bound(row["n"], row["sigma"], row["tail"], ingredients=["zero-bias"]),
            row["t"],
            "zero-bias",
            **row,
        )
    for row in data["known_variance"][::stride]:
        point = {key: row[key] for key in ("n", "sigma", "delta")}
        # The program's own searches and quadratures are good to about 1e-8.
        compare(bound(**point, as_published=True), row["q"], "the known-variance bound", 1e-7, **point)
        for name in ("hoeffding", "bernstein", "berry-esseen", "nonuniform-berry-esseen"):
            compare(bound(**point, ingredients=[name]), row["parts"][name], name, **point)
    return {
        "summary": (
            f"{compare.cases} values agree with the published program: the least of all ingredients to a "
            f"relative 1e-07, and the rest to {TOLERANCE:g}."
        ),
        "cases": compare.cases,
    }


@mpmath.workdps(30)
def ebe_transcribed(
    explicit: Sequence[tuple[int, float, float]],
    coupled: Sequence[tuple[int, float, float, bool]],
    fault: float = 0.0,
) -> Evidence:
    """Single ingredients against their transcriptions, with the Wasserstein bounds in both readings."""
    compare, bound = Comparison(fault), gaffke.comparators.known_variance_bound
    for n, sigma, delta in explicit:
        for name, value in transcriptions.explicit_ingredients(
            n, mpmath.mpf(sigma), mpmath.mpf(delta)
        ).items():
            compare(bound(n, sigma, delta, ingredients=[name]), value, name, n=n, sigma=sigma, delta=delta)
    for n, sigma, delta, as_published in coupled:
        where: dict[str, Any] = {"n": n, "sigma": sigma, "delta": delta}
        values = couplings.wasserstein_ingredients(n, sigma, delta, as_published)
        for name, value in values.items():
            compare(bound(**where, ingredients=[name], as_published=as_published), value, name, **where)
        whole = bound(**where, as_published=True) if as_published else bound(**where)
        compare(whole, values["wasserstein-split"], "the whole bound, where the split form is least", **where)
    return {"summary": f"{compare.cases} values agree to a relative {TOLERANCE:g}.", "cases": compare.cases}
