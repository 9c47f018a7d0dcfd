"""Coverage against the mean: over the whole range, and close to the worst law."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from verify.referee.coverage.tables import Table
from verify.referee.coverage.wording import NOUNS, beside, spelled
from verify.referee.faults import abridge

if TYPE_CHECKING:
    from verify.referee.coverage.report import CoverageReport

BLUE, VERMILION, GREY = "#0072B2", "#D55E00", "#8c8c8c"
POINTS = 600
MOST_CELLS = 30_000_000
MOST_ATOMS_NAMED = 4


def tilted(table: Table, probabilities: np.ndarray, means: np.ndarray) -> np.ndarray:
    """Laws with these means on the unit scale, in which each probability is multiplied by exp(t * atom)."""
    positions = (table.unit - table.unit[0]) / (table.unit[-1] - table.unit[0])
    low, high = np.full(len(means), -25.0), np.full(len(means), 25.0)
    for _ in range(64):
        middle = (low + high) / 2
        logs = np.log(probabilities) + np.sinh(middle)[:, None] * positions
        laws = np.exp(logs - logs.max(axis=1, keepdims=True))
        laws /= laws.sum(axis=1, keepdims=True)
        below = laws @ table.unit < means
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return laws


def curve(table: Table, probabilities: np.ndarray, view: tuple[float, float], through: float) -> np.ndarray:
    """Means within a view, and their coverage, on a grid and on both sides of the jumps."""
    first, last = max(view[0], table.unit[0]), min(view[1], table.unit[-1])
    jumps = table.jumps[(table.jumps > first) & (table.jumps < last)]
    jumps = jumps[:: 1 + 3 * len(jumps) * len(table.ends) // MOST_CELLS]
    grid = np.linspace(first, last, POINTS)
    means = np.unique(np.concatenate([grid, jumps - table.margin, jumps, jumps + table.margin, [through]]))
    means = means[(means >= first) & (means <= last)]
    coverage = 1 - table.misses(tilted(table, probabilities, means))
    return np.array([table.claim.extremes[0] + means * table.claim.span, coverage])


def _families(report: "CoverageReport") -> list[tuple[Table, np.ndarray, str, str]]:
    """Each curve's table, the law that it tilts, its label and its colour."""
    families, table, law = [], report.table, report.law
    own = table is not None and len(table.atoms) > 1 and tuple(table.atoms) != report.claim.extremes
    if report.extremes:
        label = "laws on {{{}, {}}}".format(*map(abridge, report.claim.extremes))
        label += ", simulated" if report.extremes.noisy else ""
        families.append((report.extremes, np.ones(2), label, GREY if own else BLUE))
    if table and law and own:
        named = len(law) <= MOST_ATOMS_NAMED
        atoms = "{" + ", ".join(spelled(atom) for atom, _ in law) + "}" if named else f"{len(law)} atoms"
        label = f"laws on {atoms}" + ("" if len(law) == 2 else ": the worst one, tilted")
        families.append((table, np.array([float(mass) for _, mass in law]), label, BLUE))
    return families


def _panel(axes: Axes, report: "CoverageReport", view: tuple[float, float], title: str) -> None:
    claim, worst = report.claim, report.worst
    centre = float(claim.unit(float(worst.mean))) if worst else 0.5
    for table, probabilities, label, colour in _families(report):
        axes.plot(*curve(table, probabilities, view, centre), color=colour, linewidth=1, label=label)
    axes.axhline(claim.confidence, color="black", linestyle="--", linewidth=1, label="nominal level")
    if worst:
        name = "witness" if worst.refutes else "least coverage seen"
        label = f"{name}: {beside(worst.coverage, claim.level)} at the mean {float(worst.mean):.6g}"
        marker = {"color": VERMILION, "markersize": 7, "zorder": 5, "clip_on": False}
        axes.plot(float(worst.mean), float(worst.coverage), "o", label=label, **marker)  # type: ignore[arg-type]
    axes.set(title=title, xlabel="mean", xlim=[claim.extremes[0] + end * claim.span for end in view])
    axes.grid(color="#e4e4e4")
    axes.locator_params(axis="x", nbins=5)
    axes.spines[["top", "right"]].set_visible(False)


def draw(report: "CoverageReport") -> Figure:
    claim, worst = report.claim, report.worst
    figure = Figure(figsize=(10, 4.8), layout="constrained")
    whole = figure.add_subplot(1, 3, (1, 2) if worst else (1, 3))
    _panel(whole, report, (0, 1), "All means")
    whole.set_ylabel("coverage")
    if worst:
        centre = float(claim.unit(float(worst.mean)))
        reach = min(0.03, 1 / claim.n, 3 * min(centre, 1 - centre) + 0.1 / claim.n)
        near = figure.add_subplot(1, 3, 3)
        _panel(near, report, (max(0, centre - reach), min(1, centre + reach)), "Near the worst law")
        near.locator_params(axis="x", nbins=3)
    figure.suptitle(
        f"Coverage of the {NOUNS[claim.alternative]} at n = {claim.n} and the level {claim.confidence}: "
        f"{report.verdict}"
    )
    figure.legend(*whole.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure
