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
