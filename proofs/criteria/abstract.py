"""The criteria for every n at once, in first-order logic, decided by Z3.

Their proofs use only that levels are totally ordered and that a larger set has no smaller capacity. Points,
levels and sets are therefore left uninterpreted, and a false statement gets a finite countermodel.

One preorder on points serves three classes of rules. Those that are nonincreasing along it are: all rules,
if it is equality; the monotone ones, if it is the coordinatewise order; and the symmetric monotone ones, if
it is that order up to a permutation.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import z3
from z3 import And, Exists, ForAll, If, Implies, Not, Or

from proofs.decide import TIMEOUT
from proofs.evidence import Evidence, Refuted, Undecided


class Rule(NamedTuple):
    at: Any
    region: Any


class Theory:
    """Points, levels, sets and a capacity, with the axioms gathered so far."""

    def __init__(self) -> None:
        self.context = z3.Context()
        self.Point, self.Level, self.Set = (z3.DeclareSort(s, self.context) for s in ("Point", "Level", "Set"))
        truth = z3.BoolSort(self.context)
        self.le = z3.Function("le", self.Level, self.Level, truth)
        self.above = z3.Function("above", self.Point, self.Point, truth)
        self.member = z3.Function("member", self.Point, self.Set, truth)
        self.cap = z3.Function("cap", self.Set, self.Level)
        self.x, self.y, self.z = x, y, z = z3.Consts("x y z", self.Point)
        self.alpha, self.t, c = a, b, _ = z3.Consts("alpha t c", self.Level)
        first, second = z3.Consts("A B", self.Set)
        le, above = self.le, self.above
        self.axioms = [
            ForAll([a, b], Or(le(a, b), le(b, a))),
            ForAll([a, b], Implies(And(le(a, b), le(b, a)), a == b)),
            ForAll([a, b, c], Implies(And(le(a, b), le(b, c)), le(a, c))),
            ForAll(x, above(x, x)),
            ForAll([x, y, z], Implies(And(above(x, y), above(y, z)), above(x, z))),
            ForAll([first, second], Implies(self.subset(first, second), le(self.cap(first), self.cap(second)))),
        ]

    def subset(self, first: Any, second: Any) -> Any:
        return ForAll(self.z, Implies(self.member(self.z, first), self.member(self.z, second)))

    def sets(self, name: str, contains: Callable[[Any, Any], Any]) -> Any:
        """The family of sets {z: contains(z, alpha)}."""
        family, z, alpha = z3.Function(name, self.Level, self.Set), self.z, self.alpha
        self.axioms.append(ForAll([z, alpha], self.member(z, family(alpha)) == contains(z, alpha)))
        return family

    def rule(self, name: str, at: Any = None) -> Rule:
        """An arbitrary rule, or the one with the values `at`."""
        values = z3.Function(name, self.Point, self.Level) if at is None else at
        return Rule(values, self.sets(f"R_{name}", lambda z, alpha: self.le(values(z), alpha)))

    def valid(self, rule: Rule) -> Any:
        return ForAll(self.alpha, self.le(self.cap(rule.region(self.alpha)), self.alpha))

    def below(self, lower: Rule, upper: Rule) -> Any:
        return ForAll(self.y, self.le(lower.at(self.y), upper.at(self.y)))

    def monotone(self, rule: Rule) -> Any:
        y, z = self.y, self.z
        return ForAll([y, z], Implies(self.above(z, y), self.le(rule.at(z), rule.at(y))))

    def prove(self, conclusion: Any, given: Sequence[Any], what: str) -> str:
        """Returns `what`, as a step. The hypotheses must have a model, or anything would follow."""
        for extra, expected in ((Not(conclusion), z3.unsat), (conclusion, z3.sat)):
            solver = z3.Solver(ctx=self.context)
            solver.set(timeout=round(1000 * TIMEOUT))
            solver.add(*self.axioms, *given, extra)
            outcome = solver.check()
            if outcome == z3.sat != expected:
                points, levels = (solver.model().get_universe(sort) for sort in (self.Point, self.Level))
                raise Refuted(f"a finite model contradicts this: {what}", points=len(points), levels=len(levels))
            if outcome != expected:
                reason = solver.reason_unknown() if outcome == z3.unknown else "contradictory hypotheses"
                raise Undecided(f"{what}: {reason}")
        return what


def _evidence(steps: Sequence[str]) -> Evidence:
    return {"summary": "Z3 derives each step from the order of the levels and of the sets alone.", "steps": steps}


def domination_by_regions(reverse: bool = False) -> Evidence:
    """G <= F exactly when each region of F lies inside G's, or with `reverse` around it."""
    theory = Theory()
    f, g = theory.rule("F"), theory.rule("G")
    inner, outer = (g, f) if reverse else (f, g)
    nested = ForAll(theory.alpha, theory.subset(inner.region(theory.alpha), outer.region(theory.alpha)))
    step = r"$G \le F$ if and only if $R_F(\alpha) \subseteq R_G(\alpha)$ at every level."
    return _evidence([theory.prove(theory.below(g, f) == nested, [], step)])


