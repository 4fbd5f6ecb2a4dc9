"""The questions about a file's headings that the user must answer before its rows are read."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from fleet.importer.columns.definitions import EVENTS, Holds
from fleet.importer.columns.header_row import Header
from fleet.importer.columns.matching import Heading, kinds_headed_by
from fleet.importer.errors import Problem, Question
from fleet.importer.parsers import cells
from fleet.importer.rows.raw import row_under
from fleet.importer.rows.table import Table


def header_questions(table: Table) -> Iterator[Problem]:
    headers = table.headers
    present = {cells.spelling(name) for name in table.sheet_rows}
    for name in table.headings.options.sheets:
        if cells.spelling(name) not in present and present != {""}:
            yield Problem(_("There is no sheet “%s”.") % name)
    if not headers:
        yield Problem(_("The file is empty."))
    elif all(each.missing for each in headers):
        yield _lacking(min(headers, key=lambda each: len(each.missing)))
    else:
        yield from _lost_sheets(table)
    asked: dict[tuple[str, str], Question] = {}  # once, however many sheets raise it
    for question in (e for header in headers if not header.missing for e in _doubts(header)):
        asked.setdefault((question.column, question.message), question)
    yield from asked.values()


def _lost_sheets(table: Table) -> Iterator[Question]:
    """Notes and summaries may be left out of a workbook, but not a part of its records."""
    first = next(each for each in table.headers if not each.missing)
    for header in table.headers:
        if header.sample and (_has_rivals(header) or _holds_records(header, first)):
            lacking = _lacking(header)
            message = _("This sheet seems to hold records. Mend it, map it, or leave it out.")
            flag = _(" or ").join([lacking.flag, _("--sheet NAME for each of the others")])
            yield Question(f"{lacking.message} {message}", header.where, "", "columns", (), flag)


def _has_rivals(header: Header) -> bool:
    """It would lack nothing, once these were chosen between."""
    return set(header.missing) <= {each.guess for each in header.headings if each.rivals}


def _holds_records(header: Header, readable: Header) -> bool:
    if header.layout is not EVENTS:
        is_alike = len(header.picks) == len(readable.picks) - 1 > 0
        is_as_wide = len(header.headings) == len(readable.headings)
        return is_alike and is_as_wide and not kinds_headed_by([e.text for e in header.headings])
    if header.picks and header.missing not in (["vehicle"], ["date"]):
        return False
    rows = (row_under(header if header.picks else readable, header.where, e) for e in header.sample)
    return any(
        raw.values.keys() & {"event", "description"}
        and (raw.is_dated or header.missing == ["date"])
        for raw in rows
    )


def _lacking(header: Header) -> Question:
    for each in header.headings:
        if each.rivals and each.guess in header.missing:
            return _which(header, each)
    likely = {each.guess: each.text for each in header.headings}
    flag = " ".join(f'--column "{likely.get(e, "HEADING")}={e}"' for e in header.missing)
    if header.where.sheet and header.layout is EVENTS and header.missing == ["vehicle"]:
        flag = _(" or ").join([flag, "--vehicle-per-sheet"])
    if header.missing == ["event"]:
        flag = _(" or ").join([flag, _("--every event=failure if all rows are failures")])
    message = _("The header row lacks these columns: %s.") % ", ".join(header.missing)
    return Question(message, header.where, "", "columns", (), flag)


def _which(header: Header, heading: Heading) -> Question:
    message = _("Several columns could hold the %(column)s: %(headings)s.") % {
        "column": header.layout.label(heading.guess),
        "headings": ", ".join(f"“{text}”" for text in heading.rivals),
    }
    flag = _(" or ").join(f'--column "{text}={heading.guess}"' for text in heading.rivals)
    return Question(message, header.where, "", "columns", (), flag)


def _doubts(header: Header) -> Iterator[Question]:
    layout, seen = header.layout, set()
    if header.record_above:
        row = header.where.row
        message = _("This looks like an event, but the headings come later, in row %d.") % row
        flag = _("the headings the first row, or --header-row %d to pass over those above") % row
        yield Question(message, header.record_above, "", "header_row", (), flag)
    for each in header.headings:
        passing = f'--column "{each.text}="'
        if each.rivals:
            yield _which(header, each)
        # A misspelt odometer column, silently passed over, would change every result.
        if each.misspelt:
            flag = _(" or ").join([f'--column "{each.text}={each.guess}"', passing])
            message = _("Did you mean “%s”?") % each.guess
            yield Question(message, header.where, each.text, "columns", (), flag)
        for column in layout.parts_of(each.column) if each.text else ():
            if column and column in seen and layout.columns[column] != Holds.TEXT:
                message = _("Two columns hold the %s. Pass one over.") % layout.label(column)
                yield Question(message, header.where, each.text, "columns", (), passing)
            seen.add(column)
