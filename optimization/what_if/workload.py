"""What would the recommended intervals do to the depot's hours of labour?"""

from typing import Any

from django import forms
from django.db.models import Case, F, IntegerField, Sum, When
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Event, Kind
from fleet.models.events import of_kind
from optimization.models import Advice, StrategyRanking, all_advice
from optimization.numerics.strategies import STRATEGIES, Sharing
from optimization.numerics.workload import TREATMENTS, Job, Labour, Work, workload
from optimization.text.strategies import words_for
from optimization.what_if import sources
from optimization.what_if.study import Inputs, Rows, Source, Study, StudyForm, name_field, number
from resurs import charts
from resurs.charts import Chart

PARTS = {
    "routine": _("Routine work and planned renewals"),
    "additional": _("Additional jobs"),
    "repairs": _("Repairs"),
    "checks": _("Full checks"),
}
STAND_IN_HOURS = {Kind.PLANNED: 4.0, Kind.FAILURE: 8.0}


class WorkForm(StudyForm):
    life_after = 2

    name = name_field()
    count = forms.IntegerField(label=_("Number per vehicle"), required=False)
    hours_planned = number(_("Hours of labour per planned replacement"))
    hours_repair = number(_("Hours of labour per failure"))
    current_interval = number(_("Current interval, if any"), required=False)
    interval = number(_("Recommended interval, if any"), required=False)
    strategy = forms.ChoiceField(
        label=_("How it would be replaced"),
        choices=[(each, words_for(each)[0]) for each in TREATMENTS],
    )


class JobForm(StudyForm):
    name = name_field()
    hours = number(_("Hours of labour each time"))
    interval = number(_("Interval"))


class PeriodForm(StudyForm):
    use = number(
        _("The fleet's use in the period"), _("All vehicles together, in the lives' unit.")
    )
    additional_hours = number(_("Hours of additional jobs"))
    checks = number(_("Number of full checks"))
    check_hours = number(_("Hours per full check"))


class WorkloadStudy(Study):
    slug, form = "workload", PeriodForm
    title = _("Labour")
    purpose = _("See the depot's hours of labour now, and under the recommended intervals.")
    rows = {
        "components": Rows(WorkForm, Work, _("Components"), _("Add a component")),
        "routine_jobs": Rows(JobForm, Job, _("Routine jobs"), _("Add a routine job")),
    }
    example = {
        **{"use": 2_000_000, "additional_hours": 300, "checks": 30, "check_hours": 16},
        "components": [
            {"name": "engine", "family": "weibull", "shape": 4, "scale": 400_000, "strategy": "2.1"}
            | {"hours_planned": 40, "hours_repair": 110, "interval": 280_000}
        ],
        "routine_jobs": [{"name": "oil change", "hours": 2, "interval": 20_000}],
    }

    def sources(self) -> list[Source]:
        paced = set(StrategyRanking.objects.filter(yearly_use__gt=0).values_list("pk", flat=True))
        return [each for each in sources.rankings() if each.pk in paced]

    def from_fleet(self, pk: int) -> tuple[Inputs, str]:
        ranking = StrategyRanking.objects.select_related("type").get(pk=pk)
        rows, guessed, left_out = [], [], []
        for advice in all_advice().filter(analysis__component__type=pk):
            component = advice.analysis.component
            if not sources.has_life(advice):
                left_out.append(component)
                continue
            hours = {kind: _logged_hours(component, kind) for kind in STAND_IN_HOURS}
            if None in hours.values():
                guessed.append(component.name)
            planned, repair = (STAND_IN_HOURS[k] if v is None else v for k, v in hours.items())
            rows.append(_row(advice) | {"hours_planned": planned, "hours_repair": repair})
        names = ", ".join(guessed)
        examples = names and _("some hours of labour for %s, which the log lacks") % names
        note = sources.note(ranking.type, examples, left_out)
        note += f" {_('The period is a year. Add your routine jobs and checks.')}"
        best = STRATEGIES[ranking.best["id"]]
        if best.is_joint and best.sharing == Sharing.VEHICLE:
            note += f" {_('Work on other components when one fails is not counted.')}"
        own = {"use": ranking.yearly_use, "components": rows}
        return dict.fromkeys(PeriodForm.base_fields, 0) | own, note

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        found = workload(**given)
        now, then = found["now"], found["recommended"]
        return found | {
            "change": then.total - now.total,
            "size": abs(then.total - now.total),
            "table": [
                (label, getattr(now, name), getattr(then, name)) for name, label in PARTS.items()
            ],
            "chart": _chart(now, then),
        }


def _row(advice: Advice) -> Inputs:
    component = advice.analysis.component
    followed = STRATEGIES[advice.strategy or "2.1"]
    sharing = Sharing.PART if followed.sharing == Sharing.PART else Sharing.COMPONENT
    like = (STRATEGIES[each] for each in TREATMENTS)
    # Where no saving can be claimed, the advice is to keep today's interval.
    keeps = advice.saving_share is None and advice.interval is None
    return sources.life_of(advice) | {
        "name": component.name,
        "count": component.count,
        "current_interval": advice.current_interval,
        "interval": advice.current_interval if keeps else advice.rounded_interval,
        "strategy": next(e.id for e in like if (e.kind, e.sharing) == (followed.kind, sharing)),
    }


def _logged_hours(component: Component, kind: Kind) -> float | None:
    """For one part. A planned renewal with no position was of all of them."""
    events = Event.objects.filter(of_kind(kind), component=component, voided=False)
    whole = component.count if kind == Kind.PLANNED else 1
    parts = Case(When(position=None, then=whole), default=1, output_field=IntegerField())
    found = events.exclude(labour_hours=None).aggregate(
        hours=Sum(F("labour_hours")), parts=Sum(parts)
    )
    return float(found["hours"] / found["parts"]) if found["parts"] else None


def _chart(now: Labour, then: Labour) -> Chart:
    figure = charts.figure(_("Hours of labour"), "")
    colours = charts.GREEN, charts.GREY, charts.ORANGE, charts.BLUE
    for (name, label), colour in zip(PARTS.items(), colours, strict=True):
        figure.add_bar(
            x=[getattr(then, name), getattr(now, name)],
            y=[str(_("Recommended")), str(_("Now"))],
            orientation="h",
            name=charts.escape_text(label),
            marker_color=colour,
        )
    figure.update_layout(barmode="stack", hovermode="y unified", height=280)
    reading = _("Planned work can be scheduled. Repairs cannot.")
    return Chart("labour", _("Where the hours go"), reading, figure)
