"""Notes on what a forecast leaves out or assumes. They are stored as codes, and worded here."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.health import left_out
from reliability.models import FEWEST_FAILURES

MOST_NAMED = 12

# These make the figures too low, or not about the present.
GAPS = {
    "log_ended": _(
        "The log ends on %(names)s, so the forecast starts there and not today. "
        "Bring the log up to date to look ahead from today."
    ),
    "no_components": _("This type has no components, so nothing is forecast."),
    "no_pace": _(
        "Left out, because no vehicle of the type has four weeks of odometer readings: %(names)s."
    ),
    "too_few": _(
        "Failures are not forecast, because there are under %(fewest)d to go by: %(names)s. "
        "Pool with a like type, or enter the maker's figures, in the component's settings."
    ),
    "too_few_used": _(
        "Failures are not forecast, because under %(fewest)d of those logged can be used: "
        "%(names)s. The component's page says why."
    ),
    "no_fit": _("Failures are not forecast, because no model fits: %(names)s."),
    "too_frequent": _(
        "Left out, because it might fail or fall due about daily: %(names)s. "
        "Check its interval and its unit. Failures may also be too few to tell how fast they rise."
    ),
    "no_failure_cost": _("The cost leaves out failures that have no price: %(names)s."),
    "no_planned_cost": _("The cost leaves out planned renewals that have no price: %(names)s."),
    "no_failure_labour_hours": _("Labour leaves out failures with no logged hours: %(names)s."),
    "no_planned_labour_hours": _(
        "Labour leaves out planned renewals with no hours in the programme or the log: %(names)s."
    ),
    "unassigned": _(
        "Failures that name no component, and uncoded events, are not forecast. "
        "The last year had %(names)s."
    ),
}
DOUBTS = {
    "beyond_data": _(
        "Many of the failures would come at ages that no part has reached yet, "
        "where the model is a guess: %(names)s."
    ),
    "lopsided": _(
        "So little is known that a few very bad futures pull the figure up. "
        "Go by its range: %(names)s."
    ),
    "doubted": _(
        "The fit carries a caution, so the range may be too narrow: %(names)s. "
        "See the component's page."
    ),
    "may_be_repairs": _(
        "Each failure is taken to need a spare part, but they may be repairs: %(names)s. "
        "Say which on the component's page."
    ),
    "supplied": _(
        "The life was entered by hand, and the range takes it largely on trust: %(names)s."
    ),
    "no_positions": _(
        "Failures name no positions, so they follow the age of the whole set: %(names)s."
    ),
    "unknown_age": _(
        "The log does not tell the ages of some parts, so their likely ages stand in: %(names)s."
    ),
    "late_log": _(
        "Vehicles that entered service over a year before the log's first event: %(names)s. "
        "If renewals from that time are missing, their parts are younger than is taken here."
    ),
    "quiet": _("Nothing is logged after %(names)s. It is taken that nothing has failed since."),
    "old_reading": _("The last odometer is old, and is carried on at the earlier pace: %(names)s."),
    "pace_assumed": _("Too few readings, so the type's average use stands in: %(names)s."),
    "standing": _("Did not run in the last year of readings, and is taken to stand: %(names)s."),
    "overdue": _("Overdue work is counted on the first day: %(names)s."),
    "widened": _(
        "The forecast fits all causes and depots, unlike the component's own page: %(names)s."
    ),
    "programme_changed": _(
        "The programme was changed during the test, which the forecast could not know: %(names)s."
    ),
    "joined": _("Came into the log later, and is left out of what happened: %(names)s."),
    "retired": _("Retired during the test, which the forecast could not know: %(names)s."),
}
TEXTS = GAPS | DOUBTS
ORDER = [*GAPS, *left_out.CODES, *DOUBTS]
# The others name vehicles, a day or a number, and bear on every component.
OF_COMPONENTS = {
    *("too_few", "no_fit", "too_frequent", "beyond_data", "doubted", "supplied", "no_positions"),
    *("lopsided", "unknown_age", "overdue", "widened", "programme_changed"),
    *(code for code in GAPS if code.endswith(("_cost", "_hours"))),
}


class Notes:
    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = {}

    def add(self, code: str, *names: str) -> None:
        self._names.setdefault(code, {}).update(dict.fromkeys(names))

    def has(self, code: str) -> bool:
        return code in self._names

    def stored(self) -> list[dict[str, Any]]:
        codes = sorted(self._names, key=ORDER.index)
        return [{"code": code, "names": list(self._names[code])} for code in codes]


@dataclass(frozen=True)
class Note:
    vehicle_type: str
    code: str
    names: list[str]

    @property
    def is_gap(self) -> bool:
        return self.code in GAPS

    @property
    def text(self) -> str:
        if self.code in left_out.CODES:
            return left_out.sentence(self.code, int(self.names[0]))
        names, more = ", ".join(self.names[:MOST_NAMED]), len(self.names) - MOST_NAMED
        if more > 0:
            names = gettext("%(names)s and %(more)d more") % {"names": names, "more": more}
        return str(TEXTS[self.code]) % {"names": names, "fewest": FEWEST_FAILURES}


def read_notes(
    vehicle_type: str, stored: Iterable[dict[str, Any]], component: str | None = None
) -> list[Note]:
    """Put a forecast's notes into words: all of them, or those that concern one component."""
    notes = [Note(vehicle_type, each["code"], each["names"]) for each in stored]
    if component is None:
        return notes
    return [
        Note(vehicle_type, note.code, [component]) if note.code in OF_COMPONENTS else note
        for note in notes
        if note.code not in OF_COMPONENTS or component in note.names
    ]
