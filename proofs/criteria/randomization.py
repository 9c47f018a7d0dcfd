"""The point-mass bound, and the rules that randomize where K_n attains it. Each proof is for every n."""

import sympy as sp
from sympy import Derivative, Expr, Subs

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.two_inputs import forms
from proofs.two_inputs.forms import MIXED, a, alpha, b, indicator, x

p, q, k, u, phi, rest, bound = sp.symbols("p q k u phi rest bound", nonnegative=True)
LEVEL = [alpha >= 0, alpha <= 1]

PRINTED_ATOM = 1 / sp.Max(1, x)
PRINTED_CDF = sp.Min(1, alpha / k)


def _products_keep_order(proof: Derivation) -> None:
    proof.decide("Such bounds multiply, one coordinate at a time", p * q <= bound * k, [p <= bound, q <= k])


def domination_by_tests(slack: Expr = sp.S.Zero) -> Evidence:
    """At one x and u, where the randomized rule is q, at most `slack` above the deterministic rule's k."""
    proof = Derivation()
    proof.decide(
        r"Wherever $Q \le F$, the integrand of $\phi_\alpha$ is at least the indicator of $F \le \alpha$",
        indicator(q <= alpha) >= indicator(k <= alpha),
        [q <= k + slack, *LEVEL],
    )
    proof.decide(
        r"Wherever $Q < F$, it is larger at every level from $Q$ up to $F$",
        indicator(q <= alpha) > indicator(k <= alpha),
        [q <= alpha, alpha < k],
    )
    proof.argue(r"Integrating over $u$ carries both comparisons to $\phi_\alpha$")
    return proof.done("A randomized rule below $F$ rejects wherever $F$ does, and more where it is smaller.")


def atom_bound(claimed: Expr = PRINTED_ATOM) -> Evidence:
    """`rest` is what the other atoms contribute, to the mean and then to the rejection probability."""
    proof = Derivation()
    proof.decide(
        r"A law with mean at most one gives the atom $x$ a mass of at most $\min(1, 1/x)$",
        p <= claimed,
        [x >= 0, p <= 1, p * x + rest <= 1],
    )
    proof.decide(
        "That mass on $x$, and the remainder on 0, is such a law",
        sp.And(sp.Gt(claimed, 0, evaluate=False), claimed <= 1, claimed * x <= 1),
        [x >= 0],
    )
    _products_keep_order(proof)
    proof.decide(
        r"If $m_n \phi$ and what a rule spends elsewhere add up to at most $\alpha$, then "
        r"$m_n \phi \le \alpha$",
        bound * phi <= alpha,
        [bound * phi + rest <= alpha],
    )
    proof.argue(
        r"Under that null, a rule that rejects $x$ with probability $\phi$ spends $m_n \phi$ there, and a "
        r"deterministic rule has $\phi = 1$ at $\alpha = F(x)$"
    )
    return proof.done("The largest mass of a point is $m_n$, and no merger gets around it.")


def upper_orthant(claimed: Expr = 1 / x) -> Evidence:
    proof = Derivation()
    proof.argue(
        r"Given $S = \sum (x_i - 1) E_i \ge 0$, the event $E_0 \ge S$ has probability $e^{-S}$. That is a "
        r"product over the coordinates, so its mean is the product of the integrals of "
        r"$e^{-(x_i - 1)u} e^{-u}$"
    )
    primitive, orthant = -sp.exp(-x * u) / x, {x: sp.Interval(1, sp.oo)}
    proof.equal(
        "That integrand has the primitive $-e^{-x_i u}/x_i$",
        Derivative(primitive, u),
        sp.exp(-(x - 1) * u) * sp.exp(-u),
        orthant,
    )
    proof.equal("At $u = 0$ the primitive is $-1/x_i$", Subs(primitive, u, 0), -claimed, orthant)
    proof.argue("It vanishes at infinity, so each coordinate gives the factor $1/x_i$")
    proof.decide(r"For $x_i \ge 1$ that is the factor of $m_n$", sp.Eq(claimed, PRINTED_ATOM), [x >= 1])
    return proof.done(r"On the upper orthant, $K_n = 1/\prod x_i = m_n$.")


def _top_state(proof: Derivation, rule: str, scale: Expr) -> None:
    """The top state has mass q and value k, and gets U k scale; the rejected others have mass `rest`."""
    proof.decide(
        "$Q_{a,b}$ gives its high atom a mass of at most $1/b$",
        forms.high_mass() <= 1 / b,
        MIXED,
    )
    _products_keep_order(proof)
    proof.argue(
        f"So the one state in the orthant has a mass $q$ of at most its value $k$. ${rule}$ is valid, and "
        "it is monotone, so no other state is rejected below level $k$"
    )
    proof.decide(
        r"Given these three facts, with $Uk$ at that state the rejection probability is at most $\alpha$",
        rest + q * sp.Min(1, alpha / (k * scale)) <= alpha,
        [
            *LEVEL,
            k > 0,
            q <= k,
            sp.Implies(alpha < k, sp.Eq(rest, 0)),
            rest + q * indicator(k <= alpha) <= alpha,
        ],
    )


