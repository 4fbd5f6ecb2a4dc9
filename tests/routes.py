"""Every route of the project, spelt with `<>` for each of its parameters, and who may use it."""

import re
from pathlib import Path

from django.urls import URLResolver, get_resolver

ANY_OTHER = "/api/v1/*"


def _spelt(pattern):
    plain = re.sub(r"\(\?P<.*?\)|<.*?>", "<>", str(pattern))
    return plain.replace("(?:.*/)?", "*").replace("^", "").replace("$", "")


def routes(patterns=None, prefix="/"):
    """Pairs of a route and its view."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + _spelt(pattern.pattern))
        else:
            yield prefix + _spelt(pattern.pattern), pattern.callback


def route_of(match):
    return "/" + _spelt(match.route)


def is_rest(route):
    return route.startswith("/api/")


def _read_table():
    table = {}
    for line in (Path(__file__).parent / "resurs" / "who_may.txt").read_text().splitlines():
        if line.startswith("["):
            rule = dict(each.split() for each in line.strip("[]").split(","))
        elif line.startswith("/"):
            assert line not in table, line
            table[line] = rule
    return table


TABLE = _read_table()  # route → method → the least role
