"""Check a certificate that K_n may be capped at t on the cone above x. Run alone: python checker.py FILE

The cone holds the points whose sorted coordinates are at least sorted x, and H is min(K_n, t) there and K_n
elsewhere. If K_n is valid (Theorem 2.1 of arXiv:2607.18661), H can fail only

    at a level alpha >= t, under a product of mean-one laws on {a_i, 1/r_i}, 0 <= a_i < 1 and 0 < r_i <= 1,
    that has an atom y >= x, the pinned state, with K_n(y) > alpha.

docs/proofs/improvement.md proves that. A certificate rules it out: for each choice of the pinned state, it
halves the box of all (a_i, r_i) until every piece passes `check_leaf`. This file uses the standard library
alone, and no float.
"""

import json
import re
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

FORMAT, SCHEMA = "gaffke-improvement", 1
MAX_BYTES, MAX_INPUTS, MAX_DIGITS, MAX_DEPTH = 2**21, 8, 30, 256
MAX_STATES = 2**22
"""Leaves times 2^n, which bounds the work."""

Box = tuple[tuple[Fraction, Fraction], ...]
"""The closed ranges of a_1 .. a_n, then those of r_1 .. r_n."""

State = tuple[bool, ...]
"""Which inputs take their high atom 1/r_i."""


class Unreadable(Exception):
    """The file is no certificate, or lies past this checker's limits."""


class Rejected(Exception):
    """The certificate does not prove what it says. The statement itself may still be true."""


class Theorem(NamedTuple):
    x: tuple[Fraction, ...]
    value: Fraction
    cap: Fraction
    leaves: int


# The mathematics


def gaffke_k(y: Sequence[Fraction]) -> Fraction:
    """K_n(y) = P(sum of (y_i - 1) E_i over y_i > 1 <= E_0 + sum of (1 - y_i) E_i over y_i < 1).

    The E_i are standard exponentials, so by memorylessness this is a race between two queues: a term of mean
    `gain` ends before one of mean `loss` with probability loss / (gain + loss). `wins[k]` is the probability
    that the first k gains are over before the losses seen so far are.
    """
    gains = [v - 1 for v in y if v > 1]
    wins = [Fraction(1)] + [Fraction(0)] * len(gains)
    for loss in [Fraction(1)] + [1 - v for v in y if v < 1]:
        for k, gain in enumerate(gains, 1):
            wins[k] = (gain * wins[k] + loss * wins[k - 1]) / (gain + loss)
    return wins[-1]


def starting_box(x: Sequence[Fraction], pinned: State) -> Box:
    """Every law whose state `pinned` is at least x in each coordinate."""
    zero, one = Fraction(0), Fraction(1)
    lows = [(zero if high else v, one) for v, high in zip(x, pinned, strict=True)]
    reciprocals = [(zero, 1 / max(v, one)) for v in x]
    return (*lows, *reciprocals)


def check_leaf(x: Sequence[Fraction], cap: Fraction, pinned: State, box: Box) -> None:
    """Show that P(H <= alpha) <= alpha for each law in the box and each alpha in [cap, K_n(pinned state))."""
    n = len(x)
    a, r = box[:n], box[n:]
    # K_n is nonincreasing, so it is greatest where the atoms are least.
    ceiling = gaffke_k([1 / r[i][1] if pinned[i] else a[i][0] for i in range(n)])
    if ceiling <= cap:
        return
    # The greatest chance of each high atom. No range is ever a single point, so a[i][0] < 1.
    p = [(1 - a[i][0]) * r[i][1] / (1 - a[i][0] * r[i][1]) for i in range(n)]
    spending = []
    for state in product((False, True), repeat=n):
        # A state's level is the least alpha >= cap that rejects it when the atoms are greatest.
        level = cap
        if not any(state[i] and r[i][0] == 0 for i in range(n)):  # K_n tends to 0 as an atom grows
            y = sorted(1 / r[i][0] if state[i] else a[i][1] for i in range(n))
            if any(y[i] < x[i] for i in range(n)):
                level = max(cap, gaffke_k(y))
        if level < ceiling:
            spending.append((level, prod(p[i] if state[i] else 1 - p[i] for i in range(n))))
    # The states up to a level form an upper set, whose probability grows with each p_i.
    spent = Fraction(0)
    for level, probability in sorted(spending):
        spent += probability
        if spent > level:
            raise Rejected(f"its bound on P(H <= {float(level):.6g}) is at least {float(spent):.6g}")


def leaves(box: Box, tree: str) -> Iterator[Box]:
    """The pieces of a tree in prefix order: "." is a leaf, "a" halves a_1, "B" halves r_2, and so on.

    A cut replaces a box by its two halves, so the leaves cover `box` if `check_shape` passes.
    """
    pending = [box]
    for symbol in tree:
        box = pending.pop()
        if symbol == ".":
            yield box
            continue
        i = ord(symbol) - ord("a") if symbol.islower() else len(box) // 2 + ord(symbol) - ord("A")
        low, high = box[i]
        middle = (low + high) / 2
        pending += [(*box[:i], half, *box[i + 1 :]) for half in ((middle, high), (low, middle))]


