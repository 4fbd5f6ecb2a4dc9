"""What if failures stay hidden until an inspection finds them?"""

from typing import Any

from django.db.models import Avg
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Event, Kind
from fleet.models.events import of_kind
from optimization.models import all_advice
from optimization.numerics.inspection import CRITERIA, Inspection, Optimum
from optimization.numerics.reserve import HOURS_IN_YEAR
from optimization.what_if import sources
from optimization.what_if.study import Inputs, Source, Study, StudyForm, number
from reliability.charts.lifetimes import ages_to
from reliability.models import Availability
from resurs import charts, formats
from resurs.charts import Chart

LABELS = {
    "availability": _("Availability"),
    "mission_availability": _("Ready for a whole duty"),
    "profit": _("Profit per hour"),
    "cost": _("Cost per working hour"),
}
SHARES = ("availability", "mission_availability")


class InspectionForm(StudyForm):
    life_after = 0

    time_planned = number(_("Hours that an inspection takes"), _("It leaves the system as new."))
    time_repair = number(_("Hours if it finds a failure"))
    mission_time = number(_("Hours of one duty"))
    income = number(_("Income per working hour"))
    loss_planned = number(_("Cost per hour of inspection"))
    loss_repair = number(_("Cost per hour of repair"))
    loss_hidden = number(_("Loss per hour that a failure stays hidden"))


class InspectionStudy(Study):
    slug, form = "inspection", InspectionForm
    title = _("Inspection for hidden failures")
    purpose = _(
        "Find how often to inspect a system whose failures nobody sees. Lives are in hours."
    )
    example = {
        **{"family": "weibull", "shape": 2, "scale": 1000, "time_planned": 4, "time_repair": 24},
        **{"mission_time": 10, "income": 3, "loss_planned": 1, "loss_hidden": 2, "loss_repair": 2},
    }

    def sources(self) -> list[Source]:
        paced = set(all_advice().filter(yearly_use__gt=0).values_list("pk", flat=True))
        return [each for each in sources.components() if each.pk in paced]

    def from_fleet(self, pk: int) -> tuple[Inputs, str]:
        advice = all_advice().get(pk=pk)
        component = advice.analysis.component
        vehicles = Availability.objects.get(pk=component.type_id).vehicles
        if depot := advice.analysis.basis["scope"]["depot"]:
            vehicles = component.type.vehicles.filter(depot__name=depot, retired=None).count()
        pace = (advice.yearly_use or 0) / max(vehicles, 1) / HOURS_IN_YEAR
        own = sources.life_of(advice, 1 / pace)
        for kind, time, loss, cost in (
            (Kind.PLANNED, "time_planned", "loss_planned", advice.cost_planned),
            (Kind.FAILURE, "time_repair", "loss_repair", advice.cost_failure),
        ):
            if hours := _downtime(component, kind):
                own[time] = hours
            if cost:
                own[loss] = cost / own.get(time, self.example[time])
        fields = InspectionForm.base_fields
        examples = ", ".join(str(fields[name].label).lower() for name in fields if name not in own)
        converted: Any = _("Its life is turned into calendar hours, at %(pace)s %(unit)s a day.")
        converted %= {
            "pace": formats.number(24 * pace, 3),
            "unit": component.type.get_unit_display(),
        }
        note = sources.note(f"{component.type}, {component}", examples)
        # Losses that are out of all proportion to the real costs would give a silly first answer.
        level = own.get("loss_repair", 2) / 2
        stand_ins = {
            name: formats.significant(self.example[name] * level, 1)
            for name in ("income", "loss_hidden")
        }
        return self.example | stand_ins | own, f"{note} {converted}"

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        model = Inspection(**given)
        optima = model.optima()
        longest = max(each.interval or 0 for each in optima.values())
        reach = 2.5 * longest or 2 * model.life.mean_life
        return {
            "model": model,
            "optima": optima,
            "days": (optima["availability"].interval or 0) / 24,
            "labels": LABELS.values(),
            "table": [_row(model, name, each.interval) for name, each in optima.items()],
            "charts": [_chart(model, name, optima[name], reach) for name in CRITERIA],
        }


def _downtime(component: Component, kind: Kind) -> float | None:
    events = Event.objects.filter(of_kind(kind), component=component, voided=False)
    hours = events.aggregate(mean=Avg("downtime_hours"))["mean"]
    return float(hours or (kind == Kind.FAILURE and component.repair_hours) or 0) or None


def _row(model: Inspection, aim: str, interval: float | None) -> tuple[Any, ...]:
    cells = [(name == aim, _shown(name, value)) for name, value in model.at(interval).items()]
    return LABELS[aim], interval, cells


def _shown(criterion: str, value: float) -> str:
    return formats.percent(value, 3) if criterion in SHARES else formats.precise(value)


def _chart(model: Inspection, criterion: str, best: Optimum, reach: float) -> Chart:
    intervals = ages_to(reach)
    values = model.values(intervals)[criterion]
    figure = charts.figure(_("Hours between inspections"), LABELS[criterion])
    charts.add_line(figure, intervals, values, LABELS[criterion], charts.BLUE)
    reading: Any = _("By this measure it is best never to inspect.")
    if best.interval:
        charts.add_point(figure, best.interval, best.value, _("Best"), charts.INK)
        # The curve plunges towards an interval of nothing, which would flatten the rest.
        depth = 1.5 * (values[-1] - best.value)
        figure.update_yaxes(range=sorted([best.value - 0.15 * depth, best.value + depth]))
        reading = _("Best at %(interval)s hours, with %(value)s.") % {
            "interval": formats.number(best.interval, 3),
            "value": _shown(criterion, best.value),
        }
    if criterion in SHARES:
        figure.update_yaxes(tickformat=".2~%", hoverformat=".3%")
    figure.update_layout(showlegend=False, yaxis_rangemode="normal")
    return Chart(criterion, LABELS[criterion], reading, figure)
