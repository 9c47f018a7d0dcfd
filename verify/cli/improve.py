"""The commands that lower K_n on the cone above a point, and that check the proof of it again."""

import re
from decimal import Context
from fractions import Fraction
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from proofs.improvement import checker
from verify.cli.console import Json, UsageError, print_json, require_writable, write_whole

if TYPE_CHECKING:
    from proofs.oracle.laws import Law
    from verify.improve.verdict import Outcome

MOST_INPUTS = 6
MOST_BOXES = 500_000

SETTINGS = {"ignore_unknown_options": True}
"""So that -1 arrives as a coordinate, and is refused as one."""

_NUMBER = re.compile(
    r"[-+]?(\d{1,99}/\d{1,99}|(\d{1,99}\.?\d{0,99}|\.\d{1,99})([eE][-+]?\d{1,3})?)", re.ASCII
)


def _number(text: str, name: str) -> Fraction:
    shown = repr(text if len(text) <= 40 else text[:40] + "...")
    if not _NUMBER.fullmatch(text.strip()):
        raise UsageError(f"{name} is {shown}: give a decimal such as 0.35 or a fraction such as 7/20")
    try:
        value = Fraction(text)
    except ZeroDivisionError:
        raise UsageError(f"{name} is {shown}, which divides by zero") from None
    if value < 0:
        raise UsageError(f"{name} is {shown}, but it cannot be negative")
    if max(value.numerator, value.denominator) >= 10**checker.MAX_DIGITS:
        raise UsageError(f"{name} is {shown}, which as a fraction has more than {checker.MAX_DIGITS} digits")
    return value


def _point(coordinates: list[str]) -> list[Fraction]:
    for text in coordinates:
        if text.startswith("--"):
            raise UsageError(f"no such option: {text}")
    if len(coordinates) > MOST_INPUTS:
        raise UsageError(f"x has {len(coordinates)} coordinates, and the limit is {MOST_INPUTS}")
    return sorted(_number(text, f"coordinate {i}") for i, text in enumerate(coordinates, 1))


def _with_decimal(value: Fraction) -> str:
    return str(value) if value.denominator == 1 else f"{value} = {float(value):.9g}"


def _as_typed(value: Fraction) -> str:
    """A decimal where one is exact, and otherwise the fraction."""
    decimal = Context(prec=2 * checker.MAX_DIGITS).divide(value.numerator, value.denominator)
    return f"{decimal:f}" if decimal == value else str(value)


def _print_laws(laws: "tuple[Law, ...]", exactly: bool) -> None:
    for i, law in enumerate(laws, 1):
        atoms = [f"{a} with probability {p}" if exactly else _as_typed(a) for a, p in law]
        print(f"  X{i} = {(', ' if exactly else ' or ').join(atoms)}")


def _print_outcome(value: Fraction, cap: Fraction | None, outcome: "Outcome") -> None:
    floor = outcome.floor
    print(f"floor (an estimate): {float(floor.cap):.9g}, which is {float(floor.cap / value):.2%} of that")
    if outcome.verdict == "estimate":
        print("Every lower cap fails under these independent laws of mean one:")
        _print_laws(floor.laws, exactly=False)
        if floor.cap == value:
            print("So there is no room at this point.")
        else:
            print("The search may have missed worse laws: use --to T to prove or refute a cap.")
    elif outcome.witness:
        _, alpha, probability = outcome.witness
        print(
            f"refuted: with the cap at {cap}, the rule H is not valid. Take independent inputs of mean one,"
        )
        _print_laws(outcome.witness.laws, exactly=True)
        print(f"Then P(H <= {alpha}) = {_with_decimal(probability)}, above the level {float(alpha):.9g}.")
    elif outcome.theorem:
        _print_theorem(outcome.theorem)
    else:
        print(f"undecided: no law was found against the cap {cap}, but {outcome.reason}.")


def _print_theorem(theorem: checker.Theorem) -> None:
    print(f"certified: {checker.statement(theorem)}")
    print(f"Boxes of laws closed in exact arithmetic: {theorem.leaves:,}")


def _document(x: list[Fraction], value: Fraction, cap: Fraction | None, outcome: "Outcome") -> dict[str, Any]:
    document: dict[str, Any] = {
        "schema": 1,
        "verdict": outcome.verdict,
        "x": x,
        "value": value,
        "cap": cap,
        "floor": float(outcome.floor.cap),
        "floor_laws": outcome.floor.laws,
    }
    if outcome.witness:
        document |= outcome.witness._asdict()
    if outcome.theorem:
        document |= {"leaves": outcome.theorem.leaves, "assumes": ["thm:VT"]}
    if outcome.reason:
        document["reason"] = outcome.reason
    return document


def improve(
    coordinates: Annotated[
        list[str], typer.Argument(metavar="X1 X2 ...", help="The point x, in decimals or fractions.")
    ],
    to: Annotated[str | None, typer.Option(metavar="T", help="Prove or refute this cap.")] = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the proof here, if the cap is certified.")
    ] = None,
    budget: Annotated[
        int, typer.Option(min=1, max=MOST_BOXES, metavar="N", help="The most boxes that a proof may have.")
    ] = 50_000,
    seed: Annotated[int, typer.Option(min=0, max=2**53, metavar="N", help="Seed of the search.")] = 0,
    json: Json = False,
) -> None:
    """Find how far K_n can be lowered at x by a valid, symmetric, monotone rule.

    The rule is min(K_n, T) at points whose sorted coordinates are at least sorted x, and K_n elsewhere.
    Without --to, the least such T is estimated. Exit status 1 means refuted or undecided.
    """
    x = _point(coordinates)
    n, value = len(x), checker.gaffke_k(x)
    cap = None if to is None else _number(to, "--to")
    if cap is not None and cap >= value:
        raise UsageError(f"--to {to} improves nothing: it must be below K_{n}(x) = {_with_decimal(value)}")
    if budget * 2**n > checker.MAX_STATES:
        raise UsageError(f"with {n} coordinates, --budget can be at most {checker.MAX_STATES // 2**n}")
    if certificate is not None:
        if cap is None:
            raise UsageError("--certificate needs --to: an estimate has no certificate")
        require_writable(certificate)

    from verify.improve.verdict import judge_cap

    outcome = judge_cap(x, cap, seed, budget)
    if certificate is not None and outcome.certificate:
        write_whole(certificate, dumps(outcome.certificate, indent=1) + "\n")
    if json:
        print_json(_document(x, value, cap, outcome))
    else:
        print(f"K_{n}({', '.join(map(str, x))}) = {_with_decimal(value)}")
        _print_outcome(value, cap, outcome)
        if certificate is not None:
            print(f"Wrote {certificate}" if outcome.certificate else "No certificate was written.")
    if outcome.verdict in ("refuted", "undecided"):
        raise typer.Exit(1)


def recheck(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A certificate that `improve` wrote.")],
    json: Json = False,
) -> None:
    """Check a certificate, with rational arithmetic that shares no code with the search.

    Exit status 1 means that it does not prove what it says, and 2 that the file is no certificate.
    """
    try:
        theorem = checker.check(checker.read(file))
    except checker.Unreadable as error:
        raise UsageError(f"{file}: {error}") from None
    except checker.Rejected as error:
        if json:
            print_json({"schema": 1, "verdict": "rejected", "reason": str(error)})
        else:
            print(f"rejected: {error}")
        raise typer.Exit(1) from None
    if json:
        print_json({"schema": 1, "verdict": "certified", **theorem._asdict(), "assumes": ["thm:VT"]})
    else:
        _print_theorem(theorem)
