"""The deterministic criteria, on every rule of a finite model, against admissibility found by brute force."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import permutations
from math import prod
from typing import Literal

import numpy as np

from proofs.criteria.models import (
    Axis,
    Flags,
    Integers,
    Model,
    components,
    masks,
    model,
    rules_allowed,
    subsets,
    undominated,
)
from proofs.evidence import Evidence, Refuted, require
from proofs.oracle.laws import Law, Point

Order = Literal["point", "cone", "symmetric cone"]


def _upper_sets(m: Model, order: Order) -> Flags:
    """Row x marks the points at which lowering a rule at x forces it down too."""

    def above(y: Point, x: Point) -> bool:
        if order == "point":
            return y == x
        images = permutations(x) if order == "symmetric cone" else [x]
        return any(all(high >= low for high, low in zip(y, image, strict=True)) for image in images)

    return np.array([[above(y, x) for y in m.points] for x in m.points])


def _respecting(m: Model, rules: Integers, order: Order) -> Integers:
    low, high = np.nonzero(_upper_sets(m, order))
    return rules[(rules[:, high] <= rules[:, low]).all(axis=1)]


def _overspends(m: Model, rules: Integers, order: Order) -> Flags:
    """[rule, x, alpha]: whether the region at alpha, with x's upper set, has a capacity above alpha."""
    regions = masks(rules[:, None, :] <= m.levels[:, None])
    return m.capacity[regions[:, None, :] | masks(_upper_sets(m, order))[:, None]] > m.levels


def require_of_all(m: Model, rules: Integers, holds: Flags, reason: str) -> None:
    if not holds.all():
        raise Refuted(reason, grid=m.grid, rule=m.describe(rules[np.argmin(holds)]))


def two_point_only(axis: Axis) -> list[Law]:
    return [law for law in components(axis) if len(law) == 2]


def capacity_from_components(
    grids: Sequence[str], family: Callable[[Axis], list[Law]] = components
) -> Evidence:
    """The largest probability of a set over all nulls is its largest over products from `family`."""
    sets = nulls = 0
    for m in map(model, grids):
        over_all = m.probabilities.max(axis=1)
        over_family = (subsets(m.size) @ m.masses(family).T).max(axis=1)
        worst = int(np.argmax(abs(over_all - over_family)))
        require(
            over_all[worst] == over_family[worst],
            "the components miss the capacity of a set",
            points=[x for i, x in enumerate(m.points) if worst >> i & 1],
            over_all=m.fraction(over_all[worst]),
            over_components=m.fraction(over_family[worst]),
        )
        sets += len(over_all)
        nulls += len(m.nulls)
    return {"summary": f"The two maxima agree on all {sets:,} sets, over {nulls:,} nulls.", "sets": sets}


def validity_by_capacity(grids: Sequence[str], slack: int = 0) -> Evidence:
    """The mergers are the rules whose regions have capacity at most their level, plus `slack` units."""
    count = 0
    for m in map(model, grids):
        by_capacity = rules_allowed(m.levels, m.size, m.capacity - slack)
        require(
            np.array_equal(by_capacity, m.valid_rules),
            "the two descriptions give different rules",
            grid=m.grid,
            by_capacity=len(by_capacity),
            by_definition=len(m.valid_rules),
        )
        count += len(by_capacity)
    return {
        "summary": f"The definition and the capacities single out the same {count:,} rules.",
        "rules": count,
    }


