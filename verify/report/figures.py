"""Drawing the figures that checks describe in their evidence (see `verify.exhibits`)."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from verify.verdicts import Entry

# Okabe and Ito's palette, safe under the common kinds of colour blindness. Dashes and markers repeat the
# distinction for print in grey.
COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777")
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
MOST_MARKED_POINTS = 16
WIDTH_INCHES = 9.0
STYLE: Any = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.fonttype": "path",
    "svg.hashsalt": "gaffke-verify",
    "text.parse_math": False,
}


def _numbers(values: Sequence[Any]) -> Any:
    return np.array(values, dtype=float)


def _draw_lines(axes: Any, panel: Entry, labels: Sequence[str]) -> None:
    for series in panel["series"]:
        index = labels.index(series["label"])
        x = _numbers(series["x"])
        look = {
            "color": COLOURS[index % len(COLOURS)],
            "linestyle": DASHES[index % len(DASHES)],
            "marker": MARKERS[index % len(MARKERS)] if len(x) <= MOST_MARKED_POINTS else "",
            "markersize": 3.5,
            "linewidth": 1.3,
            "zorder": 2 + len(labels) - index,
        }
        axes.plot(x, _numbers(series["y"]), label=series["label"], **look)
        if series["low"] is not None:
            axes.plot(x, _numbers(series["low"]), **look)
        if series["error"] is not None:
            y, error = _numbers(series["y"]), _numbers(series["error"])
            axes.vlines(x, y - error, y + error, color=look["color"], linewidth=0.8)
    if panel["reference"] is not None:
        axes.axhline(panel["reference"], color="#555555", linewidth=0.8, zorder=1)
    axes.grid(color="#e4e4e4", linewidth=0.6)


def _draw_heatmaps(figure: Figure, maps: Sequence[tuple[Any, Entry]]) -> None:
    values = np.concatenate([_numbers(panel["z"]).ravel() for _, panel in maps])
    scale = {"vmin": np.nanmin(values), "vmax": np.nanmax(values), "cmap": "viridis"}
    for axes, panel in maps:
        grid = (_numbers(panel[key]) for key in "xyz")
        mesh = axes.pcolormesh(*grid, shading="nearest", rasterized=True, **scale)
    figure.colorbar(mesh, ax=[axes for axes, _ in maps], label=maps[0][1]["z_label"])


def _label_logarithmic(axis: Any) -> None:
    """Plain numbers on a logarithmic axis, with enough of them where it spans few decades."""
    low, high = sorted(axis.get_view_interval())
    decades = math.log10(high / low)
    if decades < 2.5:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades > 0.8 else tuple(range(1, 10))))
    axis.set_major_formatter(lambda value, position: f"{value:g}")
    axis.set_minor_formatter(NullFormatter())


def _draw(description: Entry) -> Figure:
    panels = description["panels"]
    columns = min(description["columns"], len(panels))
    rows = math.ceil(len(panels) / columns)
    height = 0.5 + rows * (3.4 if rows == 1 else 2.5)
    figure = Figure(figsize=(WIDTH_INCHES, height), layout="constrained")
    placed = [(figure.add_subplot(rows, columns, i + 1), panel) for i, panel in enumerate(panels)]
    labels = list(dict.fromkeys(series["label"] for panel in panels for series in panel.get("series", ())))
    handles = {}
    for axes, panel in placed:
        axes.set(title=panel["title"], xlabel=panel["x_label"], ylabel=panel["y_label"])
        axes.set(xscale=panel["x_scale"], yscale=panel["y_scale"])
        if "series" in panel:
            _draw_lines(axes, panel, labels)
            handles.update(
                {label: line for line, label in zip(*axes.get_legend_handles_labels(), strict=True)}
            )
    if maps := [(axes, panel) for axes, panel in placed if "z" in panel]:
        _draw_heatmaps(figure, maps)
    for axes, _ in placed:
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() == "log":
                _label_logarithmic(axis)
    if handles:
        legend: Any = {"loc": "outside lower center", "ncols": min(4, len(handles)), "frameon": False}
        figure.legend(handles.values(), handles.keys(), handlelength=3, **legend)
    return figure


def figure_as_svg(description: Entry) -> str:
    """The figure as a data URL. As an image, it can neither run a script nor clash with another's ids."""
    buffer = io.BytesIO()
    with matplotlib.rc_context(STYLE):
        _draw(description).savefig(buffer, format="svg", dpi=130, metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
