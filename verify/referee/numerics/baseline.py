"""A file of known failures, so that another project's CI can fail on new ones alone."""

import json
from pathlib import Path
from typing import Any

from verify.referee.faults import BadRequest, one_line
from verify.referee.numerics.judging import CLASSES
from verify.referee.numerics.report import NumericsReport

SCHEMA = 1
FORMAT = "gaffke-verify numerics baseline"
MOST_BYTES = 1 << 26


def _document(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise BadRequest(f"cannot read the baseline {path}: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise BadRequest(f"{path} is not a baseline: it is larger than {MOST_BYTES >> 20} MB")
    try:
        return json.loads(data)
    except (ValueError, RecursionError):
        raise BadRequest(f"{path} is not a baseline: it is not JSON") from None


def _failures(path: Path, document: Any) -> dict[str, str]:
    if (
        not isinstance(document, dict)
        or "schema" not in document
        or not isinstance(document.get("failures"), dict)
    ):
        raise BadRequest(
            f"{path} is not a baseline: it lacks 'schema' or 'failures'; write one with --write-baseline"
        )
    if document["schema"] != SCHEMA:
        schema = one_line(repr(document["schema"]), 20)
        raise BadRequest(f"the baseline {path} has schema {schema}, and this release reads schema {SCHEMA}")
    for name, failure in document["failures"].items():
        if failure not in CLASSES:
            shown = one_line(f"{name} the class {failure!r}", 80)
            raise BadRequest(f"the baseline {path} gives {shown}; choose from {', '.join(CLASSES)}")
    return document["failures"]


def read(path: Path) -> dict[str, str]:
    """The class of each known failure, by id. A saved JSON report has the same fields, and serves too."""
    return _failures(path, _document(path))


def read_before_writing(path: Path) -> dict[str, str]:
    """What a file that is to be written holds already. Anything but a baseline is refused, and so is kept."""
    if not path.is_file() or not path.stat().st_size:
        return {}
    document = _document(path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise BadRequest(f"will not overwrite {path}: it is not a baseline")
    return _failures(path, document)


def written(report: NumericsReport, before: dict[str, str]) -> str:
    """This run's failures, and the earlier ones that it did not ask about: one file serves many runs."""
    asked = {outcome.vector.id for family in report.families for outcome in family.outcomes}
    failures = {name: failure for name, failure in before.items() if name not in asked}
    failures |= {outcome.vector.id: str(outcome.failure) for outcome in report.failures}
    document = {"format": FORMAT, "schema": SCHEMA, "failures": dict(sorted(failures.items()))}
    return json.dumps(document, indent=1) + "\n"
