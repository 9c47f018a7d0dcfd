"""The course of a run: exact sums while the interval proves symmetric, and simulation once it does not."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import isqrt

import numpy as np
from numpy.random import Generator

from proofs.oracle.laws import Law
from verify.referee.coverage import symmetry, two_values
from verify.referee.coverage.calls import Halt, Interval
from verify.referee.coverage.probabilities import Found, worst_law, worst_laws
from verify.referee.coverage.search import Search
from verify.referee.coverage.shrinking import affordable_loss, as_law, simple_law, simpler_atoms
from verify.referee.coverage.simulation import Simulated, Trials, crowded_laws
from verify.referee.coverage.tables import Table, all_samples, tabulate
from verify.referee.coverage.witness import Exact, complete_table, summed
from verify.referee.faults import Fault

LARGEST_STEP = 16_000
PATIENCE = 40_000
"""The samples tried after a violation has stopped growing; three times as many while it is slight."""
SLIGHT = 0.01
SHRINKING_SECONDS, CONFIRMING_SECONDS = 4, 12
AMPLE_DRAWS = 8_000
"""A simulation that has refuted goes on to a round of this size, in search of a worse law."""


class Examination:
    def __init__(self, interval: Interval, rng: Generator, budget: float, seconds: float) -> None:
        self.interval, self.claim, self.rng = interval, interval.claim, rng
        self.budget, self.seconds = budget, seconds
        self.search, self.trials = Search(interval, rng), Trials(interval, rng)
        self.exact: Exact | None = None
        self.unsteady: Fault | None = None
        self.holds = False
        self.extremes: Table | None = None
        """The table of the least and the greatest value."""
        self.table: Table | None = None
        """The table of the atoms of `exact`."""

    @property
    def worst(self) -> Exact | Simulated | None:
        """An exact sum is preferred, unless only the simulation refutes."""
        simulated = self.trials.worst
        if self.exact and (self.exact.refutes or not (simulated and simulated.refutes)):
            return self.exact
        return simulated

    def run(self) -> None:
        interval = self.interval
        with suppress(Halt):
            interval.greet(symmetry.varied_samples(interval, 1, self.rng)[0])
            interval.deadline = time.monotonic() + self.seconds
            try:
                symmetry.probe(interval, self.rng)
                self._sum_exactly()
            except symmetry.Unsteady as finding:
                self.unsteady, self.exact, self.table, self.extremes = finding.evidence, None, None, None
                interval.deadline = max(interval.deadline, time.monotonic() + self.seconds / 3)
                interval.out_of_time = False
                self._simulate()

    @contextmanager
    def _overtime(self, seconds: float) -> Iterator[None]:
        """Work on the law already found, which gets time of its own, and which a fault may cut short."""
        interval = self.interval
        saved = interval.deadline, interval.out_of_time
        interval.deadline = max(interval.deadline - seconds, time.monotonic()) + seconds
        try:
            with suppress(Halt):
                yield
        finally:
            interval.deadline, interval.out_of_time = saved

    def _sum_exactly(self) -> None:
        interval, claim = self.interval, self.claim
        self.extremes = table = complete_table(interval, list(claim.extremes), self.rng)
        self.search.examine(table, None, rounds=12)
        first = self.search.worst
        assert first
        self._record(table, simple_law(first, first.miss - affordable_loss(claim, first.miss)))
        if claim.most_atoms == 2:
            self._decide(table)
            return
        with suppress(Halt):
            self._explore()
        if self.search.worst and self.search.worst is not first:
            self._confirm(self.search.worst)

    def _record(self, table: Table, law: Law) -> Exact:
        """Sum a law on some of a complete table's atoms, and keep it if it is the worst."""
        if len(law) < len(table.atoms):
            used = np.isin(table.atoms, [float(atom) for atom, _ in law])
            rows = table.plan.counts[:, ~used].sum(axis=1) == 0
            table = Table(self.claim, all_samples(self.claim.n, table.atoms[used]), table.ends[rows])
        new, old = summed(table, law), self.exact
        if old is None or new.generous < old.generous:
            self.exact, self.table = new, table
        return new

    def _decide(self, table: Table) -> None:
        symmetry.compare_orders(self.interval, table.atoms, self.rng)
        if self.exact and self.exact.refutes:
            return
        try:
            p = two_values.violation(table, self.interval.check_clock)
        except two_values.Unresolved:
            self.interval.remarks.add(Fault("unresolved", "comes too close to the level for a decision"))
            return
        if p is None:
            self.holds = True
        else:
            self._record(table, as_law(table.atoms, [1 - p, p]))

    def _explore(self) -> None:
        """Search until the budget is spent, or a violation has stopped growing."""
        search, claim = self.search, self.claim
        step, record, improved, simulated = 250, 0.0, 0, 0
        while search.work + simulated < self.budget and not search.exhausted:
            search.advance(step)
            wanted = min(2 * step, max(2_000, search.work / 8), LARGEST_STEP, self.budget / 8)
            step = int(min(wanted, max(self.interval.affords() / 4, 250)))
            assert search.worst
            excess = search.worst.miss - claim.allowed
            if excess > 0:
                if excess > 1.02 * record:
                    record, improved = excess, search.work
                settled = search.work - improved > PATIENCE * (3 if excess < SLIGHT else 1)
                if settled or search.worst.miss > 1 - 1e-4:
                    return
            elif self.trials.worst and self.trials.worst.refutes:
                improved = improved or search.work
                if search.work - improved > PATIENCE:
                    return
            elif search.work > 16 * simulated + 4_000 and search.most_atoms < claim.most_atoms:
                before, draws = self.interval.evaluations, search.work // 12
                laws = crowded_laws(self.interval, search.elite(), min(32, 4 + draws // 200), self.rng)
                self.trials.judge(self.trials.race(laws, draws), draws // 4)
                simulated += self.interval.evaluations - before

    def _confirm(self, found: Found) -> None:
        """Simplify a law, and ask a fresh process about every one of its samples."""
        found = worst_law(found.table, found.probabilities, self.rng, rounds=20)
        loss, miss, steps = affordable_loss(self.claim, found.miss), found.miss, [found]
        with self._overtime(min(SHRINKING_SECONDS, self.seconds / 2)):
            steps.extend(simpler_atoms(self.interval, found, miss - loss / 2, self.rng))
        law = simple_law(steps[-1], miss - loss)
        confirmed = None
        with self._overtime(max(CONFIRMING_SECONDS, self.seconds / 4)):
            self.interval.runner.stop()
            confirmed = self._record(complete_table(self.interval, [float(a) for a, _ in law], self.rng), law)
        if miss > self.claim.allowed and not (self.exact and self.exact.refutes):
            why = (
                "but not when asked again" if confirmed else "which could not be summed over all its samples"
            )
            where = {"atoms": [float(a) for a, _ in law], "probabilities": [float(p) for _, p in law]}
            self.interval.faults.add(Fault("unconfirmed", f"fell short in the search, {why},", where))

    def _extend_extremes(self, draws: int) -> Table:
        """More answers for each count of the two extremes, in random orders. They serve every law on them."""
        plan = all_samples(self.claim.n, self.claim.extremes)
        size = len(plan.counts)
        [new] = tabulate(
            self.interval, [plan.repeated(np.full(size, -(-draws // size)))], self.rng, noisy=True
        )
        parts = [table.ends.reshape(size, -1, 2) for table in (self.extremes, new) if table]
        ends = np.concatenate(parts, axis=1)
        plan = plan.repeated(np.full(size, ends.shape[1]))
        self.extremes = Table(self.claim, plan, ends.reshape(-1, 2), noisy=True)
        return self.extremes

    def _simulate(self) -> None:
        """Rounds of growing size. Each proposes laws from noisy tables, races them, and tries the winner."""
        claim, rng, trials = self.claim, self.rng, self.trials
        only_two = claim.most_atoms == 2
        began, draws, entrants = self.interval.evaluations, 64, list[Law]()
        while self.interval.evaluations - began + 3 * draws < self.budget:
            on_extremes = worst_laws(self._extend_extremes(draws), None, rng, rounds=0, caution=0.5)
            founds = sorted(on_extremes.values(), key=lambda found: -found.miss)[:3]
            if not only_two and draws > 200:
                search = Search(self.interval, rng, draws=4 * isqrt(draws))
                search.adopt(founds)
                for _ in range(4):
                    search.advance(draws // 4)
                self.search.supports += search.supports
                self.search.most_atoms = max(self.search.most_atoms, search.most_atoms)
                elite = search.elite()
                founds += list({id(found.table): found for found in reversed(elite[:40])}.values())[-8:]
                entrants += crowded_laws(self.interval, elite, 4, rng)
            for found in founds:
                [miss] = found.table.misses(found.probabilities[None])
                entrants.append(simple_law(found, miss - 5 * affordable_loss(claim, miss)))
            entrants = [trials.race(entrants, draws)]
            trials.judge(entrants[0], draws)
            assert trials.worst
            hopeless = draws >= 256 and trials.worst.coverage < 0.005
            if trials.worst.refutes and (hopeless or draws >= AMPLE_DRAWS):
                return
            draws *= 2
