"""Digests of a formula, from which it cannot be read back.

Its arithmetic is carried out modulo a prime, with each name and each other operation standing for a
pseudo-random residue. Formulas that differ by the rules of algebra, by the names of bound variables or by the
side of a relation on which a term stands therefore have one digest.
"""

import hashlib
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.notation import dummies, interpret
from verify.paper.formulas.parser import Node, Unreadable, parse

_PRIME = 2**89 - 1
MIRRORED = {">": "<", ">=": "<=", "supset": "subset", "proper supset": "proper subset"}
_SMALL = {
    top * pow(bottom, -1, _PRIME) % _PRIME: Fraction(top, bottom)
    for bottom in range(1, 7)
    for top in range(-60, 61)
}
Bound = Mapping[str, int]


class Digests(NamedTuple):
    form: str
    """The same for equivalent ways of writing it."""
    shape: str
    """The same after any symbols, numbers, signs or relations are exchanged for others."""
    symbols: str
    """Of the set of its free names."""
    sides: tuple[str, ...]
    """Of each side of its relations that is more than a number or a letter."""


def digest(*things: object, length: int = 8) -> str:
    return hashlib.blake2b(repr(things).encode(), digest_size=12).hexdigest()[:length]


def digests_of(lexemes: list[Lexeme]) -> Digests:
    kinds = {"NUMBER": "NAME", "SLASH": "SIGN", "TIMES": "SIGN"}
    shape = digest([kinds.get(lexeme.kind, lexeme.kind) for lexeme in lexemes], length=6)
    try:
        tree = interpret(parse(lexemes))
    except Unreadable:
        names = sorted({lexeme.text for lexeme in lexemes if lexeme.kind == "NAME"})
        return Digests(
            digest([lexeme[:2] for lexeme in lexemes], length=12), shape, digest(names, length=6), ()
        )
    sides = [side for side in tree.parts[::2] if side.parts] if tree.kind == "chain" else []
    return Digests(
        digest(residue(tree), length=12),
        shape,
        digest(sorted(set(_free_names(tree))), length=6),
        tuple(dict.fromkeys(digest(residue(side), length=6) for side in sides)),
    )


def without_indices(node: Node) -> Node:
    return Node(node.kind, node.text, () if node.kind == "name" else tuple(map(without_indices, node.parts)))


def _binds(node: Node) -> list[str]:
    return dummies(node.parts[0]) if node.kind in ("big", "integral", "such_that") else []


def _free_names(node: Node) -> Iterator[str]:
    if node.kind == "name":
        yield node.text
    bound = _binds(node)
    yield from (name for part in node.parts for name in _free_names(part) if name not in bound)


def _hash(*things: object) -> int:
    return int(digest(*things, length=24), 16) % _PRIME


def _over(top: int, bottom: int) -> int:
    return top * pow(bottom, -1, _PRIME) % _PRIME if bottom else _hash("over zero", top)


def _power(base: int, exponent: int) -> int:
    small = _SMALL.get(exponent)
    if small is None or base == 0:
        return _hash("power", base, exponent)
    whole, rest = divmod(small, 1)
    return pow(base, int(whole), _PRIME) * (_hash("root", base, rest) if rest else 1) % _PRIME


def residue(node: Node, bound: Bound | None = None) -> int:
    bound = bound or {}
    for name in _binds(node):
        bound = {**bound, name: _hash("bound", sorted(bound.values()))}
    if node.kind == "chain":
        return _hash(sorted(_links(node, bound)))
    values = [residue(part, bound) for part in node.parts]
    match node.kind:
        case "number":
            number = Fraction(node.text)
            return _over(number.numerator, number.denominator)
        case "name" if not values and node.text in bound:
            return bound[node.text]
        case "group":
            return values[0]
        case "sum":
            return sum(v if sign == "+" else -v for sign, v in zip(node.text, values, strict=True)) % _PRIME
        case "product":
            total = 1
            for value in values:
                total = total * value % _PRIME
            return total
        case "fraction":
            return _over(*values)
        case "power":
            return _power(*values)
        case "root":
            return _power(values[0], _over(1, values[1]))
        case "call" if node.parts[0].text in ("min", "max"):
            return _hash("call", values[0], sorted(values[1:]))
        case "call" if node.parts[0].text == "exp" and len(values) == 2:
            return _power(_hash("name", "e", []), values[1])
        case "cases" | "equivalence":
            return _hash(node.kind, sorted(values))
        case "tuple" if node.text == "{}":
            return _hash("set", sorted(values))
    return _hash(node.kind, node.text, values)


def _links(chain: Node, bound: Bound) -> Iterator[int]:
    for left, relation, right in zip(chain.parts[:-2:2], chain.parts[1::2], chain.parts[2::2], strict=True):
        value = residue(left, bound)
        if relation.text == "in" and right.kind == "tuple" and right.text != "{}" and len(right.parts) == 2:
            low, high = (residue(end, bound) for end in right.parts)
            yield _link(low, "<=" if right.text[0] == "[" else "<", value)
            yield _link(value, "<=" if right.text[1] == "]" else "<", high)
        else:
            yield _link(value, relation.text, residue(right, bound))


def _link(left: int, relation: str, right: int) -> int:
    if relation in MIRRORED:
        left, relation, right = right, MIRRORED[relation], left
    difference = (left - right) % _PRIME
    if relation not in ("=", "!=", "<", "<=") or difference in _SMALL:
        # The difference of the sides of an identity says nothing about them.
        return _hash(relation, *(sorted((left, right)) if relation in ("=", "!=") else (left, right)))
    return _hash(relation, min(difference, _PRIME - difference) if relation in ("=", "!=") else difference)
