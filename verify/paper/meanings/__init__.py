"""What the paper's symbols mean, and on what range each formula is claimed. No formula of it is here.

A meaning is a function that draws a point. `record.tsv` names the meaning of each clause that is decided.
"""

from verify.paper.meanings import (
    asymptotics,
    conditions,
    criteria,
    designs,
    intervals,
    mean_tests,
    mentions,
    two_input_proofs,
    two_inputs,
)
from verify.paper.meanings.symbols import MEANINGS

__all__ = [
    "MEANINGS",
    "asymptotics",
    "conditions",
    "criteria",
    "designs",
    "intervals",
    "mean_tests",
    "mentions",
    "two_input_proofs",
    "two_inputs",
]
