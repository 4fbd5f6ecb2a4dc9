"""Unpack a workbook into a file of rows: `python -m fleet.sheets.workbook IN OUT MEMORY ROWS`.

It is a process of its own, with bounded memory. The reader lays out a whole sheet as one block,
so a tiny workbook with one stray cell in its far corner would otherwise end the worker.
"""

import json
import pickle
import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import IO, Any

import python_calamine

CHUNK_ROWS = 2000


def unpack(source: Path, target: IO[bytes], most_rows: int) -> dict[str, Any]:
    """Write pickled pairs of a sheet's name and some of its rows, and sum up what there was."""
    with source.open("rb") as file:
        book = python_calamine.CalamineWorkbook.from_filelike(file)
    heights: dict[str, int] = {}
    hidden, widest, merges = [], 0, {}
    for about in book.sheets_metadata:
        if about.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        if about.visible != python_calamine.SheetVisibleEnum.Visible:
            hidden.append(about.name)
            continue
        sheet = book.get_sheet_by_name(about.name)
        if not sheet.end:
            continue
        heights[about.name], widest = sheet.end[0] + 1, max(widest, sheet.width)
        if sum(heights.values()) > most_rows:
            break
        left = sheet.start[1] if sheet.start else 0
        merges[about.name] = [
            (top + 1, bottom + 1, column)
            for (top, column), (bottom, _right) in sheet.merged_cell_ranges or ()
            if bottom > top and column <= sheet.end[1]
        ]
        rows = sheet.iter_rows()
        if left:  # the reader leaves out empty columns on the left
            rows = ([""] * (sheet.end[1] + 1 - len(row)) + row for row in rows)
        while chunk := list(islice(rows, CHUNK_ROWS)):
            pickle.dump((about.name, chunk), target)
    return {"heights": heights, "hidden": hidden, "widest": widest, "merges": merges}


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
