from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _


class Where(NamedTuple):
    sheet: str  # empty unless the file has several
    row: int  # as a spreadsheet numbers it

    def __str__(self) -> str:
        row = _("row %d") % self.row
        return f"{self.sheet}, {row}" if self.sheet else row


def listed(places: Sequence[Where | str], most: int = 10) -> str:
    return "; ".join(map(str, places[:most])) + "; …" * (len(places) > most)


@dataclass(frozen=True)
class Problem:
    message: str
    where: Where | None = None
    column: str = ""

    def __str__(self) -> str:
        column = self.column and _("column %s") % self.column
        place = ", ".join(str(part) for part in (self.where, column) if part)
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True)
class Question(Problem):
    """Something that the user must decide, since the file does not show it."""

    option: str = ""
    choices: Sequence[tuple[str, str]] = ()  # each answer, with what the file would then say
    flag: str = ""  # how the command takes the answer


class Refused(Exception):
    """Nothing was imported, for these reasons."""

    def __init__(self, *problems: Problem, bad_rows: int = 0, gaps: Sequence[str] = ()) -> None:
        self.problems, self.bad_rows, self.gaps = list(problems), bad_rows, gaps
        lines = (
            f"{e} {_('Give %s.') % e.flag}" if isinstance(e, Question) and e.flag else str(e)
            for e in problems
        )
        super().__init__("\n".join(lines))
