"""Tables 1 and 2, recomputed by production."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, floor, isclose, sqrt

import numpy as np

import gaffke
from proofs.evidence import Evidence, Undecided, require
from verify.checks.power.published import (
    ALTERNATIVE_MEAN,
    LEVEL,
    MATCHED,
    METHODS,
    NOMINAL,
    NULL,
    TABLE_2,
    PowerTable,
    Row,
)
from verify.exhibits import Table

STANDARD_ERRORS = 5
"""The allowance where the streams differ: a false alarm among 66 entries has a chance below 1e-4."""


def samples(table: PowerTable) -> Iterator[tuple[Row, np.ndarray]]:
    """Each row with its samples of mean one."""
    generators = {row.seed: np.random.default_rng(row.seed) for row in table.rows}
    for row in table.rows:
        yield row, row.draw(generators[row.seed], (table.replications, row.n))


def stream_is_known(table: PowerTable, row: Row, sample: np.ndarray) -> bool:
    # Not a hash: platforms may round exp differently in the last place, which moves no printed digit.
    return isclose(sample[:, -1].mean(), table.fingerprints[row.label], rel_tol=1e-10)


@dataclass(frozen=True)
class Experiment:
    """One method's p-values on one row's samples, under the null and the alternative."""

    null: np.ndarray
    alternative: np.ndarray

    @property
    def size(self) -> int:
        return len(self.null)

    def first(self, count: int) -> "Experiment":
        return Experiment(self.null[:count], self.alternative[:count])

    def rate(self, column: str, rank_shift: int = 0) -> Fraction:
        rank = floor(LEVEL * (self.size - 1)) + rank_shift
        critical = np.partition(self.null, rank)[rank] if column == MATCHED else LEVEL
        p_values = self.null if column == NULL else self.alternative
        return Fraction(int(np.count_nonzero(p_values <= critical)), self.size)

    def plausible(self, column: str) -> tuple[float, float]:
        """Where an independent run of the same size may land. A matched critical value varies too."""

        def margin(p: float) -> float:
            return STANDARD_ERRORS * sqrt(2 * p * (1 - p) / self.size)

        shift = ceil(margin(LEVEL) * self.size)
        low, high = float(self.rate(column, -shift)), float(self.rate(column, shift))
        return low - margin(low), high + margin(high)


def run_both(sample: np.ndarray, alternative_mean: float) -> list[Experiment]:
    pair = (sample, alternative_mean * sample)
    return [
        Experiment(*(np.asarray(gaffke.combine_evalues(e, method=method, axis=1)) for e in pair))
        for method in METHODS
    ]


def cell(table: PowerTable, experiments: list[Experiment], column: str) -> str:
    return "/".join(table.spell(experiment.rate(column)) for experiment in experiments)


def reproduce(table: PowerTable, alternative_mean: float = ALTERNATIVE_MEAN) -> Evidence:
    """Every entry to its printed digits, or within sampling error in a row whose stream has changed."""
    lines, changed = [], []
    for row, sample in samples(table):
        experiments = run_both(sample, alternative_mean)
        known = stream_is_known(table, row, sample)
        if not known:
            changed.append(row.label)
        line = [row.label]
        for column, printed in zip(table.columns, row.printed, strict=True):
            ours = cell(table, experiments, column)
            where = {"row": row.label, "column": column, "printed": printed, "recomputed": ours}
            if known:
                require(ours == printed, f"an entry of {table.name} differs in its printed digits", **where)
            else:
                for experiment, entry in zip(experiments, table.entries(row, column), strict=True):
                    low, high = experiment.plausible(column)
                    require(
                        low <= entry <= high, f"an entry of {table.name} is beyond sampling error", **where
                    )
            line += [printed, ours]
        lines.append(line)

    per_row = len(table.columns) * len(METHODS)
    entries, inexact = per_row * len(table.rows), per_row * len(changed)
    agreement = "to the printed digit"
    if changed:
        agreement = (
            f"{entries - inexact} to the printed digit and {inexact} only within {STANDARD_ERRORS} standard "
            "errors, since this NumPy draws other numbers from the paper's seeds"
        )
    headings = [table.heading, *(f"{c}, {who}" for c in table.columns for who in ("paper", "recomputed"))]
    unit = "in percent" if table.unit != 1 else "as probabilities"
    return {
        "summary": f"All {entries} entries of {table.name} agree, {agreement}.",
        "entries": entries,
        "replications": table.replications,
        "agreement": agreement,
        "changed_streams": changed,
        "tables": [Table(f"{table.name}: Gaffke/SymPol, {unit}.", headings, lines)],
    }


def replication_count(
    rows: int, stated: int = 50_000, used: int = 30_000, table: PowerTable = TABLE_2
) -> Evidence:
    """The first rows of Table 2 come out with `used` replications, and do not with `stated`."""
    longer = replace(table, rows=table.rows[:rows], replications=max(stated, used, table.replications))
    matches = dict.fromkeys((used, stated), 0)
    lines = []
    for row, sample in samples(longer):
        # Each row has a generator to itself, so a shorter run is the start of a longer one.
        if not stream_is_known(table, row, sample[: table.replications]):
            raise Undecided(
                "this NumPy draws other numbers from the paper's seeds, so digits cannot be compared"
            )
        longest = run_both(sample, ALTERNATIVE_MEAN)
        runs = {count: [experiment.first(count) for experiment in longest] for count in matches}
        for column, printed in zip((NOMINAL, MATCHED), row.printed, strict=True):
            cells = {count: cell(table, run, column) for count, run in runs.items()}
            for count, ours in cells.items():
                matches[count] += sum(map(str.__eq__, ours.split("/"), printed.split("/")))
            lines.append([row.label, column, printed, cells[used], cells[stated]])
    entries = len(lines) * len(METHODS)
    require(matches[used] == entries, "Table 2 does not come out", replications=used, matching=matches[used])
    require(matches[stated] < entries, "Table 2 comes out with the stated count too", replications=stated)
    headings = [table.heading, "Column", "Paper", f"{used:,} replications", f"{stated:,} replications"]
    return {
        "summary": (
            f"From the paper's seeds, {matches[used]} of the {entries} entries compared match to the last "
            f"digit with {used:,} replications, and {matches[stated]} with {stated:,}. The fewer "
            f"replications make the largest standard error {sqrt(0.25 / used):.5f}, not "
            f"{sqrt(0.25 / stated):.5f}."
        ),
        "entries": entries,
        "tables": [Table("Table 2 under each count: Gaffke/SymPol.", headings, lines)],
    }
