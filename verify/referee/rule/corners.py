"""The lowest corners of the regions on which a rule is flat.

A capped or stepped rule is at its worst exactly there, and a flat region has no slope to lead a search to it.
"""

import numpy as np
from numpy.random import Generator

from verify.referee.rule.calls import Rule

HALVINGS = 56


def lowest_corners(
    rule: Rule, points: np.ndarray, values: np.ndarray, rng: Generator, evaluations: int
) -> tuple[np.ndarray, np.ndarray]:
    """Some points lowered, an input at a time, as far as their value stays the same; and those values."""
    most = evaluations // (HALVINGS * rule.n)
    # Each value gets a turn before any gets a second, so that one wide step does not crowd out the rest.
    order = np.argsort(values, kind="stable")
    turn = np.arange(len(order)) - np.searchsorted(values[order], values[order])
    picks = order[np.argsort(turn + rng.random(len(order)))][: evaluations if most else 0]
    picks = picks[rule(points[picks] * (1 - 1e-7)) == values[picks]][:most]
    corners, values, rows = points[picks], values[picks], np.arange(len(picks))
    for i in rng.random(corners.shape).argsort(axis=1).T:
        outside, trials = np.zeros(len(corners)), corners.copy()
        for halving in range(HALVINGS):
            trials[rows, i] = (outside + corners[rows, i]) / 2 if halving else 0
            same = rule(trials) == values
            corners[same], outside = trials[same], np.where(same, outside, trials[rows, i])
    return corners, values
