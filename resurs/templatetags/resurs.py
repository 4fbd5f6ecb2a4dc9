"""Filters and tags that every template can use."""

from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from resurs import formats

register = template.Library()
one = register.filter(formats.one)
shown = register.filter(formats.shown)


def _given(value: Any) -> Any:
    """A missing template variable arrives as an empty string."""
    return None if value == "" else value


@register.filter
def number(value: Any, digits: int | None = None) -> str:
    return formats.number(_given(value), digits)


@register.filter
def precise(value: Any) -> str:
    return formats.precise(_given(value))


@register.filter
def percent(value: Any, places: int = 0) -> str:
    return formats.percent(_given(value), places)


@register.filter
def unit(text: str, name: object) -> str:
    return formats.with_unit(text, name)


@register.filter
def size(value: float) -> float:
    return abs(value)


@register.filter
def chance(value: Any) -> str:
    """A p-value."""
    is_tiny = _given(value) is not None and value < 0.001
    return f"<{formats.number(0.001)}" if is_tiny else number(value, 2)


@register.simple_tag(takes_context=True)
def hook(context: template.Context, name: str, **values: Any) -> str:
    """Renders the templates that RESURS_TEMPLATE_HOOKS lists for this place on a page."""
    engine = context.template.engine if context.template else template.Engine.get_default()
    with context.push(**values):
        added = [
            engine.get_template(e).render(context) for e in settings.RESURS_TEMPLATE_HOOKS[name]
        ]
    return mark_safe("".join(added))


@register.simple_tag(takes_context=True)
def menu_link(context: template.Context, route: str, label: str) -> str:
    address, here = reverse(route), getattr(context.get("request"), "path", "")
    current = here == address or (address != "/" and here.startswith(address))
    mark = mark_safe(' aria-current="page"') if current else ""
    return format_html('<a class="nav-link" href="{}"{}>{}</a>', address, mark, label)
