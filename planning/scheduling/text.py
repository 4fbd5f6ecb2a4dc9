"""The sentences that explain a solved schedule, and its chart."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from planning.selectors.programme import ASSUMED_HOURS
from resurs import charts, formats
from resurs.charts import Chart

MOST_NAMED = 8


def reason(code: str) -> str:
    return {
        "no_day": _("The depot has no working day on which this is allowed."),
        "too_long": _("It takes more labour in a day than the depot has."),
        "bays": _("The bays are full on the days that would do."),
        "hours": _("The labour hours are used up on the days that would do."),
        "required": _("Taking it out would leave fewer vehicles than the service requires."),
    }[code]


def quality(result: dict[str, Any]) -> str:
    if result["gap"] is None:
        return _("The search ran out of time before it could show that no more work fits.")
    if result["gap"] < 1e-4:
        return _("No plan for this work is cheaper.")
    text = _("No plan for this work is more than %s cheaper.") % formats.percent(result["gap"], 1)
    return f"{text} {_('The search stopped at its time limit.')}" if result["timed_out"] else text


def notes(result: dict[str, Any]) -> Iterator[str]:
    texts = {
        "short": _("Pinned visits leave fewer vehicles than the service requires on: %(names)s."),
        "moved": _(
            "These work orders are not on their day, which is past or would pass a limit. "
            "Pin them again: %(names)s."
        ),
        "later": _("These visits are pinned after the last week, and are not shown: %(names)s."),
        "flagged": _("These work orders need a decision, and are left out: %(names)s."),
        "recurring": _(
            "Only the next renewal is placed. These fall due again within these weeks: %(names)s."
        ),
        "assumed_workshops": _("Bays, hours and working days are assumed for: %(names)s."),
        "assumed_hours": _(
            "Labour is unknown, and taken as %(hours)s hours a part, for: %(names)s."
        ),
        "undated": _(
            "These vehicles lack the readings or dates for a due day, and are left out: %(names)s."
        ),
        "none_required": _(
            "No number of required vehicles is set, so any may be out at once, for: %(names)s."
        ),
    }
    for name, text in texts.items():
        if names := result["notes"].get(name):
            shown = ", ".join(names[:MOST_NAMED]) + ", …" * (len(names) > MOST_NAMED)
            yield text % {"names": shown, "hours": formats.number(ASSUMED_HOURS)}
    if overfull := [each["date"] for each in result["loads"] if is_overfull(each)]:
        yield _("Pinned visits ask more than a depot has on: %s.") % ", ".join(
            overfull[:MOST_NAMED]
        )


def is_overfull(load: dict[str, Any]) -> bool:
    return bool(
        load["vehicles"] > load["bays"] or load["labour_hours"] > load["hours_available"] + 0.01
    )


def load_chart(depot: str, loads: Sequence[dict[str, Any]]) -> Chart:
    figure = charts.figure(_("Date"), _("Share in use"))
    for name, used, had, colour in (
        (_("Labour hours"), "labour_hours", "hours_available", charts.BLUE),
        (_("Bays"), "vehicles", "bays", charts.ORANGE),
    ):
        shares = [each[used] / each[had] if each[had] else 1.0 for each in loads]
        figure.add_bar(x=[each["date"] for each in loads], y=shares, name=name, marker_color=colour)
    figure.update_xaxes(type="date", hoverformat="%a %Y-%m-%d", rangemode="normal")
    figure.update_yaxes(tickformat=".0%", hoverformat=".0%")
    figure.update_layout(height=260, bargap=0.1)
    whole = sum(each["hours_available"] for each in loads)
    share = formats.percent(sum(each["labour_hours"] for each in loads) / (whole or 1))
    reading = _("Planned work takes %s of the labour hours. A full bar is a full day.")
    return Chart("load", _("Each day's load at %s") % depot, reading % share, figure)
