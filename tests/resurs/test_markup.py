"""Markup in names and notes stays text on every page, chart, feed and export."""

import io
import json
import zipfile
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

import icalendar
import pytest
from django.urls import resolve

from tests.downloads import content_of, csv_lines
from tests.furnished import furnish
from tests.routes import TABLE, is_rest, route_of

# A formula, a tag, a way out of either kind of attribute, and one out of a script.
MARKUP = """=<zq>"' zq=1 </script>"""
VIEWS = {"export", "table", "reason", "why", "by", "measure"}  # their values choose what is shown


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.links, self.charts, self.faults, self._tag = [], [], [], None
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self._tag, named = tag, dict(attributes)
        if "zq" in (tag, *named):
            self.faults.append(f"markup came alive in <{tag}>")
        inline = tag == "script" and "src" not in named and named.get("type") != "application/json"
        if inline or any(name.startswith(("on", "hx-on")) for name in named):
            self.faults.append(f"the content security policy blocks the script in <{tag}>")
        self.links += [named["href"]] if tag == "a" and named.get("href") else []

    def handle_data(self, data):
        if self._tag == "script" and data.strip():
            self.charts.append(json.dumps(json.loads(data)))
        elif "&lt;zq" in data:
            self.faults.append(f"escaped twice: {data.strip()}")

    def handle_endtag(self, tag):
        self._tag = None


def faults_in(response, seen):
    """`seen` collects the kinds of output that held the markup, and the links of a page."""
    kind = response["Content-Type"]
    if "html" in kind:
        page = Page(response.text)
        seen["links"] = page.links
        seen["page"] += "&lt;zq" in response.text
        seen["chart"] += sum("&lt;zq" in chart for chart in page.charts)
        return page.faults + ["a tag in a chart" for chart in page.charts if "<zq" in chart]
    if "calendar" in kind:
        parts = icalendar.Calendar.from_ical(response.content).walk()
        seen["feed"] += any(MARKUP in part.get("summary", "") for part in parts)
        return ["a line of its own" for part in parts if "x-zq" in part]
    if "csv" in kind:
        cells = [cell for line in csv_lines(content_of(response)) for cell in line]
        seen["csv"] += any(MARKUP in cell for cell in cells)
        return [f"a formula: {cell}" for cell in cells if cell.lstrip().startswith("=")]
    if "spreadsheet" in kind:
        book = zipfile.ZipFile(io.BytesIO(content_of(response)))
        text = b"".join(map(book.read, book.namelist()))
        seen["xlsx"] += b"&lt;zq" in text
        return [f"a live {tag}" for tag in (b"<f>", b"<zq") if tag in text]
    assert kind == "application/json" and response["X-Content-Type-Options"] == "nosniff"
    seen["json"] += "<zq" in response.text
    return []


def likeness(address):
    """Addresses that agree in this show the same kinds of things."""
    parts = urlsplit(address)
    query = {name: name in VIEWS and value for name, value in parse_qsl(parts.query)}
    chosen = {name: value for name, value in query.items() if value}
    return route_of(resolve(parts.path)), frozenset((chosen or query).items())


@pytest.mark.slow
def test_markup_stays_text_on_every_route(account, pages_as, monkeypatch):
    admin = account("admin")
    its = furnish(admin, lambda word: MARKUP + word, monkeypatch)
    client = pages_as("admin")
    special = {
        "/calendar/<>.ics": f"/calendar/{its.feed}.ics",
        "/imports/blank/<>/": "/imports/blank/events/",
        "/forecast/<>/<>/": f"/forecast/{its.type.pk}/{its.engine.pk}/",
    }

    def address_of(route):
        if route in special or "<>" not in route:
            return special.get(route, route)
        return route.replace(
            "<>", str(its.by_section[route.removeprefix("/api/v1").split("/")[1]].pk)
        )

    unnamed = ("/healthz", "/api/v1/*", "/api/v1/schema/", "/api/v1/docs/")
    waiting = [address_of(e) for e, rule in TABLE.items() if "GET" in rule and e not in unnamed]
    waiting += [e.get_absolute_url() for e in (its.voided, its.done, its.dropped, its.wheel)]
    typed = urlencode(dict.fromkeys(["vehicle", "search", "depot", "next"], MARKUP))
    waiting += [f"/{e}/?{typed}" for e in ("events", "events/new", "due", "indicators", "login")]
    known, faults = set(map(likeness, waiting)), {}
    seen = dict.fromkeys(["page", "chart", "feed", "csv", "xlsx", "json"], 0)
    for address in waiting:
        response = client.get(address)
        assert response.status_code in (200, 204, 302), address
        if response.status_code == 200 and (found := faults_in(response, seen)):
            faults[address] = set(found)
        for link in (urljoin(address, each) for each in seen.pop("links", ())):
            if link.startswith("/") and not is_rest(link) and likeness(link) not in known:
                known.add(likeness(link))
                waiting.append(link)
    assert faults == {}
    least = {"page": 80, "chart": 10, "feed": 1, "csv": 15, "xlsx": 15, "json": 30}
    assert all(seen[kind] >= count for kind, count in least.items()), seen