def criterion_is_exact(cones: bool, *, only_at_t: bool = False, respects_order: bool = True) -> Evidence:
    """F has a strict dominator in its class just when the criterion fails at some x and t.

    `only_at_t` tries the single level t in the criterion; without `respects_order`, F may be outside the class.
    """
    theory = Theory()
    le, x, y, t, alpha = theory.le, theory.x, theory.y, theory.t, theory.alpha
    above = theory.above if cones else lambda z, y: z == y
    f, g = theory.rule("F"), theory.rule("G")
    h = theory.rule("H", lambda z: If(And(above(z, x), le(t, f.at(z))), t, f.at(z)))
    enlarged = theory.sets("enlarged", lambda z, level: Or(le(f.at(z), level), above(z, x)))

    def in_class(rule: Rule) -> list[Any]:
        return [theory.monotone(rule)] if cones else []

    def dominates(rule: Rule) -> Any:
        return And(theory.valid(rule), theory.below(rule, f), Not(le(f.at(x), rule.at(x))), *in_class(rule))

    in_range = And(le(t, alpha), Not(le(f.at(x), alpha)))
    tried = alpha == t if only_at_t else in_range
    fails = And(Not(le(f.at(x), t)), ForAll(alpha, Implies(tried, le(theory.cap(enlarged(alpha)), alpha))))
    given = [theory.valid(f), *(in_class(f) if respects_order else [])]
    regions = ForAll(
        [y, alpha], theory.member(y, h.region(alpha)) == theory.member(y, If(in_range, enlarged(alpha), f.region(alpha)))
    )
    adjoined = r"\uparrow x" if cones else r"\{x\}"
    return _evidence(
        [
            theory.prove(
                regions,
                [*given, Not(le(f.at(x), t))],
                rf"Let $H$ be $\min(F, t)$ on ${adjoined}$ and $F$ elsewhere. Its region is "
                rf"$R_F(\alpha) \cup {adjoined}$ for $t \le \alpha < F(x)$, and $R_F(\alpha)$ at other levels.",
            ),
            theory.prove(
                dominates(h),
                [*given, regions, fails],
                "If the criterion fails at $x$ and $t$, then $H$ is valid, in the class, and strictly below $F$.",
            ),
            theory.prove(
                fails,
                [*given, dominates(g), t == g.at(x)],
                r"If a valid $G \le F$ in the class is smaller at $x$, the criterion fails at $x$ and $t = G(x)$.",
            ),
        ]
    )


def witnesses_suffice(strict: bool = True) -> Evidence:
    """No valid G <= F is smaller at a point that has its witnesses, which exceed q, or only reach it."""
    theory = Theory()
    le, x, q = theory.le, theory.x, theory.alpha
    f, g = theory.rule("F"), theory.rule("G")
    enlarged = theory.sets("enlarged", lambda z, level: Or(le(f.at(z), level), z == x))
    mass = theory.cap(enlarged(q))
    witnessed = ForAll(q, Or(le(f.at(x), q), Not(le(mass, q)) if strict else le(q, mass)))
    step = r"If $x$ has a witness at every $q < F(x)$, a valid $G \le F$ has $G(x) = F(x)$."
    return _evidence([theory.prove(g.at(x) == f.at(x), [witnessed, theory.valid(g), theory.below(g, f)], step)])


def calibration_steps(valid: bool = True) -> Evidence:
    """All of Proposition 4.6 but the passage to the limit along a chain of regions."""
    theory = Theory()
    le, x, s, beta = theory.le, theory.x, theory.t, z3.Const("beta", theory.Level)
    f = theory.rule("F")

    def size(level: Any) -> Any:
        return theory.cap(f.region(level))

    calibrated = theory.rule("calibrated", lambda z: size(f.at(z)))
    given = [theory.valid(f)] if valid else []
    union = Exists(s, And(le(size(s), beta), theory.member(x, f.region(s))))
    largest = And(le(size(s), beta), ForAll(theory.alpha, Implies(le(size(theory.alpha), beta), le(theory.alpha, s))))
    return _evidence(
        [
            theory.prove(le(size(s), size(beta)), [le(s, beta)], "$c_F$ is nondecreasing."),
            theory.prove(theory.below(calibrated, f), given, r"$c_F(F) \le F$."),
            theory.prove(
                theory.member(x, calibrated.region(beta)) == union,
                [],
                r"The region of $c_F(F)$ at $\beta$ is the union of the $R_F(s)$ with $c_F(s) \le \beta$.",
            ),
            theory.prove(
                le(theory.cap(calibrated.region(beta)), beta),
                [largest],
                r"If there is a largest such $s$, that region has capacity at most $\beta$.",
            ),
        ]
    )
