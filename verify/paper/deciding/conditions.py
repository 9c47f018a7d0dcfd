"""An altered condition, such as "if x <= 1", is false if it admits a point at which its conclusion fails."""

import time
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from verify.paper.deciding import numbers
from verify.paper.deciding.chance import truth
from verify.paper.deciding.clashes import clash
from verify.paper.deciding.decision import Decision, admitting, false_in_words, without_value
from verify.paper.deciding.evaluation import Evaluator, Part
from verify.paper.deciding.judge import SECONDS, Extra, judge, minding_indices, tree_of
from verify.paper.deciding.meaning import Meaning
from verify.paper.deciding.numbers import IllFormed, Undefined
from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.notation import items_of
from verify.paper.formulas.parser import Node, Unreadable


class Governed(NamedTuple):
    """A clause of the file that is claimed under the condition."""

    lexemes: list[Lexeme]
    stands_for: str = ""


def judge_condition(
    lexemes: list[Lexeme], meaning: Meaning, conclusion: Governed | str, seconds: float = SECONDS
) -> Decision:
    """Of a clause around which the text is as it was. Raises `Unreadable`.

    A conclusion that the paper gives in words is a symbol of the meaning: its truth at the point or, if the
    clause is a bare expression, a test of that or the thing that the words call it.
    """
    with numbers.precision():
        tree, evaluator = tree_of(lexemes, meaning.points[0]), Evaluator(time.thread_time() + seconds)
        clause = Part(evaluator, tree, {})
        if isinstance(conclusion, str) and callable(meaning.points[0][conclusion]):
            return minding_indices(tree, meaning, partial(_judge_term, clause, meaning, conclusion), True)
        if isinstance(conclusion, str) and not isinstance(meaning.points[0][conclusion], bool):
            return judge(lexemes, meaning, conclusion, seconds, lone=True)
        # Here a stray index is not decided: the condition might ask for some value of it, or for all.
        return _judge_range(clause, meaning, conclusion, seconds)


def _judge_range(condition: Part, meaning: Meaning, conclusion: Governed | str, seconds: float) -> Decision:
    chains = _chains(condition.node)
    if needs := next(filter(None, (clash(chain, meaning.domain) for chain in chains)), None):
        return Decision(False, f"Nothing meets it: {needs}.", "no value", {"at": {}, "reason": needs})
    admitted = 0
    for point in meaning.points:
        here = replace(condition, point=point)
        try:
            if not all(truth(here.of(chain)({})) for chain in chains):
                continue
        except Undefined:
            continue
        except IllFormed as reason:
            return without_value(meaning, here, reason)
        admitted += 1
        if isinstance(conclusion, str):
            if not point[conclusion]:
                return false_in_words(meaning, here, conclusion)
            continue
        only = replace(meaning, draw=lambda _, point=point: point, count=1)  # type: ignore[misc]
        decision = judge(conclusion.lexemes, only, conclusion.stands_for, seconds)
        if not decision.holds:
            return admitting(meaning, here, decision)
    if not admitted:
        raise Unreadable("it admits none of the points that were tried")
    return Decision(True, f"Its conclusion holds at the {admitted} points tried that meet it.", "examples")


def _judge_term(term: Part, meaning: Meaning, said: str, extra: Extra) -> Decision:
    """The sentence says something of a bare expression, and the meaning has a test of that."""
    for point in meaning.points:
        here = replace(term, point={**point, **extra(point)})
        try:
            if not all(point[said](here.of(item)) for item in items_of(term.node)):
                return false_in_words(meaning, here, said)
        except (IllFormed, Undefined) as reason:
            return without_value(meaning, here, reason)
        except (TypeError, ValueError):
            raise Unreadable("it is not of the kind that stood here") from None
    return Decision(True, f"At the {len(meaning.points)} points tried, {said}.", "examples")


def _chains(tree: Node) -> list[Node]:
    """`x, y <= 1` is two conditions."""
    *subjects, last = items_of(tree)
    if last.kind != "chain" or any(subject.kind != "name" for subject in subjects):
        raise Unreadable("it is not a condition")
    return [*(replace(last, parts=(subject, *last.parts[1:])) for subject in subjects), last]
