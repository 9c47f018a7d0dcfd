"""The words in which a person reads how far a claim was established, in the terminal and on the page."""

from collections.abc import Mapping
from typing import Any

IN_COQ = "proved in Coq"
_OF_EXTENT = {
    "in full": "steps checked",
    "in part": "some steps checked",
    "by instances": "instances",
    "not established": "not established",
}
WORDINGS = (IN_COQ, *_OF_EXTENT.values())

UNSETTLED = ("refuted", "changed", "missing", "new")
"""The states of a passage of the paper's source that need a look, the gravest first."""

JUDGEMENT = "Whether the checked steps cover a statement is the maintainers' judgement."


def source_state(claim: Mapping[str, Any]) -> str | None:
    """The gravest state among a claim's passages in the source, if any of them needs a look."""
    states = {passage["state"] for passage in claim.get("passages") or ()}
    return next((state for state in UNSETTLED if state in states), None)


def wording(claim: Mapping[str, Any]) -> str:
    """For a claim of `report.json`. Only a theorem that Coq accepted in that run earns the first wording."""
    if claim.get("formal") and claim["established"] != "not established":
        return IN_COQ
    return _OF_EXTENT[claim["established"]]
