"""Read a file as rows of cells. The file is streamed, and can be read more than once."""

import csv
import json
import os
import pickle
import re
import subprocess
import sys
import zipfile
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext as _

from fleet.importer.errors import Problem, Refused, Where
from fleet.importer.files import limits
from fleet.importer.files.archives import unzipped
from fleet.importer.files.encodings import blocks, encoding_of
from fleet.importer.options import Options
from fleet.importer.parsers import dates
from resurs.exports.spreadsheets import unescape_formula

Cells = Sequence[Any]
Sheets = Generator[tuple[str, Iterator[Cells]]]
Merge = Sequence[int]  # its first row, its last row, and the place of its column
Scorer = Callable[[Cells], int]  # how many of a row's cells are headings that we know

SEPARATORS = ",;\t|"
LOST_BLOCK = 256  # so many NULs in a row are no padding
ZIP_MARK, OLD_EXCEL_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
EMPTY_ZIP_MARK = b"PK\x05\x06"


class Source(ABC):
    rows: int  # at most
    encoding = separator = ""
    hidden_sheets: Sequence[str] = ()
    merges: Mapping[str, Sequence[Merge]] = {}  # by sheet
    epoch = dates.EXCEL_EPOCH  # the day that its serials count from
    values_only = False  # its errors and number formats cannot be seen

    @abstractmethod
    def sheets(self) -> Sheets:
        """Each sheet's name, which is empty if it is the only one, and its rows."""


def open_source(
    path: Path, scratch: Path, options: Options, score: Scorer, known_words: Collection[str]
) -> Source:
    limits.check_size(path.stat().st_size)
    with path.open("rb") as file:
        is_zip = file.read(len(ZIP_MARK)) in (ZIP_MARK, EMPTY_ZIP_MARK)
    path = unzipped(path, scratch / "unzipped") if is_zip else path
    with path.open("rb") as file:
        start = file.read(1000)
    if start.startswith((ZIP_MARK, OLD_EXCEL_MARK)):
        return Workbook(path, scratch / "rows")
    if re.match(rb"(?i)\W*(%PDF|<(!doctype|html|table|\?xml|meta))", start):
        raise Refused(Problem(_("This is a web page, XML or PDF. Save it as xlsx or CSV first.")))
    if b"\0" in start.rstrip(b"\0") and re.search(rb"[\x02\x03\x05-\x08\x10-\x12]\0\0", start):
        raise _not_text()
    return Delimited(path, options, score, known_words)


class Delimited(Source):
    def __init__(self, path: Path, options: Options, score: Scorer, known: Collection[str]) -> None:
        self.path = path
        ends = [(block.count(b"\n"), block.count(b"\r")) for block in blocks(path)]
        self.rows = max(map(sum, zip(*ends, strict=True)), default=0)
        limits.check_rows(self.rows - 1)
        self.encoding = encoding_of(path, options.encoding, known)
        with self._open() as file:
            top = file.read(100_000).lstrip("\ufeff").replace("\0", "").split("\n")[:200]
        declared = re.fullmatch(r'"?sep=(.)"?', top[0])
        self.separator = (
            options.separator
            or (declared and declared[1])
            or max(SEPARATORS, key=lambda each: _fitness(top, each, score))
        )

    def sheets(self) -> Sheets:
        with closing(self._rows()) as rows:
            yield "", rows

    def _open(self) -> IO[str]:
        return self.path.open(encoding=self.encoding)

    def _rows(self) -> Generator[Cells]:
        taken: list[str] = []  # the lines of the row in hand

        def lines(file: IO[str]) -> Iterator[str]:
            for line in file:
                if "\0" in line:
                    line = _without_nul(line, Where("", number))
                taken.append(line.lstrip("\ufeff").rstrip("\x1a"))
                yield taken[-1]

        spaced = self.separator != " "
        dialect: dict[str, Any] = {"delimiter": self.separator, "skipinitialspace": spaced}
        with self._open() as file:
            reader = csv.reader(lines(file), strict=True, **dialect)
            for number in range(1, limits.MOST_ROWS + 3):
                taken.clear()
                try:
                    row = next(reader)
                except StopIteration:
                    return
                except csv.Error as error:
                    row = _with_stray_quote(taken, error, Where("", number), dialect)
                if len(taken) > 1 and _are_whole_rows(taken, len(row), self.separator):
                    message = _("A quotation mark is not closed until a later row. Remove both.")
                    raise Refused(Problem(message, Where("", number)))
                yield [unescape_formula(cell) for cell in row] if "'" in "".join(taken) else row
        limits.check_rows(number)


