"""Unpack a workbook to rows: `python -m fleet.importer.files.workbook IN OUT MEMORY ROWS`.

It is a process of its own, with bounded memory. The reader lays out a whole sheet as one block,
so a tiny workbook with one stray cell in its far corner would otherwise end the worker.
"""

import json
import pickle
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import IO, Any

import python_calamine

from fleet.importer.files.workbook_details import Detail, details_of

CHUNK_ROWS = 2000


def unpack(source: Path, target: IO[bytes], most_rows: int) -> dict[str, Any]:
    """Write pickled pairs of a sheet's name and some of its rows, and sum up what there was."""
    with source.open("rb") as file:
        book = python_calamine.CalamineWorkbook.from_filelike(file)
    details = details_of(source)
    heights: dict[str, int] = {}
    hidden, widest, merges = [], 0, {}
    for about in book.sheets_metadata:
        if about.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        if about.visible != python_calamine.SheetVisibleEnum.Visible:
            hidden.append(about.name)
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end and sum(heights.values()) - len(heights) + sheet.end[0] > most_rows:
            heights[about.name] = sheet.end[0] + 1
            break
        rows = _mended(_rows(sheet), details.cells(about.name) if details else ())
        while chunk := list(islice(rows, CHUNK_ROWS)):
            pickle.dump((about.name, chunk), target)
            heights[about.name] = heights.get(about.name, 0) + len(chunk)
        widest = max(widest, sheet.width)
        merges[about.name] = [
            (top + 1, bottom + 1, column)
            for (top, column), (bottom, _right) in sheet.merged_cell_ranges or ()
            if bottom > top and sheet.end and column <= sheet.end[1]
        ]
    return {
        "heights": heights,
        "hidden": hidden,
        "widest": widest,
        "merges": merges,
        "values_only": not details,
        "counts_from_1904": bool(details and details.counts_from_1904),
    }


def _rows(sheet: python_calamine.CalamineSheet) -> Iterator[list[Any]]:
    """The reader leaves out empty columns on the left."""
    if sheet.end:
        width = sheet.end[1] + 1
        yield from ([""] * (width - len(row)) + row for row in sheet.iter_rows())


def _mended(rows: Iterator[list[Any]], details: Iterable[Detail]) -> Iterator[list[Any]]:
    """A cell that the reader took for empty may lie beyond its last row or column."""
    given, width = 0, 0
    for number, found in groupby(details, key=itemgetter(0)):
        if number < given:
            raise ValueError("The sheet's rows are out of order.")
        for place in range(given, number + 1):
            row = next(rows, None) or [""] * width
            width = len(row)
            if place < number:
                yield row
        for _number, at, cell in found:
            row += [""] * (at + 1 - len(row))
            row[at] = cell
        yield row
        given = number + 1
    yield from rows


def main() -> None:
    source, target, memory, most_rows = sys.argv[1:]
    with suppress(ImportError, ValueError):  # not every system can bound it
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (int(memory), int(memory)))
    try:
        with Path(target).open("wb") as file:
            summary = unpack(Path(source), file, int(most_rows))
    except python_calamine.CalamineError as error:
        summary = {"error": str(error)}
    print(json.dumps(summary))


if __name__ == "__main__":
    main()
