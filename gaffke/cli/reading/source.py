"""Opening a file or standard input. Its first bytes decide its kind, not its name."""

import contextlib
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from gaffke.cli.console import UsageError
from gaffke.cli.reading.encoding import BINARY, BLOCK
from gaffke.cli.reading.table import MOST_BYTES, Request, Table

TOO_LARGE = f"it is larger than the limit of {MOST_BYTES // 2**30} GiB"
ADVICE = {
    b"\xd0\xcf\x11\xe0": "it is an old or password-protected Excel file; save it as plain xlsx or as CSV",
    b"\x1f\x8b": "it is compressed; unpack it first, or pipe it in: gunzip -c FILE | gaffke ... -",
    b"%PDF-": BINARY,
}


def _spool(stream: BinaryIO, target: Path) -> Path:
    """Copy a stream, which can be read only once, to a file."""
    with target.open("wb") as copy:
        while block := stream.read(BLOCK):
            if copy.tell() == 0 and not block.strip(b"\0"):
                raise UsageError(BINARY)
            copy.write(block)
            if copy.tell() > MOST_BYTES:
                raise UsageError(TOO_LARGE)
    return target


def _as_file(name: str, scratch: Path) -> Path:
    if name == "-":
        return _spool(sys.stdin.buffer, scratch / "input")
    path = Path(name)
    if not path.is_file():
        with path.open("rb") as stream:
            return _spool(stream, scratch / "input")
    if path.stat().st_size > MOST_BYTES:
        raise UsageError(TOO_LARGE)
    return path


def _refuse(request: Request, kind: str, *options: str) -> None:
    for option in options:
        if getattr(request, option) is not None:
            raise UsageError(f"--{option.replace('_', '-')} does not apply to {kind}")


@contextlib.contextmanager
def open_table(name: str, request: Request) -> Iterator[Table]:
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        path = _as_file(name, scratch)
        with path.open("rb") as file:
            signature = file.read(8)
        for start, advice in ADVICE.items():
            if signature.startswith(start):
                raise UsageError(advice)
        if signature.startswith(b"PK\x03\x04"):
            from gaffke.cli.reading.workbook import open_workbook

            _refuse(request, "a workbook", "delimiter", "encoding")
            yield open_workbook(path, request, stack)
        elif signature.startswith(b"PAR1") and not signature[4:5].decode("latin-1").isprintable():
            from gaffke.cli.reading.parquet import open_parquet

            _refuse(request, "a Parquet file", "sheet", "header_row", "delimiter", "encoding")
            yield open_parquet(path, stack)
        else:
            from gaffke.cli.reading.text import open_text

            _refuse(request, "a text file", "sheet")
            yield open_text(path, request, scratch)
