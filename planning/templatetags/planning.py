"""Template tags that add planning's buttons and panels to the pages of the other apps."""

from typing import Any

from django import template

from fleet.models import Event, Kind, VehicleType
from optimization.models import Advice
from planning.models import Trial, WorkOrder
from planning.selectors import attention
from planning.selectors.reviews import if_shared
from planning.services import decisions
from planning.trials import text
from planning.views.programme import offer

register = template.Library()


@register.inclusion_tag("planning/attention.html")
def this_week() -> dict[str, Any]:
    return attention.this_week()


@register.inclusion_tag("planning/adopt.html", takes_context=True)
def adopt_button(
    context: template.Context, kind: VehicleType, what: Any, label: str, style: str = ""
) -> dict[str, Any]:
    part = kind.components.filter(pk=what).first() if isinstance(what, int) else None
    return {
        "caution": part and if_shared(part),
        "type": kind,
        "what": what,
        "label": label,
        "style": style,
        "seen": decisions.version(offer(kind, str(what), context.get("ranking"))),
    }


@register.inclusion_tag("planning/advice_actions.html", takes_context=True)
def advice_actions(context: template.Context, advice: Advice) -> dict[str, Any]:
    """What a planner can do about a component's advice: adopt it, try it, or follow its trial."""
    trial = Trial.objects.filter(component=advice.pk, ended=None).first()
    return {
        "advice": advice,
        "component": advice.analysis.component,
        "trial": trial,
        "headline": trial and text.headline(trial),
        "may_adopt": context["calls_for_change"] and context["user"].is_planner,
    }


@register.inclusion_tag("planning/event_order.html", takes_context=True)
def work_order_of(context: template.Context, event: Event) -> dict[str, Any]:
    orders = WorkOrder.objects.exclude(state=WorkOrder.State.CANCELLED)
    order = orders.filter(failure=event).first() or orders.filter(lines__event=event).first()
    is_failure = event.kind in (Kind.FAILURE, None) and not event.voided
    return {"event": event, "order": order, "may_open": is_failure and context["user"].is_operator}
