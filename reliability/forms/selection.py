"""The filters of the vehicle ranking and of the list of repeats, for pages and REST."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from reliability.indicators.report import Question
from reliability.indicators.scope import (
    Period,
    Subjects,
    chosen_vehicles,
    of_component,
    stamped_types,
    subjects_of,
)


class Selection(Question):
    """The indicators' filters. With no dates, the period is the whole log."""

    duty = by = None  # type: ignore[assignment]

    def clean(self) -> dict[str, Any]:
        given = super().clean()
        if not self.period.days:
            self.add_error("date_from", _("This is after the period's end, %s.") % given["date_to"])
        return given

    @property
    def period(self) -> Period:
        given = self.cleaned_data
        return Period(given.get("date_from") or date.min, given.get("date_to") or date.max)

    def subjects(self) -> list[Subjects]:
        """Select what a valid form asks for."""
        given = self.cleaned_data
        stamps = stamped_types(given["vehicle_type"], given["vehicle"])
        vehicles = chosen_vehicles(stamps, given["depot"], given["vehicle"])
        found = subjects_of(vehicles, self.period, self.period)
        return of_component(found, given["component"].name) if given["component"] else found
