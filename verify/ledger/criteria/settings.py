"""Arguments and wording that several claims of Section 4 have in common."""

from fractions import Fraction

from verify.claims import ByEffort, Control

_SMALL = ("0 2 x 0 3", "0 1 2 4", "0 1/2 2 x 0 1/2 2", "0 1/2 2 x 0 1 3", "0 1 2 x 0 2 x 0 1")
_LARGER = (*_SMALL, "0 1 2 x 0 2 3")
GRIDS = ByEffort(_SMALL, _LARGER, (*_LARGER, "0 1/2 2 x 0 2 3", "0 2 x 0 2 x 0 2"))
_SQUARES = ("0 1/2 2 x 0 1/2 2", "0 1 2 x 0 1 2")
_WITH_A_CUBE = (*_SQUARES, "0 2 x 0 2 x 0 2")
SQUARE_GRIDS = ByEffort(_SQUARES, _WITH_A_CUBE, _WITH_A_CUBE)
COIN_GRIDS = ("0 1 2", "0 2 3", "0 2 x 0 3")

ON_GRIDS = r"on finite grids with $n \le 3$, taking values among each grid's capacities"
EVERY_RULE = f"All <<rules>> mergers {ON_GRIDS}"

NULLS = ByEffort(40, 150, 2000)
VECTORS = ByEffort(50, 150, 3000)
SMALLER_LEVEL = Control("the level is 0.1% smaller", factor=Fraction(999, 1000))

MEASURABLE = "The sets and rules that the proof forms from Borel ones are Borel."
