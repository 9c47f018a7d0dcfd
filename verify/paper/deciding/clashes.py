"""Conditions that nothing can meet, such as 1 < a < 1, or U > 1 of a uniform variable."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations

from verify.paper.deciding.numbers import Real, real, spell
from verify.paper.formulas.digests import MIRRORED
from verify.paper.formulas.notation import is_plain
from verify.paper.formulas.parser import Node

Domain = Mapping[str, tuple[Real, Real]]
"""For a symbol, two numbers, neither negative, between which it lies by its definition."""


def clash(chain: Node, domain: Domain) -> str | None:
    """What the chain needs and cannot have. None if that is not plain from its numbers and the domain."""
    for sides, signs in _runs(chain):
        for start, end in combinations(range(len(sides)), 2):
            first, last, between = _ends(sides[start], domain), _ends(sides[end], domain), signs[start:end]
            if first and last and {*between} <= {"<", "<=", "="}:
                sign = "<" if "<" in between else "<="
                if first[0] > last[1] or (first[0] == last[1] and sign == "<"):
                    return _reason(sides[start], sign, sides[end], domain)
    return None


def _runs(chain: Node) -> Iterator[tuple[tuple[Node, ...], list[str]]]:
    """The chain from the left and from the right. Membership of an interval is two inequalities."""
    sides, signs = chain.parts[::2], [relation.text for relation in chain.parts[1::2]]
    region = sides[-1]
    if signs == ["in"] and region.kind == "tuple" and region.text != "{}" and len(region.parts) == 2:
        yield (
            (region.parts[0], sides[0], region.parts[1]),
            ["<" if end in "()" else "<=" for end in region.text],
        )
    yield sides, signs
    yield sides[::-1], [MIRRORED.get(sign, sign if sign == "=" else "") for sign in reversed(signs)]


def _ends(side: Node, domain: Domain) -> tuple[Real, Real] | None:
    if side.kind == "number":
        return real(Fraction(side.text)), real(Fraction(side.text))
    if side.kind == "power" and is_plain(side.parts[0]) and side.parts[1] == Node("number", "2"):
        ends = domain.get(side.parts[0].text)
        return ends and (ends[0] ** 2, ends[1] ** 2)
    return domain.get(side.text) if is_plain(side) else None


def _reason(first: Node, sign: str, last: Node, domain: Domain) -> str:
    shown = [f"{side.parts[0].text}^2" if side.parts else side.text for side in (first, last)]
    names = dict.fromkeys(n.text for side in (first, last) for n in side.walk() if n.kind == "name")
    known = [f", and {name} lies between {' and '.join(map(spell, domain[name]))}" for name in names]
    return f"it needs {shown[0]} {sign} {shown[1]}{''.join(known)}"
