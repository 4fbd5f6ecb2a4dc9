"""The template context that all pages about one component's result share."""

from typing import Any

from django.shortcuts import get_object_or_404

from fleet.models import Component
from fleet.services.changes import freshness
from reliability.models import Analysis
from reliability.selectors.scope import in_words
from reliability.text.failures import failures_used


def component_context(pk: int) -> dict[str, Any]:
    component = get_object_or_404(Component.objects.select_related("type"), pk=pk)
    fresh = freshness(component.type_id)  # asked first, so that an old result is never called fresh
    analysis = get_object_or_404(
        Analysis.objects.select_related("advice", "component__type"), pk=pk
    )
    return {
        "component": component,
        "unit": component.type.get_unit_display(),
        "freshness": fresh,
        "analysis": analysis,
        "failures_used": failures_used(analysis),
        "scope": in_words(analysis.basis.get("scope", {})),
    }


def export_names(context: dict[str, Any]) -> dict[str, Any]:
    """The columns that name an exported row's result. `context` is from `component_context`."""
    component = context["component"]
    return {
        "vehicle_type": component.type.name,
        "component": component.name,
        "stale": context["freshness"].stale,
        "unit": component.type.unit,
    }


def file_name(what: str, context: dict[str, Any]) -> str:
    return f"{what} {context['component'].type} {context['component']}"
