"""The limits on the size of an imported file. docs/importing.md states them for users."""

from django.utils.translation import gettext as _

from fleet.importer.errors import Problem, Refused
from resurs import formats

MEGABYTE = 2**20
MOST_BYTES = 500 * MEGABYTE
MOST_UNPACKED_BYTES = 2000 * MEGABYTE
MOST_LEGEND_BYTES = 10 * MEGABYTE
MOST_ROWS = 3_000_000
MOST_COLUMNS = 500
MOST_REGISTER_ROWS = 20_000  # of any kind but events, since they are written in one transaction
WORKBOOK_MEMORY = 3000 * MEGABYTE
WORKBOOK_SECONDS = 15 * 60


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise past(_("The file is over the limit of %s MB."), MOST_BYTES // MEGABYTE)


def check_unpacked_size(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        limit = MOST_UNPACKED_BYTES // MEGABYTE
        raise past(_("The workbook unpacks to over the limit of %s MB."), limit)


def check_rows(rows: int, limit: int | None = None) -> None:
    if rows > (limit or MOST_ROWS):
        raise past(_("The file is over the limit of %s rows."), limit or MOST_ROWS)


def check_columns(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise past(_("The file is over the limit of %s columns."), MOST_COLUMNS)


def past(message: str, limit: int) -> Refused:
    return Refused(Problem(f"{message % formats.number(limit)} {_('Split it into several.')}"))
