"""P(S <= sample mean) > 1/2 for every n: the algebra of a proof by steepest descent.

With c_i = x_i / mean - 1, the event S > mean is Y = sum c_i E_i - E_0 > 0, where the c_i add up to 0 and none
is below -1. Moving the inversion integral onto the curve where M(s) = 1 / prod (1 - s c_i) is real writes
P(Y > 0) as an average of arg(s / (1 + s)) / pi, and the curve avoids the disc where that angle is obtuse.
"""

import sympy as sp
from sympy import And, Eq, Expr, Ne

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.intervals.expectations import laplace_transform

u, c = sp.symbols("u c", real=True)
v = sp.Symbol("v", positive=True)
s = u + sp.I * v


def parts(z: Expr) -> tuple[Expr, Expr]:
    real, imaginary = z.as_real_imag()
    return sp.factor(real), sp.factor(imaginary)


def median_bound(lowest: int = -1) -> Evidence:
    """`lowest` bounds the c_i from below."""
    z = sp.Symbol("z")
    factor = 1 / laplace_transform(-s * c)
    proof = Derivation()
    proof.argue(
        r"Leave aside constant samples, where $S \le \bar x$ surely. Put $c_i = x_i/\bar x - 1$, so that "
        r"$\sum_i c_i = 0$ and $c_i \ge -1$, and $M(s) = \prod_i (1 - s c_i)^{-1}$ with $s = u + iv$"
    )
    proof.equal(
        r"The transform of $E_0$, over $s$, is the derivative of $\log\frac{s}{1+s}$",
        laplace_transform(z) / z,
        sp.Derivative(sp.log(z / (1 + z)), z),
    )
    proof.argue(
        r"Fourier inversion gives $P(S > \bar x) = \frac12 + \frac1\pi \mathrm{Im} \int_0^{i\infty} "
        r"M(s) \, d\log\frac{s}{1+s}$"
    )
    angle_by_u, angle_by_c = (parts(sp.diff(factor, variable) / factor)[1] for variable in (u, c))
    proof.decide(
        r"For $v > 0$ and $c \ne 0$, $\mathrm{arg}(1 - sc)$ has a negative derivative in $u$",
        angle_by_u < 0,
        [Ne(c, 0)],
    )
    proof.argue(
        r"So $\sum_i \mathrm{arg}(1 - s c_i)$ falls strictly in $u$, from a positive to a negative multiple "
        r"of $\pi$. Its zeros form one smooth curve, which leaves the saddle point 0 vertically"
    )
    real, imaginary = parts(factor)
    proof.decide(r"$|1 - sc| \ge |c| v$", sp.Ge(real**2 + imaginary**2, (c * v) ** 2, evaluate=False))

    p, q, slope = sp.symbols("p q slope", real=True)
    growth, turning = parts((p + sp.I * q) * (slope + sp.I))
    proof.decide(
        r"If $\log(1/M)$ has the derivative $p + iq$ with $q < 0$, its real part grows along an "
        "upward direction that keeps its imaginary part fixed",
        growth > 0,
        [q < 0, Eq(turning, 0)],
    )
    proof.argue(
        r"So along the curve $M$ is real and falls from 1 to 0. Move the integral onto the curve and "
        r"integrate by parts: $P(S > \bar x) = \frac1\pi \int_0^1 \varphi \, dM$, where "
        r"$\varphi = \mathrm{arg}\frac{s}{1+s}$"
    )
    kernel_real, kernel_imaginary = parts(s / (1 + s))
    proof.decide(r"$s/(1+s)$ has a positive imaginary part", sp.Gt(kernel_imaginary, 0, evaluate=False))
    proof.decide(
        r"Where its real part is at most 0, the derivative of $\mathrm{arg}(1 - sc) + vc$ in $c \ge -1$ has "
        "the sign of $c$",
        c * (angle_by_c + v) > 0,
        [And(kernel_real <= 0, c >= lowest, Ne(c, 0))],
    )
    proof.argue(
        r"So where $\varphi \ge \pi/2$, $\sum_i \mathrm{arg}(1 - s c_i) > -v \sum_i c_i = 0$, off the "
        r"curve. Hence $0 < \varphi < \pi/2$ on the curve and $P(S \le \bar x) > 1/2$. For $T$, reflect the "
        "sample"
    )
    return proof.done(r"$P(S > \bar x)$ is an average of acute angles divided by $\pi$, so it is below 1/2.")
