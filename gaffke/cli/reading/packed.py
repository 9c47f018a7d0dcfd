"""Streams and compressed files, which are copied to a plain file before they are read."""

import bz2
import contextlib
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any

from gaffke.cli.console import UsageError
from gaffke.cli.reading.encoding import BINARY, BLOCK
from gaffke.cli.reading.jsonl import LONGEST_RECORD
from gaffke.cli.reading.request import listed, quoted
from gaffke.cli.reading.table import MOST_BYTES, check_length

COMPRESSIONS: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b": ("gzip", gzip.open),
    b"\xfd7zXZ\x00": ("xz", lzma.open),
    **{b"BZh%d1AY&SY" % level: ("bzip2", bz2.open) for level in range(1, 10)},
}
SAVE_AGAIN = "save it as xlsx or CSV"
OTHER_ARCHIVES = {
    "content.xml": f"it is an OpenDocument file (ODS), which is not read; {SAVE_AGAIN}",
    "xl/workbook.bin": f"it is a binary Excel workbook (xlsb), which is not read; {SAVE_AGAIN}",
    "Index/Document.iwa": f"it is an Apple Numbers file, which is not read; {SAVE_AGAIN}",
    "word/document.xml": "it is a Word document, not a table",
    "ppt/presentation.xml": "it is a PowerPoint presentation, not a table",
}
LONGEST_RUN = 4 * LONGEST_RECORD
"""So many bytes without a line break are more than any line that can be read."""


def too_large(verb: str) -> UsageError:
    return UsageError(f"it {verb} than the limit of {MOST_BYTES // 2**30} GiB")


def _checked_blocks(stream: IO[bytes], verb: str) -> Iterator[bytes]:
    """The stream's blocks, up to the first that takes it past a limit."""
    size = lines = run = 0
    is_text = True
    while block := stream.read(BLOCK):
        if size == 0:
            if not block.strip(b"\0"):
                raise UsageError(BINARY)
            is_text = not block.startswith((b"PK", b"PAR1", *COMPRESSIONS))
        if (size := size + len(block)) > MOST_BYTES:
            raise too_large(verb)
        # Line breaks in quoted cells count too, so that a stream of them is refused early.
        check_length((lines := lines + block.count(b"\n") * is_text) - 1)
        run = 0 if b"\n" in block or b"\r" in block or not is_text else run + len(block)
        if run > LONGEST_RUN:
            raise UsageError(f"it has a line that is longer than the limit of {LONGEST_RUN // 2**20} MiB")
        yield block


def spool(stream: IO[bytes], target: Path, verb: str = "is larger") -> Path:
    """Copy a stream, which can be read only once, to a file."""
    with target.open("wb") as copy:
        copy.writelines(_checked_blocks(stream, verb))
    return target


@contextlib.contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if getattr(error, "errno", None):
            raise
        raise UsageError(f"it is a {name} file that cannot be unpacked ({error})") from None


def decompress(path: Path, signature: bytes, target: Path) -> Path | None:
    """A plain copy of a compressed file; None for any other file."""
    for start, (name, opener) in COMPRESSIONS.items():
        if signature.startswith(start):
            with _damage_reported(name), path.open("rb") as file, opener(file) as stream:
                # These formats do not record a large size. If the start suggests one, it is measured
                # before anything is written to the disk.
                unpacked = sum(len(stream.read(BLOCK)) for _ in range(16))
                if unpacked * path.stat().st_size > MOST_BYTES * file.tell():
                    stream.seek(0)
                    for _ in _checked_blocks(stream, "unpacks to more"):
                        pass
                stream.seek(0)
                return spool(stream, target, "unpacks to more")
    return None


def unzip(path: Path, target: Path) -> Path | None:
    """A plain copy of the one file in a zip archive; None for a workbook."""
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise UsageError(f"it is not a readable xlsx workbook or zip archive ({error})") from None
    with _damage_reported("zip"), archive:
        names = archive.namelist()
        for name, advice in OTHER_ARCHIVES.items():
            if name in names:
                raise UsageError(advice)
        if "[Content_Types].xml" in names or "xl/workbook.xml" in names:
            return None
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not PurePosixPath(member.filename).name.startswith(("._", ".DS_Store"))
        ]
        if len(members) != 1:
            held = listed([quoted(member.filename) for member in members]) or "nothing"
            raise UsageError(f"it is a zip archive that holds {held}; unpack it, and name one file")
        if members[0].file_size > MOST_BYTES:
            raise too_large("unpacks to more")
        with archive.open(members[0].filename) as stream:
            return spool(stream, target, "unpacks to more")
