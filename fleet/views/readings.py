"""The page for entering one day's odometer readings of a whole depot."""

from typing import NamedTuple

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from fleet.forms.odometer_checks import log_entered, saved, submission_of
from fleet.forms.readings import DayForm, ReadingForm
from fleet.forms.vehicle_choice import VehicleChoice
from fleet.models import EventCode, Kind, Unit, Vehicle
from fleet.odometer.selectors import current_odometers, readings_of
from resurs.formats import number, shown, with_unit
from resurs.models import Company, Role
from resurs.views.permissions import role_required, user_of

PAGE_SIZE = 200


class Row(NamedTuple):
    vehicle: Vehicle
    unit: str
    last: tuple[str, str] | None  # the reading and its day
    form: ReadingForm | None  # an empty box needs none, nor the vehicle's log


@role_required(Role.OPERATOR)
def reading_grid(request: HttpRequest) -> HttpResponse:
    choice, data = VehicleChoice(request.GET), request.POST if request.method == "POST" else None
    metered = choice.in_service().exclude(type__unit=Unit.DAYS)
    page = Paginator(metered, PAGE_SIZE).get_page(request.GET.get("page"))
    day = DayForm(data, initial={"date": Company.current().today()})
    values = {
        "date": day.cleaned_data["date"] if day.is_valid() else None,
        "code": EventCode.objects.get(key=Kind.READING),
    }
    typed = {
        each.vehicle: ReadingForm(data, each, **values)
        for each in readings_of(_typed_for(request)).values()
    }
    vehicles = list(dict.fromkeys([*page, *typed]))
    filled = [typed[each] for each in vehicles if each in typed]
    questions = sum(row.has_question() for row in filled)
    if day.is_valid() and not questions and _save(request, day, filled):
        return saved(request, request.get_full_path())
    chosen = (getattr(choice.chosen(name), "pk", "") for name in choice.fields)
    context = {
        "title": _("Odometer readings"),
        "choice": choice,
        "page": page,
        "day": day,
        "rows": _rows(vehicles, typed),
        "questions": questions,
        "draft": "-".join(map(str, ["readings", *chosen, page.number])),
    }
    return render(request, "fleet/readings.html", context)


def _rows(vehicles: list[Vehicle], typed: dict[Vehicle, ReadingForm]) -> list[Row]:
    standings = current_odometers(each for each in vehicles if each not in typed)
    units = {value: str(label) for value, label in Unit.choices}

    def row(vehicle: Vehicle) -> Row:
        form, unit = typed.get(vehicle), units[vehicle.type.unit]
        last = form.readings.last if form else standings[vehicle.pk].last
        said = (with_unit(number(last.value), unit), shown(last.day)) if last else None
        return Row(vehicle, unit, said, form)

    return list(map(row, vehicles))


def _typed_for(request: HttpRequest) -> list[Vehicle]:
    """A vehicle may have left the depot or the page since the grid was opened."""
    ids = [
        int(head)
        for name, value in request.POST.items()
        if value and (head := name.removesuffix("-odometer")).isdecimal() and len(head) < 19
    ]
    return list(Vehicle.objects.select_related("type").filter(pk__in=ids))


def _save(request: HttpRequest, day: DayForm, rows: list[ReadingForm]) -> bool:
    filled = [row for row in rows if row.is_bound]
    if not filled:
        day.add_error(None, _("Type at least one reading."))
        return False
    new = [row for row in filled if not row.is_repeat()]
    for event in (row.instance for row in new):
        content = event.vehicle_id, event.date, event.odometer
        event.submission = submission_of(day.cleaned_data["filling"], *content)
    try:
        added = len(log_entered(new, user_of(request)))
    except ValidationError as error:
        day.add_error(None, error.messages)
        return False
    said = [ngettext("Logged %d reading.", "Logged %d readings.", added) % added] * bool(added)
    if known := len(filled) - added:
        repeated = ngettext(
            "%d reading was logged already.", "%d readings were logged already.", known
        )
        said.append(repeated % known)
    messages.success(request, " ".join(said))
    return True
