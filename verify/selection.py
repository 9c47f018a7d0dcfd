"""Finding claims by what a user types: an id, a label covered, a number of the paper, or a pattern."""

from collections.abc import Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase

from verify.claims import Claim, Section


class UnknownClaim(LookupError):
    pass


def find(sections: Sequence[Section], wanted: str) -> list[Claim]:
    claims = [(claim, section) for section in sections for claim in section.claims]
    found = [claim for claim, _ in claims if claim.id == wanted] or [
        claim
        for claim, section in claims
        if wanted in claim.covers
        or (wanted and wanted == claim.number)
        or fnmatchcase(claim.id, wanted)
        or fnmatchcase(section.title, wanted)
    ]
    if found:
        return found
    labels = {label.lower(): label for claim, _ in claims for label in (claim.id, *claim.covers)}
    typed = wanted.lower()
    near = get_close_matches(typed, labels, n=3, cutoff=0.75) + [label for label in labels if typed in label]
    nearest = list(dict.fromkeys(near or get_close_matches(typed, labels, n=3, cutoff=0)))[:3]
    raise UnknownClaim(
        f"no claim '{wanted}'; the nearest are {', '.join(labels[label] for label in nearest)}"
    )


def select(sections: Sequence[Section], only: Sequence[str], *, with_findings: bool = True) -> list[Claim]:
    """The claims named, or all of them, and the errata and queries on those, in the ledger's order."""
    chosen = {claim.id for wanted in only for claim in find(sections, wanted)}
    return [
        claim
        for section in sections
        for claim in section.claims
        if not only or claim.id in chosen or (with_findings and claim.finding and claim.finding.on in chosen)
    ]
