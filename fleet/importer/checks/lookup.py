"""Find the record that a file's name or code stands for, or plan a new one."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import permutations
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.importer.files.encodings import CODE_PAGES, LATIN_2
from fleet.importer.options import EVERY, by_pattern
from fleet.importer.parsers import cells
from fleet.models import Component, EventCode, NamedRecord, Vehicle, key_of
from fleet.models.record import tidy

MOST_SUGGESTIONS = 200
FEW = 2  # rows, which show no regular use of a spelling
_SHORTENED = re.compile(r"\d([.,]\d+)?e\+\d\d")  # a long number, as a spreadsheet cuts it
_WHOLE = re.compile(r"(\d+|[1-9]\d{0,2}(?:[ ,'’]\d{3})+)([.,]00?)?")  # 1 334, or 201.0
_PLACED = re.compile(r"(.*\S), position (\d{1,4})", re.IGNORECASE)
_NUMBERED = re.compile(
    r"(.*?[^\d\s])[\s,#(-]+(?:(?:no|nr|pos|poz)\.? ?)?(\d{1,4})\)?", re.IGNORECASE
)
_AS_LATIN = str.maketrans("авекмнорстух", "abekmhopctyx")  # as capitals, they look the same


class Found(NamedTuple):
    record: Any = None  # None where there is none, with or without an error
    error: str = ""
    state: str = "known"  # or mapped, emptied, new, unknown
    guess: str = ""
    position: int | None = None  # of a component, where the name gives it

    @property
    def target(self) -> str:
        if self.position is None:
            return str(self.record or "")
        return placed(self.record, self.position)


class RecordLookup:
    """The names of one list. `plan` makes an unsaved record, or raises ValidationError."""

    def __init__(
        self,
        model: Any,
        records: Iterable[NamedRecord],
        in_file: Mapping[Any, int] | None = None,  # the rows that have each cell
        given: dict[str, str | None] | None = None,
        kept: dict[str, str | None] | None = None,
        plan: Callable[[str], Any] | None = None,
        adds: Callable[[str], bool] = lambda _key: False,
        lists: bool = False,  # the file is this very list, so names that it has side by side differ
        matched: dict[str, str] | None = None,  # is given the names that a pattern has mapped
    ) -> None:
        self.model, self.plan, self.adds, self.lists = model, plan, adds, lists
        self.given = {key_of(name): target for name, target in (given or {}).items()}
        self.kept, self.matched = kept or {}, {} if matched is None else matched
        self.spellings: Counter[str] = Counter()
        self.in_file: Counter[str] = Counter()  # rows, by key
        for cell, rows in (in_file or {}).items():
            self.spellings[tidy(cells.text(cell))] += rows
            self.in_file[key_of(cells.text(cell))] += rows
        self.by_key: dict[str, Any] = {}
        self.unpadded: dict[str, list[Any]] = {}
        self.shapes: dict[str, Any] = {}
        self.planned: set[int] = set()  # by id(), as an unsaved record has no hash
        self.found: dict[str, Found] = {}
        self.uses: Counter[str] = Counter()
        for record in records:
            self._list(record)

    def find(self, name: str) -> Found:
        self.uses[name] += 1
        if name not in self.found:
            self.found[name] = self._resolve(name)
        return self.found[name]

    def _list(self, record: NamedRecord) -> None:
        key = key_of(str(record))
        self.by_key[key] = record
        self.unpadded.setdefault(unpadded(key), []).append(record)
        self.shapes |= dict.fromkeys(_shapes(str(record)), record)

    def _resolve(self, name: str) -> Found:
        key = key_of(name)
        target = self.given.get(key, None if key in self.by_key else self.kept.get(key))
        if target is None and (target := self._by_pattern(key)) is not None:
            self.matched[key] = target
        if target == "":
            return Found(state="emptied")
        insists = target is not None and key_of(target) == key and not _PLACED.fullmatch(target)
        if target and not insists:
            ours, position = self._split(tidy(target))
            found = self._look_up(ours, insists=False)
            return found._replace(state="mapped", position=position) if found.record else found
        if key in cells.NO_VALUE and key not in self.by_key and not (insists or self.lists):
            return Found()
        ours, position = (name, None) if insists else self._split(name)
        found = self._look_up(ours, insists)
        is_placed = ours != name and found.record
        return found._replace(state="mapped", position=position) if is_placed else found

    def _by_pattern(self, key: str) -> str | None:
        """Only a name that is not ours, and not a new event code, goes with the others."""
        is_ours = unpadded(key) in self.unpadded or (self.model is EventCode and self.adds(key))
        if is_ours or key in cells.NO_VALUE:
            return None
        target = by_pattern(self.given, key, self.in_file)
        return None if target == EVERY else target

    def _split(self, name: str) -> tuple[str, int | None]:
        """A component and its position, as in "Door drive 2" where there are several of those."""
        if self.model is not Component or self.lists or key_of(name) in self.by_key:
            return name, None
        if match := _PLACED.fullmatch(name):
            return match[1], int(match[2])
        match = _NUMBERED.fullmatch(name)
        record = match and self.by_key.get(key_of(match[1]))
        if match and record and record.count > 1 and id(record) not in self.planned:
            return match[1], int(match[2])
        return name, None

    def _look_up(self, name: str, insists: bool) -> Found:
        key, kind = key_of(name), self.model._meta.verbose_name
        if not insists and (usual := self._usual(name)) != name:
            self._look_up(usual, insists=False)  # so that it is the one to be added
        record, alike = self.by_key.get(key), self.unpadded.get(unpadded(key), [])
        if not record and not insists and len(alike) == 1:
            record = None if self._may_differ(key, key_of(str(alike[0]))) else alike[0]
        if record:
            return Found(record, state="new" if id(record) in self.planned else "known")
        twin = next(iter(alike), None) or self._look_alike(name)
        if twin and self.lists and key_of(str(twin)) in self.in_file:
            twin = None
        if self.adds(key) and not insists and (cells.is_error(key) or _SHORTENED.fullmatch(key)):
            spoilt = _("“%s” looks like a spreadsheet's error or shortened number. Type the name.")
            return Found(error=spoilt % name, state="unknown")
        if self.plan and (insists or (self.adds(key) and not twin)):
            try:
                record = self.plan(name if insists else self._without_decimals(name))
            except ValidationError as error:
                return Found(error=" ".join(error.messages), state="unknown")
            self._list(record)
            self.planned.add(id(record))
            return Found(record, state="new")
        message = _("There is no %(kind)s “%(name)s”.") % {"kind": kind, "name": name}
        guess = str(twin or self._nearest(key) or "")
        if guess:
            message += " " + _("Did you mean “%s”?") % guess
        if twin and self.adds(key):
            mapping = _("Map it to that, or to itself to add it all the same.")
            message += " " + (_("If both are right, list both.") if self.lists else mapping)
        return Found(error=message, state="unknown", guess=guess)

    def _usual(self, name: str) -> str:
        """The file's commonest spelling of a name that is to be added."""
        key = key_of(name)
        if self.lists or key in self.by_key or not self.adds(key):
            return name
        rivals = (self._commonest.get(each, name) for each in self._forms(name))
        return max(name, *rivals, key=self.spellings.__getitem__)

    @cached_property
    def _commonest(self) -> dict[str, str]:
        """By each of its forms. A name that is mapped to another is not added."""
        mapped = self.kept | self.given
        return {
            form: name
            for name, _rows in reversed(self.spellings.most_common())
            if mapped.get(key := key_of(name)) is None and key not in cells.NO_VALUE
            if self.adds(key)
            for form in self._forms(name)
        }

    def _forms(self, name: str) -> list[str]:
        """Components that only look alike may be those of two vehicle types."""
        key = key_of(name)
        return [key] if self.model is Component else [unpadded(key), *_shapes(name)]

    def _may_differ(self, key: str, other: str) -> bool:
        """Spreadsheets drop leading zeros. But a file that adds names may have both 7 and 07.

        They are one vehicle unless both are in regular use.
        """
        if not self.adds(key) or other not in self.in_file or self._bare(other) == self._bare(key):
            return False
        fewer, more = sorted([self.in_file[key], self.in_file[other]])
        return self.lists or self.model is not Vehicle or (fewer > FEW and more < 2 * fewer)

    def _bare(self, key: str) -> str:
        """A vehicle's number without what a spreadsheet adds. A code may well be 1.0 beside 1."""
        return _digits(key) if self.model is Vehicle else key

    def _without_decimals(self, name: str) -> str:
        whole = self.model is Vehicle and _WHOLE.fullmatch(name)
        return whole[1] if whole else name

    def _look_alike(self, name: str) -> Any:
        """The same name without its accents, spaces and hyphens, or after a wrong encoding."""
        shapes = (shape for spelling in (name, *_misread(name)) for shape in _shapes(spelling))
        return next(filter(None, map(self.shapes.get, shapes)), None)

    def _nearest(self, key: str) -> Any:
        # Numbers and short codes all resemble each other, so a suggestion would only mislead.
        if re.search(r"\d", key) or len(self.found) > MOST_SUGGESTIONS:
            return None
        close = difflib.get_close_matches(key, self.by_key, 1, 0.75)
        return self.by_key[close[0]] if close else None