def check_shape(tree: str, n: int) -> None:
    """Every symbol has a box to act on, and no box is left over."""
    cuts = "abcdefgh"[:n] + "ABCDEFGH"[:n]
    depths = [0]
    for symbol in tree:
        if not depths:
            raise Rejected("a tree goes on after its last leaf")
        depth = depths.pop()
        if depth > MAX_DEPTH:
            raise Unreadable(f"a tree is more than {MAX_DEPTH} cuts deep")
        if symbol in cuts:
            depths += [depth + 1] * 2
        elif symbol != ".":
            raise Unreadable(f"a tree holds {symbol!a}, which is neither '.' nor one of {cuts}")
    if depths:
        raise Rejected("a tree ends early, so its leaves do not cover the starting box")


def check(document: Any) -> Theorem:
    """The theorem that a parsed certificate proves."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise Unreadable(f'this is no certificate: it lacks "format": "{FORMAT}"')
    if type(document.get("schema")) is not int or document["schema"] != SCHEMA:
        raise Unreadable(f"the schema is {document.get('schema')!a:.20}, and this checker reads {SCHEMA}")
    _, _, point, value, cap, cases = fields(document, "format", "schema", "x", "value", "cap", "cases")
    if not isinstance(point, list) or not 1 <= len(point) <= MAX_INPUTS:
        raise Unreadable(f'"x" must list 1 to {MAX_INPUTS} numbers')
    x, cap, n = tuple(map(rational, point)), rational(cap), len(point)
    if list(x) != sorted(x):
        raise Rejected("x is not in increasing order")
    if value != str(gaffke_k(x)):
        raise Rejected(f"K_{n}(x) is {gaffke_k(x)}, which is not the stated value")
    if not 0 < cap < gaffke_k(x):
        raise Rejected(f"the cap {cap} is not strictly between 0 and K_{n}(x) = {value}")

    # Where x_i < 1 either atom may be the pinned one; elsewhere only the high atom can be.
    states = list(product(*((False, True) if v < 1 else (True,) for v in x)))
    if not isinstance(cases, list) or len(cases) != len(states):
        raise Rejected(f"this x needs {len(states)} cases, one for each state that may be pinned")
    trees = []
    for pinned, case in zip(states, cases, strict=True):
        name, box = "".join("LH"[high] for high in pinned), starting_box(x, pinned)
        stated_name, stated_box, tree = fields(case, "pinned", "box", "tree")
        if stated_name != name or stated_box != [[str(low), str(high)] for low, high in box]:
            raise Rejected(f"case {name} is out of place, or does not start from the box of all its laws")
        if not isinstance(tree, str):
            raise Unreadable(f"the tree of case {name} is not a string")
        check_shape(tree, n)
        trees.append((name, pinned, box, tree))
    count = sum(tree.count(".") for *_, tree in trees)
    if count * 2**n > MAX_STATES:
        raise Unreadable(f"{count:,} leaves are past the limit of {MAX_STATES // 2**n:,} for {n} inputs")

    for name, pinned, box, tree in trees:
        for number, leaf in enumerate(leaves(box, tree), 1):
            try:
                check_leaf(x, cap, pinned, leaf)
            except Rejected as error:
                raise Rejected(f"leaf {number} of case {name} is not closed: {error}") from None
    return Theorem(x, gaffke_k(x), cap, count)


# Reading a file


def rational(text: Any) -> Fraction:
    digits = f"[0-9]{{0,{MAX_DIGITS - 1}}}"
    if not isinstance(text, str) or not re.fullmatch(f"[0-9]{digits}(/[1-9]{digits})?", text):
        raise Unreadable(f'{text!a:.40} is not a string "p" or "p/q" with at most {MAX_DIGITS} digits each')
    return Fraction(text)


def fields(record: Any, *names: str) -> list[Any]:
    if not isinstance(record, dict) or set(record) != set(names):
        raise Unreadable(f"expected an object with exactly the fields {', '.join(names)}")
    return [record[name] for name in names]


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """With a field given twice, a reader could believe one value while the other was checked."""
    if len(dict(pairs)) != len(pairs):
        raise Unreadable("a field appears twice")
    return dict(pairs)


def read(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Unreadable(f"cannot read the file: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise Unreadable(f"the file is past the limit of {MAX_BYTES:,} bytes")
    try:
        return json.loads(data, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"the file is cut short or is not JSON ({error!s:.100})") from None


def statement(theorem: Theorem) -> str:
    name = f"K_{len(theorem.x)}"
    return (
        f"Given Theorem 2.1, {name} stays valid when capped at {theorem.cap} on the cone above "
        f"({', '.join(map(str, theorem.x))}), where {name} = {theorem.value}."
    )


def main(arguments: Sequence[str]) -> int:
    """Exit status 0 for a proof, 1 for a certificate that proves nothing, 2 for any other file."""
    try:
        if len(arguments) != 1:
            raise Unreadable("usage: python checker.py FILE")
        theorem = check(read(Path(arguments[0])))
    except (Rejected, Unreadable) as error:
        print(f"{type(error).__name__.lower()}: {error}", file=sys.stderr)
        return 1 if isinstance(error, Rejected) else 2
    print(f"certified: {statement(theorem)} Leaves checked: {theorem.leaves:,}.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
