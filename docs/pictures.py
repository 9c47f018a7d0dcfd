"""Draw the manual's pictures: python docs/pictures.py [REPORT.html]

concepts.png is computed. report.png is the first screen of the given report, in Chromium, which needs
a font for mathematics, such as Debian's fonts-lmodern.
"""

import shutil
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import gaffke

HERE = Path(__file__).parent
SAMPLE = [0.25, 1.0]
BLUE, ORANGE = "#0072B2", "#D55E00"


def concepts() -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    weights, curves = figure.subplots(1, 2, width_ratios=(2, 3))
    weights.fill([0, 1, 0], [0, 0, 1], facecolor="0.93", edgecolor="0.3")
    weights.fill([0, 1, 2 / 3, 0], [0, 0, 1 / 3, 1 / 2], facecolor=BLUE, alpha=0.35)
    weights.text(0.06, 0.12, "$D_1/2 + 2 D_2 \\leq 1$\n2/3 of the triangle")
    weights.set(xlabel="$D_1$", ylabel="$D_2$", xlim=(0, 1), ylim=(0, 1), aspect=1)
    weights.set_title("$K_2(1/2, 2)$ is a share of the weights")

    means = np.linspace(0.0005, 0.9995, 600)
    for alternative, label, style in (
        ("greater", "against mean $\\leq \\theta$", {"color": BLUE}),
        ("less", "against mean $\\geq \\theta$", {"color": ORANGE, "linestyle": "--"}),
    ):
        pvalues = [gaffke.mean_test(SAMPLE, mean, alternative=alternative).pvalue for mean in means]
        curves.plot(means, pvalues, label=label, **style)
    low, high = gaffke.mean_interval(SAMPLE)
    curves.plot([low, high], [0.025, 0.025], color="black", marker="|", markersize=12, linewidth=2)
    curves.text(0.54, 0.06, f"95% interval: {low:.3f} to {high:.3f}", ha="center")
    curves.plot(0.5, gaffke.combine_evalues([0.5, 2]), "o", color=BLUE)
    curves.set(xlabel="hypothesized mean $\\theta$", ylabel="p-value", xlim=(0, 1.01), ylim=(0, 1.03))
    curves.set_title("Both p-values exceed 0.025 on the interval")
    curves.legend(frameon=False, loc=(0.01, 0.7))
    for axes in (weights, curves):
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(HERE / "concepts.png", dpi=110, metadata={"Software": None})


def screenshot(report: Path) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1040, "height": 560})
        page.goto(report.resolve().as_uri())
        page.screenshot(path=HERE / "report.png")


if __name__ == "__main__":
    concepts()
    for argument in sys.argv[1:]:
        screenshot(Path(argument))
