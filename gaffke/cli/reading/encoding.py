"""Bringing a text file to UTF-8."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from gaffke.cli.console import UsageError

BLOCK = 2**18
"""Small enough to stay in the processor's cache."""

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY = "cp1252"
CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
BINARY = "it is a binary file, not CSV, TSV, JSON Lines, xlsx or Parquet"


def blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(BLOCK):
            yield block


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for block in blocks(path):
            if not block.isascii() or decoder.getstate()[0]:
                decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _transcode(path: Path, encoding: str, errors: str, target: Path, given: bool) -> None:
    try:
        with (
            path.open(encoding=encoding, errors=errors, newline="") as source,
            target.open("w", encoding="utf-8", newline="") as copy,
        ):
            while text := source.read(BLOCK):
                copy.write(text)
    except UnicodeError:
        advice = "" if given else "; --encoding names another encoding"
        raise UsageError(f"it is not valid {encoding} text{advice}") from None


def as_utf8(path: Path, given: str | None, scratch: Path) -> tuple[Path, bool]:
    """The file, or a copy of it in UTF-8, and whether its encoding had to be guessed."""
    with path.open("rb") as file:
        head = file.read(4096)
    encoding = given or _marked_encoding(head)
    try:
        sample = head.decode(encoding or LEGACY, errors="replace")
    except (LookupError, UnicodeError):
        raise UsageError(f"--encoding '{given}' is not a known text encoding") from None
    # Fixed-width exports leave a NUL after a text here and there.
    if CONTROL.search(sample) or sample.count("\0") > len(sample) / 10:
        raise UsageError(BINARY)
    if encoding is None and _is_utf8(path):
        return path, False
    copy = scratch / "utf8"
    # Digits are the same in every legacy code page. Bytes that this one lacks stay distinct, so groups do.
    _transcode(path, encoding or LEGACY, "strict" if encoding else "backslashreplace", copy, bool(given))
    return copy, encoding is None
