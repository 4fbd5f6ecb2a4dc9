"""Fill in a page's form as a browser does, with its hidden fields."""

import html
import re

from fleet.models import Event, EventCode


def hidden_in(response):
    found = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', response.text)
    return {name: html.unescape(value) for name, value in found}


def code(name):
    return EventCode.objects.get(code=name).pk


def latest():
    return Event.objects.latest("id")


def shown_in(response):
    """What a browser would send of the page's form, as it stands."""
    values = {field.html_name: field.value() for field in response.context["form"]}
    return {name: value for name, value in values.items() if value not in (None, False)}
