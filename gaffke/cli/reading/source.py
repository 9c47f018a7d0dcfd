"""Opening a file or standard input. Its first bytes decide its kind, not its name."""

import contextlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from gaffke.cli.console import UsageError
from gaffke.cli.interrupt import scratch_folder
from gaffke.cli.reading.encoding import BINARY, as_utf8
from gaffke.cli.reading.jsonl import open_json_lines
from gaffke.cli.reading.packed import SAVE_AGAIN, decompress, spool, too_large, unzip
from gaffke.cli.reading.request import Request
from gaffke.cli.reading.table import MOST_BYTES, Table
from gaffke.cli.reading.text import open_text

ZIP = b"PK\x03\x04", b"PK\x05\x06"
MOST_LAYERS = 3
ADVICE = {
    b"\xd0\xcf\x11\xe0": "it is an old or password-protected Excel file; save it as plain xlsx or as CSV",
    b"\x28\xb5\x2f\xfd": "it is compressed with Zstandard; pipe it in: zstd -dc FILE | gaffke ... -",
    b"7z\xbc\xaf": "it is a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "it is a RAR archive; unpack it first",
    b"ARROW1\0": "it is an Arrow (Feather) file; save it as Parquet or CSV",
    b"\x93NUMPY": "it is a NumPy array (npy); save it with numpy.savetxt",
    b"$FL2@": "it is an SPSS file; save it as CSV",
    b"<stata_dta>": "it is a Stata file; save it as CSV",
    b"SQLite format": "it is an SQLite database; save the table as CSV",
    b"%PDF-": BINARY,
}
JSON_OBJECT = re.compile(r'\s*(?:(?:#|//|```).*\n\s*)*\{\s*("([^"\\]|\\.)*"\s*:|\}\s*\n)')
JSON_ARRAY = re.compile(r'\s*\[\s*(\{\s*"|\[|[-0-9.]+\s*,\s*[-0-9])')
MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)\b", re.IGNORECASE)


def _as_file(name: str, scratch: Path) -> Path:
    if name == "-":
        return spool(sys.stdin.buffer, scratch / "input")
    path = Path(name)
    if not path.is_file():
        with path.open("rb") as stream:
            return spool(stream, scratch / "input")
    if path.stat().st_size > MOST_BYTES:
        raise too_large("is larger")
    return path


def _unpacked(path: Path, scratch: Path) -> tuple[Path, bytes]:
    """The file inside whatever compresses it, and its first bytes."""
    for layer in range(MOST_LAYERS):
        with path.open("rb") as file:
            signature = file.read(512)
        target = scratch / f"layer {layer}"
        inner = unzip(path, target) if signature.startswith(ZIP) else decompress(path, signature, target)
        if inner is None:
            return path, signature
        path = inner
    raise UsageError("it is compressed several times over; unpack it first")


def _refuse(request: Request, kind: str, *options: str) -> None:
    for option in options:
        if getattr(request, option) is not None:
            raise UsageError(f"--{option.replace('_', '-')} does not apply to {kind}")


def _open_characters(source: Path, request: Request, scratch: Path) -> Table:
    _refuse(request, "a text file", "sheet")
    path, guessed = as_utf8(source, request.encoding, scratch)
    with path.open(encoding="utf-8-sig") as file:
        start = file.read(4096)
    if JSON_OBJECT.match(start):
        _refuse(request, "JSON Lines", "header_row", "delimiter")
        table = open_json_lines(path, request)
    elif JSON_ARRAY.match(start):
        raise UsageError("it is a JSON array, not JSON Lines; save it with one whole object on each line")
    elif MARKUP.match(start):
        raise UsageError(f"it is an HTML or XML document; open it in a spreadsheet, and {SAVE_AGAIN}")
    else:
        table = open_text(path, request, scratch)
    if guessed:
        table.notes.append("Names were read as Windows-1252; --encoding chooses another code page.")
    return table


@contextlib.contextmanager
def open_table(name: str, request: Request) -> Iterator[Table]:
    with contextlib.ExitStack() as stack:
        scratch = stack.enter_context(scratch_folder())
        path, signature = _unpacked(_as_file(name, scratch), scratch)
        for start, advice in ADVICE.items():
            if signature.startswith(start):
                raise UsageError(advice)
        if signature[257:263] in (b"ustar\0", b"ustar ") and b"\0" in signature[:257]:
            raise UsageError("it is a tar archive; unpack it, and name one file")
        if signature.startswith(ZIP):
            from gaffke.cli.reading.workbook import open_workbook

            _refuse(request, "a workbook", "delimiter", "encoding")
            yield open_workbook(path, request, stack)
        elif signature.startswith(b"PAR1") and not signature[4:5].decode("latin-1").isprintable():
            from gaffke.cli.reading.parquet import open_parquet

            _refuse(request, "a Parquet file", "sheet", "header_row", "delimiter", "encoding")
            yield open_parquet(path, request, stack)
        else:
            yield _open_characters(path, request, scratch)
