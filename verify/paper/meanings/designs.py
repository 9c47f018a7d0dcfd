"""The design of Section 7's experiments: the values with which the suite's runs reproduce its tables."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from verify.checks.comparisons.design import SIZES, TABLE_3, Row, paper_replications
from verify.checks.comparisons.laws import EBE_LAWS
from verify.checks.comparisons.sampling import LEVEL as CONFIDENCE
from verify.checks.power.published import ALTERNATIVE_MEAN, HEAVY, LEVEL, LIGHT, TABLE_1, TABLE_2
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import real
from verify.paper.deciding.values import Function
from verify.paper.meanings.symbols import Drawn, meaning

_RUN = "in the design with which the suite reproduces"


def _decimal(value: float) -> Any:
    return real(Fraction(str(value)))


@meaning("", f"{_RUN} Tables 1 and 2", count=1, tables=("tab:continuous", "tab:sample-size"))
def power_design(dice: Dice) -> Drawn:
    return {
        **{"n": TABLE_1.rows[0].n, "alpha": _decimal(LEVEL), "percent": 100 * _decimal(LEVEL)},
        **{"replications": TABLE_1.replications, "mean": _decimal(ALTERNATIVE_MEAN)},
        **{"first_seed": LIGHT, "second_seed": HEAVY},
    }


@meaning("n", f"{_RUN} Table 2", count=6, tables=("tab:sample-size",))
def size_design(dice: Dice) -> Drawn:
    row = dice.pick(TABLE_2.rows)
    return {"n": row.n, "seed": row.seed}


@meaning("", f"{_RUN} Table 3", count=1, tables=("tab:gaffke-ebe-main",))
def width_design(dice: Dice) -> Drawn:
    counts = [paper_replications(law, n) for law in EBE_LAWS for n in SIZES]
    return {
        **{
            "alpha": 1 - _decimal(CONFIDENCE),
            "percent": 100 * _decimal(CONFIDENCE),
            "level": _decimal(CONFIDENCE),
        },
        **{"many": max(counts), "few": min(counts), "full_cells": counts.count(max(counts))},
    }


_TABLE_3 = ("tab:gaffke-ebe-main",)
_FAMILIES = ("Bernoulli", "Beta", "Unif")
_LAWS = {name: Function(lambda *given, name=name: (name, *given)) for name in _FAMILIES}
"""A law stands for its family and its parameters."""


def _law(row: Row) -> tuple[Any, ...]:
    family, _, parameters = row.law.name.rstrip(")").partition("(")
    return (family, *(real(Fraction(value)) for value in parameters.split(",")))


@meaning("n", "rows of Table 3", count=12, confirms=False, tables=_TABLE_3)
def table_sizes(dice: Dice) -> Drawn:
    return {"n": dice.pick(TABLE_3).n}


@meaning("", f"{_RUN} Table 3", count=1, tables=_TABLE_3)
def table_laws(dice: Dice) -> Drawn:
    return {**_LAWS, "laws": frozenset(map(_law, TABLE_3))}


def _extreme_row(pick: Callable[..., Row]) -> Drawn:
    row = pick(TABLE_3, key=lambda row: row.widths[1] / row.widths[0])
    return {**_LAWS, "n": row.n, "law": _law(row), "first": _law(row)[1], "last": _law(row)[-1]}


@meaning("", "in the row of Table 3 whose ratio of widths is least", count=1, tables=_TABLE_3)
def least_ratio(dice: Dice) -> Drawn:
    return _extreme_row(min)


@meaning("", "in the row of Table 3 whose ratio of widths is greatest", count=1, tables=_TABLE_3)
def greatest_ratio(dice: Dice) -> Drawn:
    return _extreme_row(max)


@meaning("", "to the digits printed", count=1, rounded=True)
def arithmetic(dice: Dice) -> Drawn:
    return {"point": None}
