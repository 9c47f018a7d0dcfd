"""The search over atoms. It keeps the worst law of each niche, and tries changes to those and fresh atoms.

Its course depends on the seed and on the answers. The clock only ends it, or keeps it from tables that slow
code could not complete.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from verify.referee.coverage import proposals
from verify.referee.coverage.calls import Interval
from verify.referee.coverage.probabilities import MEAN_BINS, Found, generality, worst_laws
from verify.referee.coverage.tables import Plan, Table, all_samples, table_size, tabulate

LARGEST_TABLE = 60_000
"""A witness must be summed over all its samples, so atoms with more of them than this are not tried."""
SMALL_TABLE = 400
GOLDEN = (5**0.5 - 1) / 2
"""Its multiples, modulo 1, fill the unit interval evenly however many are taken."""
VISITS = 150
LEAST_WORK = 100
"""What a table counts for at least, in samples: its laws take time too."""
SHARES = {2: 0.17, 3: 0.48, 4: 0.2, 5: 0.08, 6: 0.04, 7: 0.015, 8: 0.015}
"""How the work is divided between the numbers of atoms."""
NEGLIGIBLE = 2e-5
"""A sample is left out of a table if its probability is below this share of the error rate."""
NOTICEABLE = 1e-7
"""The share of the error rate by which a law must be worse than an earlier one to replace it."""

Task = tuple[Plan, np.ndarray | None]


class Search:
    """With `draws`, the answers are taken to be random, and a table has about that many of them."""

    def __init__(self, interval: Interval, rng: Generator, draws: int = 0) -> None:
        self.interval, self.claim, self.rng, self.draws = interval, interval.claim, rng, draws
        self.groups: defaultdict[tuple[int, int], dict[int, Found]] = defaultdict(dict)
        """The worst laws by number of atoms and shape, and then by the bin of the mean."""
        self.worst: Found | None = None
        self.work = self.supports = self.most_atoms = 0
        self._spent = {2: 0.0}
        self._pressed = self._credit = 0
        """Once there is a violation, half of the work goes into making it worse."""
        self._swept, self._phase = 0, rng.random()
        self._opening = proposals.opening(self.claim)
        self._complete: dict[bytes, Table] = {}

    @property
    def exhausted(self) -> bool:
        """Whether the few subsets of a short support have each been searched many times."""
        atoms = self.claim.most_atoms
        return atoms <= proposals.SHORT_SUPPORT and self.supports > VISITS * 2**atoms

    def elite(self) -> list[Found]:
        """The worst law of every niche, the worst first."""
        return sorted((f for group in self.groups.values() for f in group.values()), key=lambda f: -f.miss)

    def adopt(self, pairs: list[Found]) -> None:
        """Start from laws on two atoms that were found elsewhere."""
        self.groups[2, 0].update(enumerate(pairs))

    def examine(self, table: Table, anchor: np.ndarray | None, rounds: int) -> None:
        size = len(table.atoms)
        self.supports, self.most_atoms = self.supports + 1, max(size, self.most_atoms)
        for niche, found in worst_laws(table, anchor, self.rng, rounds).items():
            group, place = self.groups[size, niche // MEAN_BINS], niche % MEAN_BINS
            if place not in group or found.miss > group[place].miss:
                group[place] = found
            if (
                self.worst is None
                or found.miss > self.worst.miss + NOTICEABLE * self.claim.allowed
                or found.miss > self.claim.allowed >= self.worst.miss
            ):
                self.worst = found

    def advance(self, work: int) -> None:
        """Try about `work` more samples. They are asked together, as a program may restart each time."""
        goal, tasks = self.work + work, []
        for plan, anchor in self._tasks():
            cost = max(len(plan.counts), LEAST_WORK)
            self.work += cost
            tasks.append((plan, anchor))
            if self.work >= goal:
                break
        known = [self._complete.get(plan.atoms.tobytes()) for plan, _ in tasks]
        plans = [plan for (plan, _), table in zip(tasks, known, strict=True) if table is None]
        new = iter(tabulate(self.interval, plans, self.rng, noisy=self.draws > 0))
        for (plan, anchor), table in zip(tasks, known, strict=True):
            self.interval.check_clock()
            table = table or next(new)
            if self.claim.support and not self.draws and len(plan.counts) == self._size(plan.atoms):
                self._complete[plan.atoms.tobytes()] = table
            self.examine(table, anchor, rounds=1 if len(plan.atoms) == 2 else 3)

    def _size(self, atoms: np.ndarray) -> int:
        return table_size(self.claim.n, len(atoms))

    def _sizes(self) -> list[int]:
        """The numbers of atoms to try. Large tables wait until the small ones have had their turn."""
        most = min(LARGEST_TABLE, self.interval.affords() / 6)
        sizes = [2]
        for size in range(3, int(min(max(SHARES), self.claim.most_atoms)) + 1):
            if table_size(self.claim.n, size) <= min(
                most, max(self.work * (20 if size == 3 else 0.25), 1_500)
            ):
                sizes.append(size)
                # A latecomer starts level with the others, and does not make up for the time before.
                self._spent.setdefault(size, SHARES[size] * self._spent[2] / SHARES[2])
        return sizes

    def _parent(self, size: int) -> Found | None:
        rng = self.rng
        wanted = rng.choice((size, size - 1, 2, size + 1), p=(0.66, 0.15, 0.15, 0.04))
        shapes = [shape for atoms, shape in self.groups if atoms == wanted]
        if not shapes:
            return None
        weights = np.array([generality(shape) for shape in shapes])
        group = self.groups[wanted, rng.choice(shapes, p=weights / weights.sum())]
        ranked = sorted(group.values(), key=lambda found: -found.miss)
        return ranked[min(rng.geometric(0.45), len(ranked)) - 1]

    def _tasks(self) -> Iterator[Task]:
        claim, rng = self.claim, self.rng
        sizes = self._sizes()
        violating = [found for found in self.elite()[:12] if found.miss > claim.allowed]
        while True:
            if violating and self._pressed < self._credit:
                task = self._press(violating[int(len(violating) * rng.random() ** 3)])
                self._pressed += max(len(task[0].counts), LEAST_WORK)
                yield task
                continue
            size = min(sizes, key=lambda size: self._spent[size] / SHARES[size])
            if size == 2 and (pair := next(self._opening, None)) is not None:
                task = self._task(pair, None)
            elif size == 3 and rng.random() < 0.1 + 0.9 * 0.96**self._swept:
                self._swept += 1
                task = self._task(*proposals.swept(claim, self._phase + self._swept * GOLDEN, rng))
            elif size > 2 and claim.support is None and rng.random() < 0.15:
                task = self._task(*proposals.twinned(claim, size, rng))
            elif rng.random() < 0.72 and (parent := self._parent(size)):
                atoms, probabilities = proposals.changed(claim, parent, size, rng)
                task = self._task(atoms, self._loosened(probabilities))
            else:
                atoms, probabilities = proposals.fresh(claim, size, rng)
                task = self._task(atoms, None if self._size(atoms) <= SMALL_TABLE else probabilities)
            self._spent[size] += (cost := max(len(task[0].counts), LEAST_WORK))
            self._credit += cost if violating else 0
            yield task

    def _press(self, parent: Found) -> Task:
        """Make a violation worse. The best probabilities for nearby atoms may lie far from the parent's."""
        atoms, anchor = proposals.changed(self.claim, parent, len(parent.table.atoms), self.rng)
        return self._task(atoms, self._loosened(anchor))

    def _loosened(self, anchor: np.ndarray) -> np.ndarray:
        if self.rng.random() < 0.5:
            return anchor
        moved = anchor * np.exp(1.5 * self.rng.normal(size=len(anchor)) / np.sqrt(self.claim.n * anchor + 1))
        return moved / moved.sum()

    def _task(self, atoms: np.ndarray, anchor: np.ndarray | None) -> Task:
        plan = all_samples(self.claim.n, atoms)
        if anchor is not None:
            likely = plan.likely(anchor, NEGLIGIBLE * self.claim.allowed * (50 if self.draws else 1))
            # The atoms of a short support come up again and again, so their table is worth completing.
            if self.draws or self.claim.most_atoms > proposals.SHORT_SUPPORT or len(plan.counts) > 12_000:
                plan = likely
        if self.draws:
            shares = (
                np.full(len(plan.counts), 1 / len(plan.counts)) if anchor is None else plan.masses(anchor)
            )
            plan = plan.repeated(np.ceil(self.draws * shares + 1e-9).astype(int))
        return plan, anchor
