"""How reliable is a system, given a field study of its elements?"""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import Count
from django.utils.translation import gettext_lazy as _

from fleet.health.selectors import counted_vehicles
from fleet.models import Event, Kind
from fleet.models.events import of_kind
from optimization.what_if import sources
from optimization.what_if.study import Inputs, Rows, Source, Study, StudyForm, name_field, number
from reliability.models import Availability
from reliability.numerics.structure import Block, Element, Figures, field_study
from resurs import charts
from resurs.charts import Chart

STUDY_DAYS = 90  # short enough that most vehicles get through it
MOST_BARS = 15


def _group_field() -> forms.CharField:
    hint = _("Leave it empty if the system cannot work without this.")
    return forms.CharField(label=_("In the group"), help_text=hint, max_length=100, required=False)


class ElementForm(StudyForm):
    name = name_field()
    failed = forms.IntegerField(label=_("Systems in which it failed"))
    repair_hours = number(_("Hours per repair, if not the system's"), required=False)
    group = _group_field()


class GroupForm(StudyForm):
    name = name_field()
    needed = forms.IntegerField(
        label=_("Members needed"),
        help_text=_("1 is parallel. Empty is all: series."),
        required=False,
    )
    group = _group_field()


class FieldForm(StudyForm):
    systems = forms.IntegerField(label=_("Systems watched"))
    hours = number(_("For how many hours"))
    repair_hours = number(_("Hours per repair"))


class StructureStudy(Study):
    slug, form = "structure", FieldForm
    title = _("A system from its elements")
    purpose = _("Turn counts of failed elements into the reliability of a system with redundancy.")
    rows = {
        "elements": Rows(ElementForm, Element, _("Elements"), _("Add an element")),
        "groups": Rows(GroupForm, Block, _("Groups"), _("Add a group")),
    }
    example = {
        **{"systems": 100, "hours": 8760, "repair_hours": 15},
        "elements": [
            {"name": "controller", "failed": 3},
            *({"name": f"supply {each}", "failed": 12, "group": "power"} for each in "AB"),
            *({"name": f"sensor {each}", "failed": 8, "group": "voting"} for each in "ABC"),
        ],
        "groups": [{"name": "power", "needed": 1}, {"name": "voting", "needed": 2}],
    }

    def sources(self) -> list[Source]:
        return sources.fleets()

    def from_fleet(self, pk: int) -> tuple[Inputs, str]:
        found = Availability.objects.select_related("type").get(pk=pk)
        last = found.observed_until or date.today()
        first = max(last - timedelta(STUDY_DAYS - 1), found.observed_from or date.min)
        watched = counted_vehicles(found.type).exclude(in_service__gt=first)
        watched = watched.exclude(log_start__gt=first).exclude(retired__lt=last)
        failures = Event.objects.filter(
            of_kind(Kind.FAILURE), vehicle__in=watched, voided=False, date__range=(first, last)
        )
        counts = dict(
            failures.order_by().values_list("component").annotate(Count("vehicle", distinct=True))
        )
        inputs = {
            "systems": watched.count(),
            "hours": 24 * ((last - first).days + 1),
            "repair_hours": found.repair_hours,
            "elements": [
                {
                    "name": each.name,
                    "failed": counts.get(each.pk, 0),
                    "repair_hours": each.repair_hours or None,
                }
                for each in found.type.components.all()
            ],
        }
        period = _("The study runs from %(first)s to %(last)s, with the components in series.")
        return inputs, f"{sources.note(found.type)} {period % {'first': first, 'last': last}}"

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        found = field_study(**given)
        return {
            "given": given,
            "system": found.system,
            "groups": found.groups,
            "elements": found.elements,
            "table": [found.system, *found.groups, *found.elements],
            "chart": _chart(found.system, found.elements),
        }


def _chart(system: Figures, elements: list[Figures]) -> Chart:
    worst = sorted(elements, key=lambda each: each.reliability)[:MOST_BARS]
    labels = [
        f"<b>{charts.shorten_label(_('The system'))}</b>",
        *(charts.shorten_label(each.name) for each in worst),
    ]
    figure = charts.ranking(_("Chance of failing"), labels, 28)
    figure.update_traces(
        x=[1 - each.reliability for each in (system, *worst)],
        marker_color=[charts.INK, *[charts.BLUE] * len(worst)],
        hovertemplate="%{x:.2%}<extra></extra>",
    )
    figure.update_xaxes(tickformat=".1~%")
    reading = _("Elements in series add to the system's chance. Those with a stand-by hardly do.")
    return Chart("elements", _("What fails"), reading, figure)