def local_criterion(
    grids: Sequence[str], order: Order = "point", adjoined: Order | None = None, from_zero: bool = False
) -> Evidence:
    """Among rules that respect `order`, admissibility is equivalent to the criterion with `adjoined` sets.

    With `from_zero`, the criterion lets alpha be any level below F(x), and not only those from t on.
    """
    count = admissible = 0
    for m in map(model, grids):
        rules = _respecting(m, m.valid_rules, order)
        below = m.levels < rules[:, :, None]
        blocked = _overspends(m, rules, adjoined or order) & below
        from_t_on = np.logical_or.accumulate(blocked[:, :, ::-1], axis=2)[:, :, ::-1]
        criterion = ((from_t_on[:, :, :1] if from_zero else from_t_on) | ~below).all(axis=(1, 2))
        minimal = undominated(rules)
        require_of_all(m, rules, criterion == minimal, "the criterion and admissibility differ")
        count += len(rules)
        admissible += int(minimal.sum())
    return {
        "summary": f"Of {count:,} valid rules, the criterion picks exactly the {admissible:,} admissible "
        "ones.",
        "rules": count,
        "admissible": admissible,
    }


def witness_criterion(grids: Sequence[str], at_zero_only: bool = False) -> Evidence:
    """A valid rule with a witness for every x and q < F(x), or only for q = 0, is admissible."""
    count = witnessed = admissible = 0
    for m in map(model, grids):
        rules = m.valid_rules
        met = _overspends(m, rules, "point") | (m.levels >= rules[:, :, None])
        criterion = (met[:, :, :1] if at_zero_only else met).all(axis=(1, 2))
        minimal = undominated(rules)
        require_of_all(m, rules, minimal | ~criterion, "a rule with witnesses is inadmissible")
        count += len(rules)
        witnessed += int(criterion.sum())
        admissible += int(minimal.sum())
    require(witnessed, "no rule meets the condition, so nothing was shown")
    return {
        "summary": f"Of {count:,} valid rules, {witnessed:,} have all their witnesses, "
        f"and each is among the {admissible:,} admissible ones.",
        "rules": count,
    }


def self_calibration(grids: Sequence[str], strict: bool = False) -> Evidence:
    """c_F(F) is a merger below F, and equals F if F is admissible. `strict` puts F < alpha in c_F."""
    count = changed = fixed_but_inadmissible = 0
    for m in map(model, grids):
        rules = m.valid_rules
        compare = np.less if strict else np.less_equal
        calibrated = m.capacity[masks(compare(rules[:, None, :], rules[:, :, None]))]
        mergers = {rule.tobytes() for rule in rules}
        valid = np.array([rule.tobytes() in mergers for rule in calibrated])
        require_of_all(m, rules, valid, "the calibrated rule is not a merger")
        require_of_all(m, rules, np.all(calibrated <= rules, axis=1), "calibration raises a value")
        fixed, minimal = (calibrated == rules).all(axis=1), undominated(rules)
        require_of_all(m, rules, fixed | ~minimal, "calibration changes an admissible rule")
        count += len(rules)
        changed += int((~fixed).sum())
        fixed_but_inadmissible += int((fixed & ~minimal).sum())
    return {
        "summary": f"All {count:,} valid rules stay valid; {changed:,} are lowered, none of them admissible, "
        f"and {fixed_but_inadmissible:,} inadmissible ones are left as they are.",
        "rules": count,
    }


def atom_capacity(x: Point) -> Fraction:
    """m_n(x), as printed."""
    return prod((1 / value for value in x if value > 1), start=Fraction(1))


def largest_atom_only(x: Point) -> Fraction:
    return atom_capacity((max(x),))


def point_mass_bound(grids: Sequence[str], claimed: Callable[[Point], Fraction] = atom_capacity) -> Evidence:
    """The largest mass of a point, and the least value of a merger there, are both `claimed`."""
    points = count = 0
    for m in map(model, grids):
        for x, mass, least in zip(m.points, m.nulls.max(axis=0), m.valid_rules.min(axis=0), strict=True):
            found = [m.fraction(mass), m.fraction(least)]
            require(found == [claimed(x)] * 2, "the bound is another", x=x, found=found, claimed=claimed(x))
        points += m.size
        count += len(m.valid_rules)
    return {
        "summary": f"At all {points} points, $m_n$ is the largest mass and the least value of {count:,} "
        "mergers.",
        "rules": count,
    }
