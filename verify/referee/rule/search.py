"""The search for a product null under which the rule overspends some level.

Valid rules are tight on whole families of laws, and one population would settle on such a plateau. So the
best law is kept for each kind of level, and those are bred and then refined a few at a time.
"""

import numpy as np
from numpy.random import Generator

from verify.referee.rule import proposals
from verify.referee.rule.calls import Rule
from verify.referee.rule.noise import is_noise
from verify.referee.rule.nulls import Allowance, Profiles, gaffke_k, overspending, profiles, state_counts

ROUNDS = 4
LEVEL_BANDS = np.array([1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.03, 0.06, 0.12, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 0.95])
FAINT_RATIO = 1.001
UNSUSPECTED = 10.0


class Found(Exception):
    def __init__(self, law: np.ndarray) -> None:
        self.law = law


class Spent(Exception):
    """The budget of evaluations is used up."""


class Search:
    def __init__(self, rule: Rule, allowance: Allowance, rng: Generator, budget: int) -> None:
        self.rule, self.allowance, self.rng, self.budget = rule, allowance, rng, budget
        self.laws_tried = 0
        self.closest: tuple[float, np.ndarray, float, float] | None = None
        """The greatest ratio of probability to level, with its law, level and probability."""
        self.faint: dict[int, tuple[np.ndarray, float, float]] = {}
        """By order of magnitude, laws that overspend a level too small for the allowance to tell."""
        self._elite: dict[int, tuple[float, np.ndarray]] = {}
        self._refined: set[int] = set()

    def run(self, leads: np.ndarray) -> np.ndarray | None:
        """A violating law, if one is found. `leads` are points where the rule is below K_n."""
        rng, n = self.rng, self.rule.n
        share = max(self.budget - self.rule.evaluations, 0) // ROUNDS
        try:
            if len(leads):
                self._score(self._affordable(proposals.laws_through(rng, leads, free=False), share // 4))
            while True:
                self._score(
                    self._affordable(proposals.random_laws(rng, min(share // 12, 20_000) + 8, n), share // 6)
                )
                if len(leads):
                    points = leads[rng.integers(0, len(leads), min(share // 12, 20_000) + 8)]
                    self._score(self._affordable(proposals.laws_through(rng, points, free=True), share // 8))
                self._breed(self.rule.evaluations + share // 4)
                self._refine(self.rule.evaluations + share * 2 // 5)
        except Found as found:
            return found.law
        except Spent:
            return None

    @staticmethod
    def _affordable(laws: np.ndarray, evaluations: int) -> np.ndarray:
        return laws[: 1 + np.searchsorted(state_counts(laws).cumsum(), evaluations)]

    def _ranked(self) -> list[int]:
        return sorted(self._elite, key=lambda niche: -self._elite[niche][0])

    def _breed(self, until: int) -> None:
        while self._elite and self.rule.evaluations < until:
            ranked = self._ranked()
            picks = (len(ranked) * self.rng.random(256) ** 2).astype(int)
            parents = np.array([self._elite[ranked[pick]][1] for pick in picks])
            self._score(self._affordable(proposals.mutate(self.rng, parents), 4096))

    def _refine(self, until: int, members: int = 14, generations: int = 45) -> None:
        """Differential evolution around the best laws that are not yet exactly tight."""
        while self.rule.evaluations < until:
            loose = [
                k for k in self._ranked() if 1e-7 < -self._elite[k][0] % UNSUSPECTED < UNSUSPECTED - 1e-7
            ]
            if not loose:
                return
            if self._refined.issuperset(loose[:24]):
                self._refined.clear()
            niches = [niche for niche in loose if niche not in self._refined][:6]
            starts = np.array([self._elite[niche][1] for niche in niches])
            starts = self._affordable(starts, (until - self.rule.evaluations) // (members * generations))
            self._refined.update(niches[: len(starts)])
            laws = proposals.scatter(self.rng, starts, members)
            fitness = self._score_islands(laws)
            for _ in range(generations):
                trials = proposals.recombine(self.rng, laws, fitness)
                scores = self._score_islands(trials)
                better = scores >= fitness
                laws[better], fitness[better] = trials[better], scores[better]

    def _score_islands(self, laws: np.ndarray) -> np.ndarray:
        return self._score(laws.reshape(-1, self.rule.n, 2)).reshape(laws.shape[:2])

    def _score(self, laws: np.ndarray) -> np.ndarray:
        if self.rule.evaluations >= self.budget:
            raise Spent
        groups, fitness, excess = list(profiles(self.rule, laws)), np.empty(len(laws)), np.empty(len(laws))
        self.laws_tried += len(laws)
        for group in groups:
            excess[group.members] = overspending(group, self.allowance)
        for suspect in np.argsort(-excess, kind="stable")[: (excess > 0).sum()]:
            self._examine(laws[suspect])
        for group in groups:
            # Noise must not draw the search to itself.
            group.spent[excess[group.members] > 0] = 0
            fitness[group.members] = self._file(laws[group.members], group)
            self._watch(laws[group.members], group)
        return fitness

    def _examine(self, suspect: np.ndarray) -> None:
        """The clock waits, or an excess that was seen could end as no violation found."""
        deadline, self.rule.deadline = self.rule.deadline, np.inf
        if not is_noise(self.rule, suspect, self.allowance):
            raise Found(suspect)
        self.rule.deadline = deadline
        self.rule.check_clock()
        if self.rule.evaluations >= self.budget:
            raise Spent

    def _file(self, laws: np.ndarray, group: Profiles) -> np.ndarray:
        """Each law's fitness: the log odds ratio of probability to level, where that is greatest."""
        _, points, levels, spent = group
        allowed = levels + self.allowance.slack(levels)
        usable = (spent > 0) & (spent < 1) & (allowed > 0) & (allowed < 1 - 1e-6)
        with np.errstate(all="ignore"):
            odds = np.where(usable, np.log(spent / (1 - spent) * (1 - allowed) / allowed), -np.inf)
        # K_n is valid, so a level can be overspent only if it rejects a state that K_n would not.
        # This steers the search; every level of every law is tested regardless.
        k = gaffke_k(points.reshape(-1, self.rule.n)).reshape(levels.shape)
        odds -= UNSUSPECTED * (np.maximum.accumulate(k, axis=1) <= allowed)
        rows, at = np.arange(len(laws)), odds.argmax(axis=1)
        fitness = odds[rows, at]
        rejected = np.where(at < 8, at, 5 + np.log2(at + 1).astype(int))
        niches = (np.searchsorted(LEVEL_BANDS, levels[rows, at]) * 32 + rejected) * 2048 + levels.shape[1]
        order = np.argsort(-fitness, kind="stable")
        for row in order[np.unique(niches[order], return_index=True)[1]]:
            niche = int(niches[row])
            if fitness[row] > self._elite.get(niche, (-np.inf,))[0]:
                self._elite[niche] = (float(fitness[row]), laws[row].copy())
        return fitness

    def _watch(self, laws: np.ndarray, group: Profiles) -> None:
        _, _, levels, spent = group
        # Every rule is tight at level 1, and a ratio means little where the allowance is most of the level.
        telling = (levels > 1e6 * self.allowance.atol) & (levels <= 0.99)
        ratio = np.where(telling, spent / np.maximum(levels, 1e-300), 0)
        row, at = np.unravel_index(ratio.argmax(), ratio.shape)
        if ratio[row, at] > (self.closest[0] * (1 + 1e-7) if self.closest else 0):
            self.closest = (
                float(ratio[row, at]),
                laws[row].copy(),
                float(levels[row, at]),
                float(spent[row, at]),
            )
        for row, at in np.argwhere((spent > levels * (FAINT_RATIO + self.allowance.rtol)) & (spent > 1e-290))[
            :64
        ]:
            magnitude = int(np.log10(spent[row, at])) // 4
            self.faint.setdefault(
                magnitude, (laws[row].copy(), float(levels[row, at]), float(spent[row, at]))
            )
