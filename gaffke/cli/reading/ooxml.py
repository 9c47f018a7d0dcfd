"""The parts of an xlsx archive other than its cells: sheets, number formats, shared texts and tables.

Names are matched without their namespace, which is all that sets strict OOXML apart.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from gaffke.cli.console import UsageError

XML_BLOCK = 2**18
LONGEST_PART = 2**26
"""The limit on XML that must be held at once: a row, a text, the styles, the list of merged cells."""
TRUE = "1", "true"
PERCENT_FORMATS = "9", "10"
DATE_FORMATS = frozenset(map(str, (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))))
LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?!(h+|m+|s+)\])[^\]]*\]|General', re.IGNORECASE)
ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]+)")


@dataclass(frozen=True)
class SheetPart:
    title: str
    path: str
    hidden: bool


@dataclass(frozen=True)
class Area:
    """Rows by their number, and columns from 0."""

    rows: range
    columns: range


def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def area(reference: str) -> Area:
    corners = [(int(row), column_index(letters)) for letters, row in ADDRESS.findall(reference)]
    (top, left), (bottom, right) = corners[0], corners[-1]
    return Area(range(top, bottom + 1), range(left, right + 1))


def rich_text(element: Element) -> str:
    """The text of a string, without its phonetic guide."""
    if len(element) == 1 and element[0].text and not len(element[0]):
        text = element[0].text
    else:
        text = "".join(t.text or "" for path in ("{*}t", "{*}r/{*}t") for t in element.iterfind(path))
    return ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _too_long() -> UsageError:
    return UsageError(f"one element of its XML unpacks to more than the limit of {LONGEST_PART // 2**20} MiB")


class Stream:
    """A long list of like elements in a part, such as a sheet's rows, in blocks that end between two."""

    def __init__(self, archive: zipfile.ZipFile, path: str, container: bytes, item: bytes) -> None:
        self._file, self._rest = archive.open(path), b""
        while not (opening := re.search(rb"<(\w+:|)%s\b[^>]*>" % container, self._rest)):
            if not self._read_more():
                raise ValueError(f"{path} has no {container.decode()}")
        self.prefix = opening[1]
        self.item_end = b"</%s%s>" % (self.prefix, item)
        self._end = b"" if opening[0].endswith(b"/>") else b"</%s%s>" % (self.prefix, container)
        root = next(re.finditer(rb"<([\w:]+)[^>]*>", re.sub(rb"(?s)<!--.*?-->", b"", self._rest)))
        self._wrapping = root.string[: root.end()], b"</%s>" % root[1]
        self._rest = self._rest[opening.end() :]

    def _read_more(self) -> bool:
        if len(self._rest) > LONGEST_PART:
            raise _too_long()
        more = self._file.read(max(XML_BLOCK, len(self._rest)))
        self._rest += more
        return bool(more)

    def __iter__(self) -> Iterator[bytes]:
        while self._end:
            if (cut := self._rest.rfind(self.item_end)) >= 0:
                block, self._rest = (
                    self._rest[: cut + len(self.item_end)],
                    self._rest[cut + len(self.item_end) :],
                )
                yield block
            if self._end in self._rest:
                block, _, self._rest = self._rest.partition(self._end)
                yield block
                return
            if not self._read_more():
                raise ValueError("a part ends early")

    def parse(self, block: bytes) -> Element:
        """An element whose children are those of the block."""
        return ElementTree.fromstring(block.join(self._wrapping))

    def remainder(self) -> bytes:
        """What follows the list, once that has been read."""
        while self._read_more():
            pass
        return self._rest


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self._paths = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = next(iter(self._related("", "officeDocument").values()), "xl/workbook.xml")
        book, sheets = self._parse(main), self._related(main, "worksheet")
        self.sheets = [
            SheetPart(sheet.get("name", ""), sheets[key], sheet.get("state", "visible") != "visible")
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for attribute, key in sheet.items()
            if attribute.endswith("}id") and key in sheets
        ]
        self.calculation = next((element.attrib for element in book.iterfind("{*}calcPr")), {})
        self._from_1904 = any(element.get("date1904") in TRUE for element in book.iterfind("{*}workbookPr"))
        self._strings = list(self._related(main, "sharedStrings").values())
        self._styles = list(self._related(main, "styles").values())

    def _parse(self, path: str) -> Element:
        if self.archive.getinfo(path).file_size > LONGEST_PART:
            raise _too_long()
        return ElementTree.fromstring(self.archive.read(path))

    def _related(self, path: str, kind: str) -> dict[str, str]:
        """The parts of this kind to which a part refers, by their ids."""
        folder, name = posixpath.split(path.replace("\\", "/"))
        listing = self._paths.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
        targets = {
            link.get("Id", ""): posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            for link in (self._parse(listing) if listing else ())
            if link.get("Type", "").endswith(f"/{kind}")
        }
        present = {key: self._paths.get(target.lower()) for key, target in targets.items()}
        if kind == "worksheet" and not all(present.values()):
            raise ValueError("a sheet is missing")
        return {key: target for key, target in present.items() if target}

    @cached_property
    def formats(self) -> dict[str, str]:
        """For the styles that show a number as something else: "percent", "date" or "duration"."""
        if not self._styles:
            return {}
        styles = self._parse(self._styles[0])
        shown = (
            dict.fromkeys(PERCENT_FORMATS, "percent")
            | dict.fromkeys(DATE_FORMATS, "date")
            | {"46": "duration"}
        )
        for own in styles.iterfind("{*}numFmts/{*}numFmt"):
            code = LITERALS.sub("", own.get("formatCode", "")).split(";")[0].lower()
            timed = "duration" if "[" in code else "date" if re.search("[dmhys]", code) else ""
            shown[own.get("numFmtId", "")] = "percent" if "%" in code else timed
        used = (shown.get(style.get("numFmtId", "0")) for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(index): name for index, name in enumerate(used) if name}

    @cached_property
    def spell_date(self) -> Callable[[float, str], str]:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        def spell(serial: float, shown: str) -> str:
            try:
                return str(
                    from_excel(serial, MAC_EPOCH if self._from_1904 else WINDOWS_EPOCH, shown == "duration")
                )
            except (OverflowError, ValueError):
                return "#VALUE!"

        return spell

    def shared_texts(self, indices: Iterable[int]) -> dict[int, str]:
        """Some of the texts that all sheets share. The others are passed over unparsed."""
        pending, first = sorted(set(indices), reverse=True), 0
        texts: dict[int, str] = {}
        if not pending:
            return {}
        stream = Stream(self.archive, self._strings[0], b"sst", b"si")
        empty = re.compile(rb"<(%ssi)\s*/>" % stream.prefix)
        for block in stream:
            items, found = empty.sub(rb"<\1></\1>", block).split(stream.item_end)[:-1], []
            while pending and pending[-1] < first + len(items):
                found.append(pending.pop())
            parsed = stream.parse(b"".join(items[index - first] + stream.item_end for index in found))
            texts |= dict(zip(found, map(rich_text, parsed), strict=True))
            if not pending:
                return texts
            first += len(items)
        raise ValueError("a cell refers to a text that is missing")

    def totals_rows(self, sheet: SheetPart) -> list[Area]:
        """The totals row of each table on a sheet that has one."""
        tables = [self._parse(path) for path in self._related(sheet.path, "table").values()]
        areas = [area(table.get("ref", "")) for table in tables if table.get("totalsRowCount", "0") != "0"]
        return [Area(whole.rows[-1:], whole.columns) for whole in areas]
