"""The files of a LaTeX source. Nothing outside it is read, and nothing is written."""

import gzip
import io
import os
import posixpath
import re
import tarfile
import zlib
from collections.abc import Callable
from itertools import islice
from pathlib import Path

MAX_TEXT = 1_000_000
"""Bytes of LaTeX, over all the files read."""
MAX_ARCHIVE = 100_000_000
"""Bytes of an archive, packed or unpacked."""
MAX_FILES = 2000

_CLASS = re.compile(rb"^[^%\n\r]*\\documentclass", re.MULTILINE)


class BadSource(ValueError):
    """The source cannot be read. The message is one line."""


class Source:
    """Files by their names, which are relative to the source's root."""

    def __init__(self, main: str, fetch: Callable[[str], bytes | None]) -> None:
        self.main = main
        self.texts: dict[str, str] = {}
        self._fetch = fetch
        self._size = 0

    def find(self, wanted: str, suffix: str) -> str | None:
        """The name of the file that TeX, run beside the main file, would open."""
        base = posixpath.normpath(posixpath.join(posixpath.dirname(self.main), wanted))
        if _escapes(base) or "\0" in base:
            raise BadSource(f"'{wanted[:80]}' lies outside the source, and is not read")
        return next((name for name in (base + suffix, base) if self.load(name)), None)

    def load(self, name: str) -> bool:
        if name not in self.texts:
            data = self._fetch(name)
            if data is None:
                return False
            self._size += len(data)
            if self._size > MAX_TEXT:
                raise BadSource(f"the source has more than {MAX_TEXT:,} bytes of LaTeX")
            self.texts[name] = _decode(name, data)
        return True


def open_source(path: Path) -> Source:
    """A .tex file with the folder around it, a folder, or an archive as arXiv serves it."""
    try:
        source = _open(path)
    except OSError as error:
        raise BadSource(f"cannot read {path}: {error.strerror or error}") from None
    source.load(source.main)
    return source


def _open(path: Path) -> Source:
    if path.is_dir():
        walk = (Path(folder, name) for folder, _, names in os.walk(path) for name in names)
        files = list(islice(walk, MAX_FILES + 1))
        if len(files) > MAX_FILES:
            raise BadSource(f"{path} holds more than {MAX_FILES:,} files")
        inside = [file for file in files if Path(os.path.realpath(file)).is_relative_to(path.resolve())]
        fetch = _folder(path)
        return Source(_main(path, [file.relative_to(path).as_posix() for file in inside], fetch), fetch)
    path.stat()
    if not path.is_file():
        raise BadSource(f"{path} is not a file or a folder")
    with path.open("rb") as file:
        data = file.read(MAX_TEXT + 1)
        if data.startswith(b"\x1f\x8b") or _is_tar(data):
            return _archive(path, data + file.read(MAX_ARCHIVE))
    beside = _folder(path.parent)
    return Source(path.name, lambda name: data if name == path.name else beside(name))


def _escapes(name: str) -> bool:
    return name.startswith(("/", "../")) or name == ".."


def _is_tar(data: bytes) -> bool:
    return data[257:262] == b"ustar"


def _folder(root: Path) -> Callable[[str], bytes | None]:
    def fetch(name: str) -> bytes | None:
        target = Path(os.path.realpath(root / name))
        if not target.is_relative_to(root.resolve()):
            raise BadSource(f"'{name}' is a link to something outside the source, and is not read")
        try:
            if not target.is_file():
                return None
            with target.open("rb") as file:
                return file.read(MAX_TEXT + 1)
        except OSError as error:
            raise BadSource(f"cannot read {name[:80]}: {error.strerror}") from None

    return fetch


def _archive(path: Path, data: bytes) -> Source:
    try:
        if not _is_tar(data) and len(data) <= MAX_ARCHIVE:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_ARCHIVE + 1)
        if len(data) > MAX_ARCHIVE:
            raise BadSource(f"{path} holds more than {MAX_ARCHIVE:,} bytes")
        if not _is_tar(data):
            # arXiv serves a paper of one file compressed, with no archive around it.
            return Source(path.stem, {path.stem: data}.get)
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            members = list(islice(archive, MAX_FILES + 1))
    except BadSource:
        raise
    except (OSError, EOFError, ValueError, OverflowError, RecursionError, zlib.error, tarfile.TarError):
        raise BadSource(f"{path} is a damaged archive") from None
    if len(members) > MAX_FILES:
        raise BadSource(f"{path} holds more than {MAX_FILES:,} files")
    files = {}
    for member in members:
        name = posixpath.normpath(member.name)
        if _escapes(name):
            raise BadSource(f"{path} has a member, '{member.name[:80]}', that lies outside it")
        if member.isfile() and not member.issparse():
            files[name] = data[member.offset_data : member.offset_data + min(member.size, MAX_TEXT + 1)]
    return Source(_main(path, list(files), files.get), files.get)


def _main(path: Path, names: list[str], fetch: Callable[[str], bytes | None]) -> str:
    """The file with a document class, other than a figure or a part that can be compiled alone."""
    texts = {name: fetch(name) or b"" for name in sorted(names) if name.lower().endswith(".tex")}
    if not texts:
        raise BadSource(f"{path} holds no .tex file")
    whole = [name for name, text in texts.items() if _CLASS.search(text)] or list(texts)
    whole = [name for name in whole if not re.search(rb"\{(standalone|subfiles)\}", texts[name])] or whole
    if len(whole) > 1:
        raise BadSource(f"{path} holds several documents ({', '.join(whole[:3])}): name one .tex file")
    return whole[0]


def _decode(name: str, data: bytes) -> str:
    if b"\0" in data or data.startswith(b"%PDF"):
        raise BadSource(f"{name} is not LaTeX source")
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return text.replace("\r\n", "\n").replace("\r", "\n")
