"""Which piece of a source is which entry of the record, after passages were moved, reworded or altered.

As in Heckel's comparison of files, marks that occur once on each side are paired first, and the pairing
spreads to their neighbours. What is left over has been altered, and is paired by what it still has in common.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence

from verify.paper.pieces import Marks, Piece
from verify.paper.record import Record

Key = Callable[[Marks], Hashable]
"""None for a piece that a pass leaves alone."""

_ENOUGH = 4


def match(pieces: Sequence[Piece], record: Record) -> dict[int, int]:
    """For the index of each piece that has a counterpart, the index of that entry."""
    return _Matcher(pieces, record).run()


def resembles(new: Marks, old: Marks) -> bool:
    """Whether this is a version of that formula, and not just another in its place."""
    return bool(
        (new.label and new.label == old.label)
        or set(new.sides) & set(old.sides)
        or new.shape == old.shape
        or new.symbols == old.symbols
    )


def _family(marks: Marks) -> str:
    return marks.kind if marks.kind in ("statement", "phrase") else "clause"


class _Matcher:
    def __init__(self, pieces: Sequence[Piece], record: Record) -> None:
        self.new, self.old = [piece.marks for piece in pieces], [entry.marks for entry in record]
        self.homes = [piece.home for piece in pieces], [entry.home for entry in record]
        self.pairs: dict[int, int] = {}
        self.taken: set[int] = set()

    def run(self) -> dict[int, int]:
        self.unique(lambda m: m.kind == "statement" and m.form)
        self.unique(lambda m: m.kind == "statement" and m.label)
        self.unique(lambda m: m.kind == "phrase" and m.form)
        self.by_likeness("statement")
        self.within_statements()
        self.unique(lambda m: m.label and (m.label, m.form))
        self.unique(lambda m: (m.before, m.form, m.after))
        self.unique(lambda m: m.kind != "term" and (m.before, m.after), self.not_a_transposition)
        self.unique(lambda m: len(m.sides) > 1 and m.form)
        self.spread()
        self.unique(lambda m: (m.before, m.form))
        self.unique(lambda m: (m.form, m.after))
        self.spread()
        self.unique(lambda m: (m.before, m.after), self.not_a_transposition)
        self.unique(lambda m: m.kind != "term" and m.form)
        self.spread()
        self.by_likeness("clause")
        return self.pairs

    def pair(self, i: int, j: int) -> None:
        self.pairs[i] = j
        self.taken.add(j)

    def free(self) -> tuple[list[int], list[int]]:
        new = [i for i in range(len(self.new)) if i not in self.pairs]
        return new, [j for j in range(len(self.old)) if j not in self.taken]

    def unique(self, key: Key, allowed: Callable[[int, int], bool] = lambda i, j: True) -> None:
        groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, (indices, marks) in enumerate(zip(self.free(), (self.new, self.old), strict=True)):
            for index in indices:
                if value := key(marks[index]):
                    groups[_family(marks[index]), value][side].append(index)
        for new, old in groups.values():
            if len(new) == len(old) == 1 and allowed(new[0], old[0]):
                self.pair(new[0], old[0])

    def not_a_transposition(self, i: int, j: int) -> bool:
        """ "A and B" may become "B and A", and two displays may change places. Two figures may not."""
        near = (k for k in range(max(j - 3, 0), min(j + 4, len(self.old))) if k not in self.taken)
        return self.new[i].kind == "number" or all(self.old[k].form != self.new[i].form for k in near)

    def within_statements(self) -> None:
        """The clauses of a statement are paired by their forms, or else in order."""
        members: tuple[dict[int | None, list[int]], ...] = defaultdict(list), defaultdict(list)
        for side, homes in zip(members, self.homes, strict=True):
            for index, home in enumerate(homes):
                side[home].append(index)
        for statement, entry in list(self.pairs.items()):
            new, old = members[0][statement], members[1][entry]
            if len(new) == len(old):
                for i, j in zip(new, old, strict=True):
                    if self.new[i].form == self.old[j].form:
                        self.pair(i, j)
            for i in [i for i in new if i not in self.pairs]:
                same = [j for j in old if j not in self.taken and self.old[j].form == self.new[i].form]
                if same:
                    self.pair(i, same[0])
            rest = [i for i in new if i not in self.pairs], [j for j in old if j not in self.taken]
            if len(rest[0]) == len(rest[1]):
                for i, j in zip(*rest, strict=True):
                    self.pair(i, j)

    def spread(self) -> None:
        for step in (1, -1):
            for i in range(len(self.new))[::step]:
                j = self.pairs.get(i - step, -2) + step
                free = i not in self.pairs and 0 <= j < len(self.old) and j not in self.taken
                if free and self.new[i].form == self.old[j].form:
                    self.pair(i, j)

    def by_likeness(self, family: str) -> None:
        new, old = self.free()
        holders: dict[Hashable, list[int]] = defaultdict(list)
        for j in old:
            if _family(self.old[j]) == family:
                for clue in self.clues(self.old[j], *self.neighbours(j, len(self.old), self.taken)):
                    holders[clue].append(j)
        ranked = []
        for i in new:
            if _family(self.new[i]) == family:
                ends = (self.pairs.get(k, k) for k in self.neighbours(i, len(self.new), self.pairs))
                shared: dict[int, list[tuple[str, Hashable]]] = defaultdict(list)
                for clue in self.clues(self.new[i], *ends):
                    for j in holders[clue]:
                        shared[j].append(clue)
                ranked += [
                    (-self.score(self.new[i], self.old[j], clues), i, j) for j, clues in shared.items()
                ]
        for score, i, j in sorted(ranked):
            if -score >= _ENOUGH and i not in self.pairs and j not in self.taken:
                self.pair(i, j)

    @staticmethod
    def neighbours(index: int, size: int, paired: set[int] | dict[int, int]) -> tuple[int, int]:
        """The nearest paired pieces on each side, or -1."""
        left = next((k for k in range(index - 1, max(index - 8, -1), -1) if k in paired), -1)
        return left, next((k for k in range(index + 1, min(index + 8, size)) if k in paired), -1)

    @staticmethod
    def clues(marks: Marks, left: int, right: int) -> Iterator[tuple[str, Hashable]]:
        yield from (("side", side) for side in marks.sides)
        names = ("label", "form", "shape", "symbols", "before", "after")
        yield from ((name, getattr(marks, name)) for name in names if getattr(marks, name))
        yield from ((name, k) for name, k in (("left", left), ("right", right)) if k >= 0)

    @staticmethod
    def score(new: Marks, old: Marks, clues: list[tuple[str, Hashable]]) -> float:
        names = [name for name, _ in clues]
        if new.kind == "statement":
            return 2 * names.count("side") + 3 * (("before" in names) + ("after" in names)) + 0.5 * len(names)
        place = 1.5 * (("before" in names) + ("after" in names)) + ("left" in names) + ("right" in names)
        if "form" in names:
            return 8 + place if new.kind != "term" or new.sides or place else 0
        # Short formulas are much alike, so only their place can tell that one has become another.
        weight = 1.0 if new.sides and old.sides else 0.5
        content = 3 * names.count("side") + weight * (2.5 * ("shape" in names) + 2 * ("symbols" in names))
        if new.kind == old.kind == "relation":
            return 5 * ("label" in names) + content + place + 0.5
        return 5 * ("label" in names) + content + place - (new.kind != old.kind)
