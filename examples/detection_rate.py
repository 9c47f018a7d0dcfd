"""How often `check_rule` refutes the gallery, and what it costs: `python examples/detection_rate.py [SEEDS]`."""

import os
import sys
from statistics import median

import rules

from verify.referee import check_rule


def measure(gallery, n, seeds):
    refuted, missed, costs = 0, [], []
    for rule in (rule for rule, sizes in gallery.items() if n in sizes):
        for seed in range(seeds):
            before = sum(os.times()[:4])
            # The default number of evaluations without the clock, so that a busy machine counts the same.
            report = check_rule(rule, n, seed=seed, evaluations=200_000 * n)
            costs.append(sum(os.times()[:4]) - before)
            refuted += report.verdict == "refuted"
            if report.verdict != ("refuted" if gallery is rules.WRONG else "no violation found"):
                missed.append(f"{rule.__name__} (seed {seed})")
    cost = f"CPU s median {median(costs):.1f}, most {max(costs):.1f}"
    return f"refuted {refuted} of {len(costs)}; {cost}; wrong verdicts: {', '.join(missed) or 'none'}"


if __name__ == "__main__":
    for n in rules.ANY:
        print(f"n = {n}, wrong rules: {measure(rules.WRONG, n, int(sys.argv[1]) if sys.argv[1:] else 5)}")
        print(f"n = {n}, valid rules: {measure(rules.VALID, n, 1)}", flush=True)
