"""Match each heading of a file to one of our columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile
from typing import Any

from fleet.importer.columns import guessing, vocabulary
from fleet.importer.columns.definitions import DATE_AND_ODOMETER, EVENTS, LAYOUTS, NUMERIC, Holds
from fleet.importer.options import RULES, Options
from fleet.importer.parsers import cells
from fleet.importer.parsers.units import unit_named
from fleet.models import Mapping, key_of
from fleet.models.events import COST_PARTS
from fleet.models.record import tidy

# The columns that a file of rows set aside adds, and that are passed over when it comes back.
SET_ASIDE = ("set_aside_from", "set_aside_because")
GIVEN, KEPT, KNOWN, GUESSED = "given", "kept", "known", "guessed"

# What every release's export of events has.
_EXPORTED = {e.replace("_", " ") for e in takewhile("cost_parts".__ne__, EVENTS.columns)}


@dataclass(frozen=True)
class Heading:
    text: str
    column: str = ""  # empty if it is passed over
    unit: str = ""
    basis: str = ""  # how the column was chosen
    guess: str = ""  # a likely column that was not taken
    misspelt: bool = False  # the guess is all but the heading itself
    rivals: tuple[str, ...] = ()  # all the headings that are as likely, where there are several


class Headings:
    def __init__(self, kind: str, options: Options) -> None:
        self.kind, self.layout, self.options = kind, LAYOUTS[kind], options
        self._mappings = list(Mapping.objects.filter(kind=kind))
        self._given = {words_of(text): column for text, column in options.columns.items()}
        self._units = {words_of(text): unit for text, unit in options.units.items()}

    def score(self, row: Sequence[Any]) -> int:
        return len(self.columns_in(row))

    def columns_in(self, row: Sequence[Any]) -> set[str]:
        texts = [cell for cell in row[:200] if isinstance(cell, str) and len(cell) < 100]
        kept = self.kept_for(texts).get("columns", {})
        keys = {(words_of(text), text) for text in texts}
        found = (self._given.get(k) or kept.get(k) or _known(self.kind, t)[0] for k, t in keys)
        return set(filter(None, found))

    def kept_for(self, texts: Sequence[str]) -> dict[str, Any]:
        """The options of the latest import whose headings are all among these."""
        present = set(map(words_of, texts))
        if is_export(texts) and self.layout is EVENTS:
            return {}  # our own export, which is in our units and codes
        fitting = (each for each in reversed(self._mappings) if set(each.headings) <= present)
        return next((each.options for each in fitting), {})

    def rules_for(self, texts: Sequence[str]) -> Options:
        """The options, with the rules of a saved mapping in place of those that were not given."""
        given = self.options
        kept = {} if given.forget else self.kept_for(texts)
        names = [e for e in RULES if e in kept and not getattr(given, e.removeprefix("only_"))]
        every = kept.get("every", {}) | given.every
        return replace(given, **{name: kept[name] for name in names} | {"every": every})

    def column_of(self, text: str) -> str:
        """The column that a heading or a label surely is, or nothing."""
        return _known(self.kind, text[:100])[0]

    def read(self, row: Sequence[Any]) -> list[Heading]:
        texts = [tidy(cells.text(cell)) for cell in row]
        while texts and not texts[-1]:
            texts.pop()
        keys = [words_of(text) for text in texts]
        labels = [  # a heading that comes twice is told apart by its place
            f"({at + 1}) {text}" if text and keys[at] in keys[:at] else text
            for at, text in enumerate(texts)
        ]
        kept = self.kept_for(labels)
        found = [self._one(label, text, kept) for label, text in zip(labels, texts, strict=True)]
        for at, heading in enumerate(found):
            is_replaced = self.options.every.keys() & self.layout.parts_of(heading.column)
            if is_replaced or (heading.basis == KNOWN and self._is_outranked(heading, found)):
                found[at] = Heading(heading.text)
        self._guess(found, set(self.rules_for(labels).every))
        found = [self._with_unit(heading, kept) for heading in found]
        for at, heading in enumerate(found if self.layout is EVENTS else ()):
            if at and found[at - 1].column == DATE_AND_ODOMETER and not heading.text:  # merged
                found[at] = Heading("", "odometer", found[at - 1].unit, KNOWN)
            elif keys[at] in vocabulary.UNIT_OF and not (heading.basis or heading.guess):
                found[at] = Heading(heading.text, basis=KNOWN)
        return found

    def _one(self, text: str, written: str, kept: dict[str, Any]) -> Heading:
        key = words_of(text)
        if text in SET_ASIDE:
            return Heading(text, basis=KNOWN)
        for basis, columns in ((GIVEN, self._given), (KEPT, kept.get("columns", {}))):
            if text and key in columns:
                return Heading(text, columns[key], basis=basis)
        column = _known(self.kind, written)[0]
        return Heading(text, column, basis=KNOWN if column else "")

    def _is_outranked(self, heading: Heading, all_headings: list[Heading]) -> bool:
        """A person's choice comes first, then our own name for the column, then another."""

        def rank(each: Heading) -> tuple[bool, bool]:
            written = re.sub(r"^\(\d+\) ", "", each.text)
            return each.basis != KNOWN, words_of(written) == words_of(each.column)

        if not heading.column or self.layout.columns.get(heading.column) == Holds.TEXT:
            return False
        return any(e.column == heading.column and rank(e) > rank(heading) for e in all_headings)

    def _guess(self, found: list[Heading], taken: set[str]) -> None:
        taken |= {p for e in found for p in self.layout.parts_of(e.column)}
        texts = guessing.with_cost_named([words_of(each.text) for each in found])
        candidates = sorted(
            (rank, at, column)
            for at, heading in enumerate(found)
            for column in self.layout.columns
            if heading.text and not heading.basis
            if (rank := guessing.likeness(texts[at], column)) is not None
            if guessing.could_hold(texts[at], self.layout.columns[column])
        )
        while candidates := [
            (rank, at, column)
            for rank, at, column in candidates
            if column not in taken and not (found[at].column or found[at].guess)
        ]:
            column = candidates[0][2]
            taken.add(column)
            own = {at: rank for rank, at, _column in reversed(candidates)}  # each one's best
            ranks = {at: e for e, at, its in candidates if its == column and e[0] == own[at][0]}
            best = guessing.likeliest({at: (texts[at], e[0]) for at, e in ranks.items()}, column)
            at, text = best[0], found[best[0]].text
            if column == "cost" and taken & {*COST_PARTS} and not guessing.is_total(texts[at]):
                continue  # such as the cost of tyres, beside those of parts and labour
            if column in ("reference", "delay_minutes") and len(best) > 1:
                continue  # it is not worth a question
            if not self.options.guess:
                found[at] = Heading(text, guess=column, misspelt=ranks[at][0] < 0)
            elif len(best) == 1 or self.layout.columns[column] == Holds.TEXT:
                found[at] = Heading(text, column, basis=GUESSED)
            else:
                rivals = tuple(found[each].text for each in sorted(best))
                for each in best:
                    found[each] = Heading(found[each].text, guess=column, rivals=rivals)

    def _with_unit(self, heading: Heading, kept: dict[str, Any]) -> Heading:
        column = self.layout.parts_of(heading.column)[-1]
        if self.layout.columns.get(column) not in NUMERIC:
            return heading
        key = words_of(heading.text)
        unit = self._units.get(key, kept.get("units", {}).get(key))
        if unit is None and key != words_of(column):
            named = (unit_named(word) for word in reversed(key.split()) if len(word) > 1)
            unit = _known(self.kind, heading.text)[1] or next(filter(None, named), "")
            bracketed = "".join(re.findall(r"[(\[]\s*(\w+)\.?\s*[)\]]$", heading.text.lower()))
            is_foreign = bracketed in vocabulary.OTHER_UNITS
            unit = unit or (bracketed if is_foreign else unit_named(bracketed)) or ""
            if vocabulary.THOUSANDS & set(key.split()):
                unit = f"thousand {unit}".strip()
        return replace(heading, unit=unit or "")


