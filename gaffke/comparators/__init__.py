"""The intervals that the paper compares with Gaffke's, for data in [0, 1].

`gaffke.mean_interval` offers each with its default tuning, as the methods "hedged", "star" and
"berry-esseen". Here are their variants and their parts. All three depend on the order of the data, which
must not have been sorted. The ends of the first two can cross: an interval with low > high is empty.
"""

from gaffke.comparators._intervals import hedged_interval, star_interval, unit_interval
from gaffke.comparators._known_variance import INGREDIENTS
from gaffke.comparators._parts import known_variance_bound, sd_bounds

__all__ = [
    "INGREDIENTS",
    "hedged_interval",
    "known_variance_bound",
    "sd_bounds",
    "star_interval",
    "unit_interval",
]
