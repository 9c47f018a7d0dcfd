"""The criteria for every n at once, in first-order logic, decided by Z3.

One preorder on points serves three classes of rules. Those that are nonincreasing along it are: all rules,
if it is equality; the monotone ones, if it is the coordinatewise order; and the symmetric monotone ones, if
it is that order up to a permutation.
"""

from collections.abc import Sequence
from typing import Any

from z3 import And, Consts, Exists, ForAll, If, Implies, Not, Or

from proofs.criteria.theory import Rule, Theory
from proofs.evidence import Evidence


def _evidence(steps: Sequence[str]) -> Evidence:
    return {
        "summary": "Z3 derives each step in first-order logic, with points, levels and sets uninterpreted.",
        "steps": steps,
    }


def validity_by_regions(every_null: bool = True) -> Evidence:
    """F is a merger just when its regions' capacities keep to their levels. `every_null` or some null."""
    theory = Theory()
    (null, chance), f, alpha = theory.nulls(), theory.rule("F"), theory.alpha
    kept = ForAll(alpha, theory.le(chance(null, f.region(alpha)), alpha))
    merger = (ForAll if every_null else Exists)(null, kept)
    first, second = Consts("A B", theory.Set)
    return _evidence(
        [
            theory.prove(
                merger == theory.valid(f),
                [],
                r"Every null gives each $R_F(\alpha)$ at most $\alpha$ if and only if the supremum does.",
            ),
            theory.prove(
                theory.le(theory.cap(first), theory.cap(second)),
                [ForAll(null, theory.le(chance(null, first), chance(null, second)))],
                "A set to which every null gives at least as much as to another has no smaller capacity.",
            ),
        ]
    )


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

    `only_at_t` tries the single level t. Without `respects_order`, F may lie outside the class.
    """
    theory = Theory()
    le, x, y, t, alpha = theory.le, theory.x, theory.y, theory.t, theory.alpha
    above = theory.above if cones else lambda z, y: z == y
    f, g = theory.rule("F"), theory.rule("G")
    h = theory.rule("H", lambda z: If(And(above(z, x), le(t, f.at(z))), t, f.at(z)))
    enlarged = theory.sets("enlarged", lambda z, level: Or(le(f.at(z), level), above(z, x)))
    theory.compare(h.region(alpha), f.region(alpha))
    theory.compare(h.region(alpha), enlarged(alpha))
    theory.compare(enlarged(alpha), g.region(alpha))

    def in_class(rule: Rule) -> list[Any]:
        return [theory.monotone(rule)] if cones else []

    def dominates(rule: Rule) -> Any:
        return And(theory.valid(rule), theory.below(rule, f), Not(le(f.at(x), rule.at(x))), *in_class(rule))

    in_range = And(le(t, alpha), Not(le(f.at(x), alpha)))
    tried = alpha == t if only_at_t else in_range
    fails = And(Not(le(f.at(x), t)), ForAll(alpha, Implies(tried, le(theory.cap(enlarged(alpha)), alpha))))
    given = [theory.valid(f), *(in_class(f) if respects_order else [])]
    regions = ForAll(
        [y, alpha],
        theory.member(y, h.region(alpha)) == theory.member(y, If(in_range, enlarged(alpha), f.region(alpha))),
    )
    adjoined = r"\uparrow x" if cones else r"\{x\}"
    return _evidence(
        [
            theory.prove(
                regions,
                [*given, Not(le(f.at(x), t))],
                rf"Let $H$ be $\min(F, t)$ on ${adjoined}$ and $F$ elsewhere. Its region is "
                rf"$R_F(\alpha) \cup {adjoined}$ for $t \le \alpha < F(x)$, and $R_F(\alpha)$ at other "
                "levels.",
            ),
            theory.prove(
                dominates(h),
                [*given, regions, fails],
                "If the criterion fails at $x$ and $t$, then $H$ is valid, in the class, at most $F$, and "
                "smaller at $x$.",
            ),
            theory.prove(
                fails,
                [*given, dominates(g), t == g.at(x)],
                r"If a valid $G \le F$ in the class is smaller at $x$, the criterion fails at $x$ and "
                "$t = G(x)$.",
            ),
        ]
    )


def witnesses_suffice(strict: bool = True) -> Evidence:
    """No valid G <= F is smaller at a point that has its witnesses, which exceed q, or only reach it."""
    theory = Theory()
    le, x, q = theory.le, theory.x, theory.alpha
    f, g = theory.rule("F"), theory.rule("G")
    enlarged = theory.sets("enlarged", lambda z, level: Or(le(f.at(z), level), z == x))
    null, chance = theory.nulls()
    mass = chance(null, enlarged(q))
    theory.compare(enlarged(g.at(x)), g.region(g.at(x)))
    witnessed = ForAll(q, Or(le(f.at(x), q), Exists(null, Not(le(mass, q)) if strict else le(q, mass))))
    step = r"If $x$ has a witness at every $q < F(x)$, a valid $G \le F$ has $G(x) = F(x)$."
    return _evidence(
        [theory.prove(g.at(x) == f.at(x), [witnessed, theory.valid(g), theory.below(g, f)], step)]
    )


def calibration_steps(valid: bool = True) -> Evidence:
    """Proposition 4.6. The last step takes on trust that each null is continuous along nested regions."""
    theory = Theory()
    le, x, s, beta = theory.le, theory.x, theory.t, theory.beta
    f = theory.rule("F")

    def size(level: Any) -> Any:
        return theory.cap(f.region(level))

    calibrated = theory.rule("calibrated", lambda z: size(f.at(z)))
    theory.compare(f.region(s), f.region(beta))
    theory.compare(f.region(f.at(x)), f.region(theory.alpha))
    (null, chance), bound = theory.nulls(), theory.alpha
    given = [theory.valid(f)] if valid else []
    union = Exists(s, And(le(size(s), beta), theory.member(x, f.region(s))))
    each_bounded = ForAll(s, Implies(le(size(s), beta), le(chance(null, f.region(s)), bound)))
    continuous = ForAll(
        [null, bound], Implies(each_bounded, le(chance(null, calibrated.region(beta)), bound))
    )
    return _evidence(
        [
            theory.prove(le(size(s), size(beta)), [le(s, beta)], "$c_F$ is nondecreasing."),
            theory.prove(theory.below(calibrated, f), given, r"For a valid $F$, $c_F(F) \le F$."),
            theory.prove(
                theory.member(x, calibrated.region(beta)) == union,
                [],
                r"The region of $c_F(F)$ at $\beta$ is the union of the $R_F(s)$ with $c_F(s) \le \beta$.",
            ),
            theory.prove(
                le(theory.cap(calibrated.region(beta)), beta),
                [continuous],
                r"If each null gives the union at most the supremum of what it gives these regions, which is "
                r"assumed here because they are nested, the union has capacity at most $\beta$.",
            ),
        ]
    )