def is_export(headings: Sequence[str]) -> bool:
    """Whether Resurs itself wrote these headings of events."""
    return set(map(words_of, headings)) >= _EXPORTED


def kinds_headed_by(row: Sequence[Any]) -> set[str]:
    """The kinds of sheet, of those that need several columns, whose columns the row names."""
    texts = [cell[:100] for cell in row if isinstance(cell, str) and cell]
    return {
        kind
        for kind, layout in LAYOUTS.items()
        if len(layout.required) > 1 and set(layout.required) <= {_known(kind, e)[0] for e in texts}
    }


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """A heading without its case, spacing and punctuation. Currency signs count as words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)
    return " ".join(re.findall(r"[^\W_]+|[€£$₽]", key_of(spaced))) or text.strip()


@lru_cache(maxsize=4096)
def _known(kind: str, text: str) -> tuple[str, str]:
    """The column that a heading surely is, and the unit that follows its name."""
    layout, words = LAYOUTS[kind], words_of(text).split()
    if words[1:2] == ["of"] and len(words) > 2:  # "type of the vehicle" is "vehicle type"
        words = [word for word in words[2:] if word != "the"] + words[:1]
    unit = unit_named(words[-1]) if len(words) > 1 else None
    bare = words[:-2] if words[-2:-1] in (["in"], ["w"]) else words[:-1]
    bare = [word for word in bare if word not in vocabulary.THOUSANDS]
    for name, its_unit in [(words, ""), *([(bare, unit)] if unit else [])]:
        for column in (*layout.columns, *layout.combined):
            names = (column.replace("_", " "), *vocabulary.SURE.get(column, ()))
            takes_unit = column in layout.combined or layout.columns[column] in NUMERIC
            is_named = "".join(name) in (e.replace(" ", "") for e in names)
            if is_named and (takes_unit or not its_unit):
                return column, its_unit
    return "", ""