def _without_nul(line: str, where: Where) -> str:
    """Databases leave one after a value, or pad with them. Others are signs of lost text."""
    inner = line.rstrip("\0")
    if re.search(r"[\x01-\x08\x0e-\x19]", inner):
        raise _not_text()
    if "\0" * LOST_BLOCK in inner or re.search(r"\d\0+\d|(?:[^\0]\0){8}", inner):
        message = _("The text is damaged here, or changes its encoding: it holds NUL characters.")
        raise Refused(Problem(message, where))
    return line.replace("\0", "")


def _with_stray_quote(lines: list[str], error: csv.Error, where: Where, dialect: Any) -> list[str]:
    """One within a line does no harm. One that is never closed would swallow the rows after it."""
    if len(lines) == 1 and "expected after" in str(error):
        return next(csv.reader([lines[0].rstrip("\n")], **dialect))
    message = _("A quotation mark is not closed, or a cell is far too long (%s).") % error
    raise Refused(Problem(message, where))


def _are_whole_rows(lines: list[str], width: int, separator: str) -> bool:
    """Two stray quotation marks make one cell of all that lies between them."""
    return width > 2 and min(lines[0].count(separator), lines[-1].count(separator)) >= width - 1


def _fitness(lines: list[str], separator: str, score: Scorer) -> tuple[int, int, int]:
    """First the headings that it finds, then the rows that it splits alike."""
    rows = [re.sub(r'"[^"]*"', "", line).split(separator) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width, alike = max(widths.items(), key=lambda pair: pair[::-1], default=(1, 0))
    headings = max(score(line.replace('"', "").split(separator)) for line in lines[:60])
    return headings, alike, width


def _not_text() -> Refused:
    return Refused(Problem(_("This is neither a text file nor a workbook.")))


class Workbook(Source):
    def __init__(self, path: Path, unpacked: Path) -> None:
        self.unpacked = unpacked
        if zipfile.is_zipfile(path):
            try:
                with zipfile.ZipFile(path) as archive:
                    limits.check_unpacked_size(sum(each.file_size for each in archive.infolist()))
            except zipfile.BadZipFile as error:
                raise Refused(Problem(_("The workbook cannot be read: %s") % error)) from None
        summary = _unpack(path, unpacked)
        if "error" in summary:
            raise Refused(Problem(_("The workbook cannot be read: %s") % summary["error"]))
        self.rows, self.hidden_sheets = sum(summary["heights"].values()), summary["hidden"]
        self.values_only = summary["values_only"]
        self.epoch = dates.EPOCH_1904 if summary["counts_from_1904"] else dates.EXCEL_EPOCH
        self.several = len(summary["heights"]) > 1
        self.merges = {self._name(name): each for name, each in summary["merges"].items()}
        limits.check_rows(self.rows - len(summary["heights"]))
        limits.check_columns(summary["widest"])

    def sheets(self) -> Sheets:
        with self.unpacked.open("rb") as file:
            for name, chunks in groupby(unpickled(file), key=lambda chunk: chunk[0]):
                rows = (row for _name, chunk in chunks for row in chunk)
                yield self._name(name), rows

    def _name(self, sheet: str) -> str:
        return sheet.strip() if self.several else ""


def _unpack(path: Path, unpacked: Path) -> Any:
    """The summary that the reader's process gives."""
    arguments = path, unpacked, limits.WORKBOOK_MEMORY, limits.MOST_ROWS
    advice = _("Delete any stray cells far from the table, or save it as CSV.")
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", "fleet.importer.files.workbook", *map(str, arguments)],
            env=os.environ | {"PYTHONPATH": str(settings.PACKAGE_DIR.parent)},
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        slow = _("The workbook was not unpacked within the limit of %d minutes.")
        raise Refused(Problem(f"{slow % (limits.WORKBOOK_SECONDS // 60)} {advice}")) from None
    if done.returncode:
        raise Refused(Problem(f"{_('The workbook is damaged, or too large to unpack.')} {advice}"))
    return json.loads(done.stdout)


def unpickled(file: IO[bytes]) -> Iterator[Any]:
    """Only for scratch files that the import has written itself."""
    while True:
        try:
            yield pickle.load(file)
        except EOFError:
            return
