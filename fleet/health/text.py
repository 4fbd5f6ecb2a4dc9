"""The words for each kind of doubt about the log, and for its fixes."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from fleet.models import LogDoubt, LogFix

Kind, Action = LogDoubt.Kind, LogFix.Action


class Wording(NamedTuple):
    heading: Any  # of the column that names each doubt
    meaning: Any
    actions: dict[str, Any]
    effect: Any  # of those actions


WORDS: dict[str, Wording] = {
    Kind.DATE: Wording(
        _("Date"),
        _(
            "These dates lie far from the rest of the log, as a mistyped year does. "
            "Until you decide, they do not stretch the time observed."
        ),
        {Action.SET_ASIDE: _("Set aside"), Action.CONFIRM: _("It is right")},
        _("Events that are set aside are voided. If you know the true date, correct the event."),
    ),
    Kind.VEHICLE: Wording(
        _("Number"),
        _(
            "These numbers have few events, and do not fit among the others. They may be mistyped, "
            "or from another fleet. Until you decide, their events count as logged, but the "
            "numbers are in no fleet size, rate or ranking."
        ),
        {
            Action.SET_ASIDE: _("Set aside"),
            Action.MERGE: _("Merge"),
            Action.CONFIRM: _("It is right"),
        },
        _("Setting a number aside voids its events. Merging moves them to the vehicle you name."),
    ),
    Kind.MONTHS: Wording(
        _("Days with no entries"),
        _(
            "The log is too busy for these months to be empty by chance. Until you decide, they "
            "count as not logged, and not as free of failures."
        ),
        {Action.SET_ASIDE: _("Set aside: not logged"), Action.CONFIRM: _("Nothing happened")},
        _("If you have the missing rows, import them instead."),
    ),
    Kind.NAME: Wording(
        _("Name"),
        _(
            "Each of these looks like another name, written differently. "
            "Until you decide, the two are counted apart."
        ),
        {Action.MERGE: _("Merge"), Action.CONFIRM: _("They differ")},
        _("Merging moves the events to the name that is kept. Later imports follow it."),
    ),
}
