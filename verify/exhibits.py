"""Tables and figures as data. A check lists them in its evidence, under `tables` and `figures`.

They go into `report.json`, from which the page is drawn. Captions and cells may hold `$` mathematics;
the text inside a panel is plain.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Scale = Literal["linear", "log"]


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Series:
    """A curve, or with `low` a pair of curves from `low` to `y`. One label keeps one colour in a figure."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    low: Sequence[float] | None = None
    error: Sequence[float] | None = None


@dataclass(frozen=True)
class Lines:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    x_scale: Scale = "linear"
    y_scale: Scale = "linear"
    reference: float | None = None
    """The height of a horizontal guide line."""


@dataclass(frozen=True)
class Heatmap:
    """`z[j][i]` is the value at `(x[i], y[j])`, or None for none. A figure's heat maps share one scale."""

    title: str
    x_label: str
    y_label: str
    z_label: str
    x: Sequence[float]
    y: Sequence[float]
    z: Sequence[Sequence[float | None]]
    x_scale: Scale = "linear"
    y_scale: Scale = "linear"


@dataclass(frozen=True)
class Figure:
    caption: str
    panels: Sequence[Lines | Heatmap]
    columns: int = 2