def product_orthant_is_valid(scale: Expr = sp.S.One) -> Evidence:
    """The rule is U scale / prod x on the upper orthant."""
    proof = Derivation()
    proof.argue(
        "A point mass below 1 keeps every state off the orthant, so the rule is then $K_n$, which is valid"
    )
    _top_state(proof, "K_n", scale)
    proof.decide(
        "On the orthant $uk$ is at most $k$, and smaller just when $u < 1$",
        (u * k * scale <= k) & sp.Equivalent(u * k * scale < k, u < 1),
        [k > 0, u <= 1],
    )
    return proof.done("Every product of components keeps to its level.")


def uniform_factor_is_sharp(claimed: Expr = PRINTED_CDF) -> Evidence:
    proof = Derivation()
    given = [*LEVEL, k > 0, k <= 1]
    proof.decide(
        r"The point-mass bound with $m_n = k$ gives $\phi \le \min(1, \alpha/k)$",
        phi <= claimed,
        [*given, phi <= 1, k * phi <= alpha],
    )
    proof.decide(
        r"The $u$ in $[0, 1]$ with $uk \le \alpha$ form an interval of that length",
        sp.Equivalent((u <= 1) & (u * k <= alpha), u <= claimed),
        given,
    )
    proof.argue(r"If $Q$ is nondecreasing in $u$, then $\phi \ge u$ at the level $\alpha = Q(x; u)$")
    proof.decide(
        r"With the bound, $\phi \ge u$ gives $\alpha \ge uk$",
        alpha >= u * k,
        [*given, u <= phi, phi <= claimed],
    )
    return proof.done("$Uk$ attains the bound, and the last assertion holds for every $u$.")


def faces_can_be_randomized(scale: Expr = sp.S.One) -> Evidence:
    """A lone nonneutral coordinate x gets min(1, U scale / x), which is 1 at x = 0.

    Two get the orthant rule over K_2^ad.
    """
    proof = Derivation()
    lone = sp.Piecewise((sp.Min(1, u * scale / x), x > 0), (1, True))
    proof.decide(
        r"With one component other than $\delta_1$, $\min(1, U/x) \le \alpha < 1$ needs $U \le \alpha x$, on "
        r"either side of $x = 1$",
        u <= alpha * x,
        [lone <= alpha, alpha < 1, x >= 0],
    )
    proof.argue(r"That has a probability of at most $\alpha x$, whose mean is at most $\alpha$")
    proof.decide("That p-value is at most $K_1$", lone <= forms.k1(), [u <= 1, x >= 0])
    proof.argue(
        r"With two such components, $K_2^{\mathrm{ad}}$ is $1/(xy)$ on the upper quadrant by definition"
    )
    _top_state(proof, r"K_2^{\mathrm{ad}}", scale)
    proof.argue(
        r"With none, or three or more, the rule is $K_n^\Pi$, and a product of components stays on one face"
    )
    return proof.done("The combination keeps to its level under every product of components.")


def neutral_point_is_always_free(coordinate: Expr = sp.S.One) -> Evidence:
    """Only the point mass charges `coordinate`, so randomizing there costs no other component anything."""
    proof = Derivation()
    proof.decide(
        "No $Q_{a,b}$ has an atom at 1",
        sp.Ne(a, coordinate) & sp.Ne(b, coordinate),
        MIXED,
    )
    proof.argue(
        r"So the only product of components that charges $(1, \ldots, 1)$ is the point mass there, and by "
        "Lemma 4.11 a merger is at least $m_n = 1$ at that point"
    )
    value = sp.Symbol("value", real=True)
    raised = indicator(value <= alpha) + alpha
    proof.decide(
        r"For a value of at least 1 and $0 < \alpha < 1$, adding $\alpha$ to the indicator of rejection "
        r"gives a larger number, which is at most $\alpha$",
        (raised > indicator(value <= alpha)) & (raised <= alpha),
        [value >= PRINTED_ATOM.xreplace({x: coordinate}), alpha > 0, alpha < 1],
    )
    return proof.done(
        r"For every merger $F$, every $n$ and every $0 < \alpha < 1$, the indicator of $R_F(\alpha)$ can be "
        r"raised from 0 to $\alpha$ at $(1, \ldots, 1)$ and still keep to its level under every product null."
    )
