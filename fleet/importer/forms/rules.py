"""The mapping page's fields for the rules of rows. Each kind has one empty set, for a new rule."""

from collections.abc import Callable, Iterator
from typing import Any, cast

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet.importer.columns.definitions import EVENTS, Layout
from fleet.importer.columns.matching import GUESSED
from fleet.importer.options import SPLITTABLE
from fleet.importer.parsers.ranges import parse_ranges
from fleet.models import EventCode, Kind
from resurs import formats

SIGNS = {",": _("a comma"), ";": _("a semicolon"), "/": "/", "+": "+", "|": "|", "_": "_"}
SIGNS |= {"\n": _("a new line")}
ACTIONS = {"skip": _("Skip the rows"), "keep": _("Keep only the rows")}

Add = Callable[[str, forms.Field], forms.BoundField]


class Lines(forms.CharField):
    widget = forms.Textarea({"rows": 2})

    def to_python(self, value: Any) -> str:
        """A browser sends other line ends than it was given, and that is no change."""
        return "\n".join(
            filter(None, map(str.strip, (super().to_python(value) or "").splitlines()))
        )


class RuleFields:
    """`add` puts a field on the page's form."""

    def __init__(self, layout: Layout, report: dict[str, Any], add: Add) -> None:
        self.layout, self.report, self._add = layout, report, add
        rules = report.get("rules", {})
        every = dict(rules.get("every", {}))
        sources = [use for use in report["columns"] if use["column"] == "event"]
        self.guessed = next((use["heading"] for use in sources if use["basis"] == GUESSED), "")
        self.event = self.ranges = self.only_ranges = self.lines_apart = None
        if layout is EVENTS and (self.guessed or not sources):
            self.event = add("every_event", self._event_field(every.pop("event", "")))
        self.every = [self._every(*e) for e in enumerate([*every.items(), ("", "")])]
        splits = [*rules.get("split", {}).items(), ("", ",")] if layout is EVENTS else []
        self.splits = [self._split(*each) for each in enumerate(splits)]
        filters: list[Any] = [(name, *e) for name in ACTIONS for e in rules.get(name, {}).items()]
        self.in_use = bool(every or filters or splits[1:] or rules.get("lines_apart"))
        filters.append(("skip", "", []))
        self.filters = [self._filter(*each) for each in enumerate(filters)]
        if any(use["column"] == "reference" for use in report["columns"]):
            apart = forms.BooleanField(
                label=_("Keep the lines of an order apart"),
                help_text=_("Each line then counts as an event, even if several are one job."),
                initial=rules.get("lines_apart"),
            )
            self.lines_apart = add("lines_apart", apart)
        if "vehicle" in layout.columns:
            self.ranges = add("range_lines", self._ranges_field(rules.get("ranges", {})))
            label = _("Skip the rows of all other vehicles")
            only = forms.BooleanField(label=label, initial=rules.get("only_ranges"))
            self.only_ranges = add("only_ranges", only)

    def options(self, given: dict[str, Any]) -> dict[str, Any]:
        """The page shows the remembered rules too, so what it sends is all of them."""

        def filled(sets: list[list[forms.BoundField]]) -> Iterator[list[Any]]:
            return ([given[e.name] for e in fields] for fields in sets if given[fields[0].name])

        event = {"event": given["every_event"]} if given.get("every_event") else {}
        found: dict[str, Any] = {"keep": {}, "skip": {}, "forget": True}
        for heading, action, values in filled(self.filters):
            found[action or "skip"].setdefault(heading, []).extend(values.split("\n"))
        return found | {
            "every": {rule[0]: rule[1] for rule in filled(self.every)} | event,
            "split": {column: sign.replace("\\n", "\n") for column, sign in filled(self.splits)},
            "ranges": _ranges(given.get("range_lines", "")),
        }

    def _event_field(self, given: str) -> forms.Field:
        kinds = Kind.FAILURE, Kind.PLANNED, Kind.INSPECTION, Kind.READING, Kind.OTHER
        own = EventCode.objects.filter(active=True).exclude(code__in=Kind.values)[:300]
        codes = {kind.value: kind.label for kind in kinds} | {e.code: e.label for e in own}
        choices = {"": _("Not the same in all rows")} | ({given: given} if given else {}) | codes
        return forms.ChoiceField(label=_("Every row is"), choices=choices, initial=given)

    def _every(self, at: int, rule: tuple[str, str]) -> list[forms.BoundField]:
        value = forms.CharField(label=_("Its value"), max_length=200, initial=rule[1])
        column = self._columns(_("Give all rows the same"), self.layout.columns, rule[0])
        return [self._add(f"every{at}", column), self._add(f"every_value{at}", value)]

    def _split(self, at: int, rule: tuple[str, str]) -> list[forms.BoundField]:
        signs = {k.replace("\n", "\\n"): v for k, v in ({rule[1]: rule[1]} | SIGNS).items()}
        given = rule[1].replace("\n", "\\n")
        sign = forms.ChoiceField(label=_("Between them stands"), choices=signs, initial=given)
        column = self._columns(_("Several jobs are listed as the"), SPLITTABLE, rule[0])
        return [self._add(f"split{at}", column), self._add(f"split_sign{at}", sign)]

    def _filter(self, at: int, rule: tuple[str, str, list[str]]) -> list[forms.BoundField]:
        action, heading, values = rule
        headings = [heading, *(use["heading"] for use in self.report["columns"])]
        choices = {"": "–"} | {each: each for each in headings if each}
        fields = {
            "filter": forms.ChoiceField(
                label=_("Choose rows by"), choices=choices, initial=heading
            ),
            "filter_action": forms.ChoiceField(label=_("To"), choices=ACTIONS, initial=action),
            "filter_values": Lines(
                label=_("Where it is"),
                help_text=_("One value on a line. A dash stands for an empty cell."),
                initial="\n".join(each.strip() or "-" for each in values),
            ),
        }
        return [self._add(f"{name}{at}", field) for name, field in fields.items()]

    def _ranges_field(self, ranges: dict[str, str]) -> forms.Field:
        hint = str(_("One on a line, such as 4000-4199 = Tram."))
        if len(series := self.report.get("series", {})) > 1:
            runs = ", ".join(f"{name} ({formats.number(rows)})" for name, rows in series.items())
            hint += " " + _("The new numbers, with their rows, are mostly: %s.") % runs
        return Lines(
            label=_("Types by ranges of numbers"),
            help_text=hint,
            initial="\n".join(f"{span} = {name}".strip() for span, name in ranges.items()),
            validators=[cast(Any, _ranges)],
        )

    def _columns(self, label: Any, names: Any, chosen: str) -> forms.Field:
        choices = {"": "–"} | {name: capfirst(self.layout.label(name)) for name in names}
        return forms.ChoiceField(label=label, choices=choices, initial=chosen)


def _ranges(lines: str) -> dict[str, str]:
    """Raises ValidationError unless each line has a range of its own, and a type."""
    pairs = [line.replace(":", "=", "=" not in line).partition("=") for line in lines.splitlines()]
    ranges = {span.strip(): name.strip() for span, _sign, name in pairs}
    if len(ranges) < len(pairs):
        raise ValidationError(_("A range is listed twice."))
    parse_ranges(ranges)
    return ranges
