import runpy
from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement
from math import factorial, prod
from types import SimpleNamespace

import numpy as np
import pytest


@pytest.fixture(scope="session")
def known(examples):
    return SimpleNamespace(**runpy.run_path(str(examples / "intervals.py")))


@pytest.fixture
def recount():
    """The coverage of a JSON report's law, summed as a reader would, with no code of the referee."""

    def coverage(function, document):
        law = {Fraction(atom): Fraction(mass) for atom, mass in document["law"]}
        mean, total = sum(atom * mass for atom, mass in law.items()), 0
        assert sum(law.values()) == 1 and mean == Fraction(document["mean"])
        assert all(Fraction(float(atom)) == atom for atom in law)
        for sample in combinations_with_replacement(law, document["n"]):
            ends = function(np.array(sample, dtype=float), float(Fraction(document["confidence"])))
            ends = {"two-sided": ends, "greater": (ends, np.inf), "less": (-np.inf, ends)}
            low, high = map(float, ends[document["alternative"]])
            if low <= mean <= high:
                counts = Counter(sample).items()
                total += factorial(len(sample)) * prod(law[a] ** c / factorial(c) for a, c in counts)
        return total

    return coverage
