"""The state of one clause."""

from verify.paper.latex.structure import Formula
from verify.paper.passages import Ruling
from verify.paper.pieces import Piece
from verify.paper.record import Entry


def rule_on(piece: Piece, entry: Entry | None, repeats: bool) -> Ruling | None:
    """None for a mention in running text, which is no passage. `repeats`: the record has such a formula."""
    assert isinstance(piece.owner, Formula)
    asserts = piece.marks.kind == "relation" or piece.owner.display
    if entry is None:
        return Ruling("new", "The ledger does not know this formula.") if asserts and not repeats else None
    if piece.marks.form != entry.marks.form:
        return Ruling("changed", "It is not the formula that the ledger was written from.")
    if asserts or entry.notes:
        return Ruling("unchanged", "It is the formula that the ledger was written from.")
    return None
