"""The record of what the provers were asked: each query's hypotheses and goal, beside its sentence."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, TypedDict

Engine = Literal["SymPy", "Z3"]


class Obligation(TypedDict):
    sentence: str
    """Prose for the reader, with LaTeX between `$`."""
    engine: Engine
    given: list[str]
    goal: str


_RECORD: ContextVar[list[Obligation] | None] = ContextVar("record", default=None)


@contextmanager
def recording() -> Iterator[list[Obligation]]:
    """Gather the queries made inside the block, in order. A query behind a cache would be seen only once."""
    obligations: list[Obligation] = []
    token = _RECORD.set(obligations)
    try:
        yield obligations
    finally:
        _RECORD.reset(token)


@contextmanager
def submitted(sentence: str, engine: Engine, query: Callable[[], tuple[list[str], str]]) -> Iterator[None]:
    """Record the query that the block decides. `query` spells it, and is called only if someone records."""
    prefix = "Not established: "
    try:
        yield
        prefix = ""
    finally:
        if (obligations := _RECORD.get()) is not None:
            given, goal = query()
            text = sentence.strip() or "The goal below, for which the proof gives no sentence"
            entry = Obligation(
                sentence=prefix + text, engine=engine, given=list(dict.fromkeys(given)), goal=goal
            )
            if entry not in obligations:
                obligations.append(entry)
