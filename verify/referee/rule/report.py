"""What refereeing a rule found, as data, as JSON and as text."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from proofs.oracle.laws import Law
from verify.referee.faults import Fault, abridge, fault_lines, listed
from verify.referee.rule.survey import Example, Survey
from verify.referee.rule.witness import Witness

MOST_STATES_SHOWN = 16
SINGLE_PRECISION = 1 + Fraction(1, 10**6)


@dataclass(frozen=True)
class Approach:
    """A level and its rejection probability under `laws`, in doubles."""

    laws: tuple[Law, ...]
    alpha: float
    probability: float


def _laws_json(laws: Sequence[Law]) -> list[list[list[str]]]:
    return [[[str(atom), str(mass)] for atom, mass in law] for law in laws]


def _approach_json(approach: Approach | None) -> dict[str, Any] | None:
    return None if approach is None else {**asdict(approach), "laws": _laws_json(approach.laws)}


def _exact(number: Fraction) -> str:
    return str(number) if number.denominator == 1 else f"{number} = {float(number):.6g}"


def _atom(atom: Fraction) -> str:
    return str(atom) if len(str(atom)) <= 15 else repr(float(atom))


def _witness_lines(witness: Witness) -> list[str]:
    lines = [f"Refuted: P(p <= {witness.alpha}) = {_exact(witness.probability)}, above the level by "]
    lines[0] += f"{float(witness.probability - witness.alpha):.3g}."
    if witness.probability < witness.alpha * SINGLE_PRECISION:
        lines += ["If the rule works in single precision, or stops a solver early, raise rtol to match."]
    lines += listed(
        "Take independent e-values, each of mean at most 1:",
        (
            f"E{i} = " + ", ".join(f"{_atom(atom)} with probability {mass}" for atom, mass in law)
            for i, law in enumerate(witness.laws, 1)
        ),
    )
    rejected = [
        f"p({', '.join(map(_atom, point))}) = {value!r}, with probability {mass}"
        for point, mass, value in witness.rejected
    ]
    if len(rejected) > MOST_STATES_SHOWN:
        rejected[MOST_STATES_SHOWN:] = [
            f"and {len(rejected) - MOST_STATES_SHOWN} more, listed in the JSON report"
        ]
    return lines + listed(f"The rule is at most {_exact(witness.alpha)} at:", rejected)


def _approach_text(approach: Approach) -> str:
    atoms = ", ".join("{" + ", ".join(abridge(float(atom)) for atom, _ in law) + "}" for law in approach.laws)
    return f"P(p <= {approach.alpha:.6g}) = {approach.probability:.6g} under the laws on {atoms}"


def _call(point: list[float], value: float) -> str:
    return f"p({abridge(point)[1:-1]}) = {value:.12g}"


def _pair_text(example: Example | None, pairs: int) -> str:
    if example is None:
        return f"no break seen in {pairs:,} pairs"
    return "broken: " + " but ".join(map(_call, example["points"], example["values"]))


def _survey_lines(survey: Survey) -> list[str]:
    if not survey.points:
        return []
    rows = [f"{'inputs':<14}{'below':>8}{'equal':>8}{'above':>8}"]
    rows += ["{inputs:<14}{below:>8,}{equal:>8,}{above:>8,}".format(**region) for region in survey.regions]
    for side, example in (("below", survey.below), ("above", survey.above)):
        if example:
            rows.append(f"{side}: {_call(example['point'], example['value'])}, K_n = {example['k']:.12g}")
    lines = listed(f"Against K_n, at {survey.points:,} points:", rows)
    if survey.pairs:
        lines += ["", f"Monotonicity: {_pair_text(survey.not_monotone, survey.pairs)}"]
        lines += [f"Symmetry: {_pair_text(survey.not_symmetric, survey.pairs)}"]
    return lines


@dataclass(frozen=True)
class RuleReport:
    """The result of `check_rule`. It is true, as `passed` is, only if nothing was found wrong."""

    n: int
    seed: int
    witness: Witness | None
    faults: tuple[Fault, ...]
    remarks: tuple[Fault, ...]
    closest: Approach | None
    within_rounding: Approach | None
    survey: Survey
    laws_tried: int
    evaluations: int
    seconds: float
    out_of_time: bool

    @property
    def verdict(self) -> str:
        if self.witness:
            return "refuted"
        return "undecided" if self.faults or not self.laws_tried else "no violation found"

    @property
    def passed(self) -> bool:
        return self.verdict == "no violation found"

    def __bool__(self) -> bool:
        return self.passed

    def to_json(self) -> dict[str, Any]:
        witness = self.witness
        return {
            "schema": 1,
            "verdict": self.verdict,
            "n": self.n,
            "seed": self.seed,
            "alpha": str(witness.alpha) if witness else None,
            "probability": str(witness.probability) if witness else None,
            "laws": _laws_json(witness.laws) if witness else None,
            "rejected": [
                {"point": list(map(str, point)), "probability": str(mass), "value": value}
                for point, mass, value in (witness.rejected if witness else ())
            ],
            "faults": list(map(asdict, self.faults)),
            "remarks": list(map(asdict, self.remarks)),
            "closest": _approach_json(self.closest),
            "within_rounding": _approach_json(self.within_rounding),
            "survey": asdict(self.survey),
            "effort": {
                "laws": self.laws_tried,
                "evaluations": self.evaluations,
                "seconds": round(self.seconds, 2),
                "out_of_time": self.out_of_time,
            },
        }

    def __str__(self) -> str:
        if self.witness:
            lines = _witness_lines(self.witness)
        elif self.passed:
            lines = [f"No violation found at n = {self.n}. A search is not a proof of validity."]
        elif self.faults:
            lines = ["Undecided: the code did not behave as a function into [0, 1]."]
        else:
            lines = ["Undecided: the time ran out before any law was tried."]
        lines += fault_lines("rule", self.faults)
        if self.closest:
            share = self.closest.probability / self.closest.alpha
            lines += listed(f"Closest approach, {share:.4%} of the level:", [_approach_text(self.closest)])
        if self.within_rounding:
            heading = (
                "Overspent by less than rounding could explain (an atol of 0 counts this as a violation):"
            )
            lines += listed(heading, [_approach_text(self.within_rounding)])
        lines += _survey_lines(self.survey)
        lines += listed("Remarks:", (f"the rule {remark}" for remark in self.remarks))
        cut = ", cut short by the time limit" if self.out_of_time else ""
        effort = f"{self.laws_tried:,} laws, {self.evaluations:,} evaluations, {self.seconds:.1f} s"
        return "\n".join([*lines, "", f"Effort: {effort}, seed {self.seed}{cut}."])
