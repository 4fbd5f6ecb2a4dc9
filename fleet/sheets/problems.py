from dataclasses import dataclass

from django.utils.translation import gettext as _


@dataclass(frozen=True, order=True)
class Where:
    sheet: str  # empty unless the file has several
    row: int  # as a spreadsheet numbers it

    def __str__(self) -> str:
        row = _("row %d") % self.row
        return f"{self.sheet}, {row}" if self.sheet else row


@dataclass(frozen=True)
class Problem:
    message: str
    where: Where | None = None
    column: str = ""

    def __str__(self) -> str:
        column = self.column and _("column %s") % self.column
        place = ", ".join(str(part) for part in (self.where, column) if part)
        return f"{place}: {self.message}" if place else self.message


class Refused(Exception):
    """Nothing was imported, for these reasons."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.where or Where("", 0))
        super().__init__("\n".join(map(str, self.problems)))
