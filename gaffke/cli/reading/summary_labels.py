"""Finding the cells that name a statistic, such as "Grand Total" or "Mean score"."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow.compute as pc

from gaffke.cli.reading.arrays import Indices, Mask, from_numpy, matches, to_numpy
from gaffke.cli.reading.groups import Labels
from gaffke.cli.reading.request import folded

_WORDS = {
    # Of several in one label the first counts: "Overall mean" is a mean, and "Total errors" a total.
    "mean": """mean means average averages avg mittelwert durchschnitt moyenne media média promedio gemiddelde
        średnia среднее 平均 平均值 평균""",
    "median": "median médiane mediana",
    "max": "max maximum maxima highest largest",
    "min": "min minimum minima lowest smallest",
    "total": """total totals subtotal subtotals grandtotal sum sums all overall combined pooled aggregate
        summary gesamt gesamtergebnis ergebnis insgesamt summe gesamtsumme zwischensumme totaal totale totales
        totaux totalt somme somma suma soma summa razem celkem yhteensä toplam итого всего Σ ∑
        合计 合計 总计 總計 総計 小计 小計 합계""",
    "spread": "sd std stdev stddev deviation se sem stderr error var variance standardabweichung",
    "count": "count n anzahl",
    "other": "mode range iqr ci quartile percentile q1 q3 skewness kurtosis 25% 50% 75%",
}
_FILLERS = """grand sub général general geral generale sous of the for across per in class team group groups
    column row rows sample weighted unweighted arithmetic macro micro standard st dev score scores value
    values rating ratings amount result results items tasks cases responses accuracy rate 95% lower upper"""
STATISTICS = {folded(word): statistic for statistic, words in _WORDS.items() for word in words.split()}
MAJOR = "total", "mean", "median"
"""The other statistics have labels, such as Max and N, that may well be names."""
EVERYDAY = frozenset({"media", "combined", "pooled", "aggregate", "summary", "soma"})
"""These are no better evidence alone than "Total" is in "Total Recall"."""
CERTAIN = re.compile(r"(sub|grand|sous) ?totals?|zwischensumme|gesamtergebnis")
_EDGE = r"[^\pL\pN]"
MAY_BE_LABEL = rf"(?i)(^|{_EDGE})({'|'.join(STATISTICS)}|s\.[de]|st\.? ?dev)($|{_EDGE})"
"""For Arrow: true of every text that `read_label` accepts."""
LONGEST_LABEL = 80
MOST_COMPOUNDS = 1000
"""A column with more labels like "Total Recall" is a column of names."""


@dataclass(frozen=True)
class Label:
    text: str
    statistic: str
    form: Literal["certain", "plain", "named", "compound"]
    """As in "Grand total", "Mean score", "North total" where North is a label, and "Total Recall"."""

    @property
    def major(self) -> bool:
        return self.statistic in MAJOR


@dataclass(eq=False)
class Context:
    """A column beside the values, in the rows that have one."""

    position: int
    labels: Labels
    numeric: bool
    filled: Mask = field(init=False)

    def __post_init__(self) -> None:
        blank = self.labels.blank
        self.filled = np.ones(len(self.labels.codes), bool) if blank is None else self.labels.codes != blank

    @cached_property
    def has_categories(self) -> bool:
        """Whether labels repeat, so that one more, even "Total", need not stand out."""
        return bool(np.bincount(self.labels.codes[self.filled]).max() > 1)


@dataclass(frozen=True)
class Family:
    """The rows that have one label in one column."""

    label: Label
    column: Context
    rows: Indices


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+%?|∑", re.sub(r"^s\.([de])\b", r"s\1", folded(text)))


def vocabulary(names: Collection[str]) -> frozenset[str]:
    """The words that may stand beside a statistic without making it a name: "Mean age", "All shops"."""
    words = {word for name in names for word in _words(name)}
    return frozenset(_FILLERS.split()) | words | {f"{word}s" for word in words}


def read_label(text: str, fillers: Collection[str], others: Collection[str] = ()) -> Label | None:
    """`others` are the labels of other rows, as words with one space between."""
    words = _words(re.sub(r"(?<=.)\(.*\)", "", text)) if len(text) <= LONGEST_LABEL else []
    if words[:2] == ["st", "dev"]:
        words = ["sd"]
    named = {STATISTICS[word] for word in words if word in STATISTICS}
    if not named:
        return None
    if CERTAIN.fullmatch(" ".join(words)):
        return Label(text, "total", "certain")
    for word, remainder in (words[-1], " ".join(words[:-1])), (words[0], " ".join(words[1:])):
        names_another = remainder and remainder in others and STATISTICS.get(remainder) not in MAJOR
        if names_another and word in STATISTICS and word not in EVERYDAY:
            return Label(text, STATISTICS[word], "named")
    statistic = next(name for name in _WORDS if name in named)
    rest = [word for word in words if word not in STATISTICS and word not in fillers]
    if all(word in EVERYDAY for word in words if word in STATISTICS):
        return None if rest else Label(text, statistic, "compound")
    if not rest:
        return Label(text, statistic, "plain")
    if statistic not in MAJOR or len(words) > 6 or not {words[0], words[-1]} & STATISTICS.keys():
        return None
    return Label(text, statistic, "named" if " ".join(rest) in others else "compound")


def find_families(context: Sequence[Context], fillers: Collection[str]) -> Iterator[Family]:
    short = [to_numpy(pc.utf8_length(c.labels.names), np.int32) <= LONGEST_LABEL for c in context]
    likely = [own & matches(c.labels.names, MAY_BE_LABEL) for c, own in zip(context, short, strict=True)]
    others: set[str] = set()
    for column, own in zip(context, likely, strict=True):
        if not len(rows := np.flatnonzero(own[column.labels.codes])):
            continue
        # The group that a subtotal names has a row just above it or just below.
        beside = np.unique(np.concatenate([rows - 2, rows - 1, rows + 1]).clip(0, len(column.filled) - 1))
        for other in (c for c in context if c is column or c.position < column.position + 2):
            texts = other.labels.names.take(from_numpy(np.unique(other.labels.codes[beside]))).to_pylist()
            others |= {" ".join(_words(text)) for text in texts if len(text) <= LONGEST_LABEL}
        rows = rows[np.argsort(column.labels.codes[rows], kind="stable")]
        codes, starts = np.unique(column.labels.codes[rows], return_index=True)
        texts = column.labels.names.take(from_numpy(codes)).to_pylist()
        families = [
            Family(label, column, same)
            for text, same in zip(texts, np.split(rows, starts[1:]), strict=True)
            if (label := read_label(text, fillers, others))
        ]
        are_names = sum(family.label.form == "compound" for family in families) > MOST_COMPOUNDS
        yield from (family for family in families if not (are_names and family.label.form == "compound"))
