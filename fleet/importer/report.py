"""The report of what an import found and did, as the page, the command and REST show it."""

from dataclasses import dataclass, field
from typing import Any

from fleet.health.preview import HealthFinding
from fleet.importer.errors import Where, listed

MOST_PROBLEMS = 1000
MOST_NAMES = 100  # of each column, the commonest first
MOST_RESEMBLING = 200
PREVIEW_ROWS = 8


@dataclass
class Fault:
    message: str
    sheet: str
    row: int | None
    column: str  # the file's own heading


@dataclass
class Choice:
    value: str
    reading: str


@dataclass
class OpenQuestion(Fault):
    option: str
    choices: list[Choice]


@dataclass
class ColumnUse:
    heading: str
    column: str
    unit: str
    basis: str  # given, kept, known or guessed; empty where nothing was decided
    guess: str
    examples: list[str]


@dataclass
class NameUse:
    """A name or code in the file that is not simply one of ours."""

    column: str
    name: str
    rows: int
    state: str  # mapped, emptied, new or unknown
    target: str
    guess: str  # a record's name; for an event code with none, a kind
    kind: str = ""  # of a new event code
    meaning: str = ""  # as the legend gives it
    by_pattern: bool = False  # it goes with others, such as all the rest


@dataclass
class ResemblingRow:
    """A row that may be a logged event in another form."""

    place: str  # as the option `resembling` names it: 7, or May!7 in a workbook of several sheets
    event: int
    action: str  # update, add or skip
    chosen: bool  # False where nobody said, so that the action is the default
    logged: dict[str, str]  # column → its value, as pages show it
    in_file: dict[str, str]
    changes: list[str]  # the columns that an update sets


@dataclass
class SheetUse:
    name: str
    rows: int


@dataclass
class Report:
    encoding: str = ""
    separator: str = ""
    sheets: list[SheetUse] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)
    conventions: dict[str, str] = field(default_factory=dict)
    questions: list[OpenQuestion] = field(default_factory=list)
    names: list[NameUse] = field(default_factory=list)
    unknown: dict[str, int] = field(default_factory=dict)  # column → how many names
    created: dict[str, int] = field(default_factory=dict)  # likewise
    gaps: list[str] = field(default_factory=list)  # required columns that have empty cells
    lacks_vehicle: bool = False  # a sheet does, whose name may be the vehicle
    rows: int = 0
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    bad_rows: int = 0
    problems: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    preview: list[dict[str, Any]] = field(default_factory=list)
    undoing: list[str] = field(default_factory=list)  # what an undo had to leave
    resembling: int = 0  # each is also counted as added, updated or unchanged
    undecided: int = 0  # of those, the ones for which nobody chose an action
    resembling_rows: list[ResemblingRow] = field(default_factory=list)
    health: list[HealthFinding] = field(default_factory=list)
    skipped: int = 0  # of the rows, those that a rule left out
    rules: dict[str, Any] = field(default_factory=dict)  # those in force, given or remembered
    series: dict[str, int] = field(default_factory=dict)  # runs of new vehicles' numbers → rows

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)

    def notice_rows(self, text: str, places: list[Where]) -> None:
        if places:
            self.notice(text % {"count": len(places), "rows": listed(places)})

    @property
    def can_import(self) -> bool:
        """At least with bad rows set aside."""
        return not self.questions and (self.bad_rows > 0 or not self.problems)
