"""How often `check_rule` refutes each gallery, and at what cost.

python examples/detection_rate.py [held-out] [tuned] [boxes] [valid]
"""

import os
import sys
from statistics import median

import held_out
import rules

from verify.referee import check_rule
from verify.referee.rule import default_evaluations

# Each row: a name, the rules with their sizes, n, the number of seeds, and the right verdict.
PARTS = {
    "held-out": [("held out", held_out.WRONG, n, 3, "refuted") for n in rules.ANY],
    "tuned": [("tuned on", rules.WRONG, n, 3, "refuted") for n in rules.ANY],
    "boxes": [
        (f"boxes of side {side:.0%}", held_out.boxes(n, side), n, 1, "refuted")
        for n in (2, 3)
        for side in (0.3, 0.1, 0.03)
    ],
    "valid": [("valid", rules.VALID, n, 1, "no violation found") for n in rules.ANY],
}


def measure(gallery, n, seeds, right):
    refuted, missed, costs = 0, [], []
    for rule in (rule for rule, sizes in gallery.items() if n in sizes):
        for seed in range(seeds):
            before = sum(os.times()[:4])
            # The default number of evaluations without the clock, so that a busy machine counts the same.
            report = check_rule(rule, n, seed=seed, evaluations=default_evaluations(n))
            costs.append(sum(os.times()[:4]) - before)
            refuted += report.verdict == "refuted"
            if report.verdict != right:
                missed.append(f"{rule.__name__} (seed {seed})")
    cost = f"CPU s median {median(costs):.1f}, most {max(costs):.1f}"
    return f"refuted {refuted} of {len(costs)}; {cost}; wrong verdicts: {', '.join(missed) or 'none'}"


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"choose from {', '.join(PARTS)}")
    for part in sys.argv[1:] or PARTS:
        for name, gallery, n, seeds, right in PARTS[part]:
            print(f"{name}, n = {n}: {measure(gallery, n, seeds, right)}", flush=True)
