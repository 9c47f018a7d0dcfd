"""Reading the paper's LaTeX source: which passages are confirmed, which are false and which have changed."""

from pathlib import Path
from typing import Any

from verify.paper.latex.source import BadSource, open_source
from verify.paper.latex.structure import Document
from verify.paper.record import Record

__all__ = ["BadSource", "read_paper"]


def read_paper(path: Path, record: Record | None = None) -> dict[str, Any]:
    """Read a .tex file, a folder or an archive. Raises `BadSource` if it is not readable as this paper.

    `record` is the version to compare it with: by default, the one that the ledger was written from.
    """
    document = Document(open_source(Path(path)))
    # Bad input is refused before SymPy, Z3 and SciPy are loaded.
    from verify.paper.reading import read_document

    return read_document(document, path, record)