def placed(component: Any, position: int) -> str:
    """How a mapping names one position of a component."""
    return f"{component}, position {position}"


def _digits(key: str) -> str:
    whole = _WHOLE.fullmatch(key)
    return re.sub(r"\D", "", whole[1]) if whole else key


def unpadded(key: str) -> str:
    whole = _digits(key)
    return whole.lstrip("0") or "0" if whole.isdigit() else key


def _shapes(name: str) -> Iterator[str]:
    lower = tidy(name).lower()
    plain = unicodedata.normalize("NFKD", lower.replace("ł", "l").replace("ß", "ss"))
    unaccented = re.sub("(?<=[a-z])[\u0300-\u036f]+", "", plain)
    yield unaccented
    yield re.sub(r" |(?<!\d)[-–_./]|[-–_./](?!\d)", "", unaccented)  # but 1.11 is not 11.1
    yield re.sub("(?<=[a-z])[\u0300-\u036f]+", "", plain.translate(_AS_LATIN))
    yield plain.replace("\u0308", "e")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", lower):  # the point may only group thousands
        yield lower.replace(".", "")
    if len(re.findall("[a-z]", lower)) >= 3:
        yield re.sub(r"[^\x00-\x3e\x40-\x7f]+", "?", lower)


def _misread(name: str) -> Iterator[str]:
    encodings = () if name.isascii() else (*CODE_PAGES, LATIN_2, "utf-8")
    for read_as, written_in in permutations(encodings, 2):
        with suppress(UnicodeError):
            yield name.encode(read_as).decode(written_in)
