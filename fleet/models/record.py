"""Base classes of all records. Their rules are in `clean`, which forms, REST and import call."""

import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Problems = Iterator[tuple[str, "StrOrPromise"]]  # (field, what is wrong)

# Sent with `records` in place of `post_save`, for new records that were written in bulk.
added_in_bulk = Signal()

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))

# Arguments shared by optional fields.
AMOUNT: dict[str, Any] = {
    "max_digits": 14,
    "decimal_places": 2,
    "validators": [MinValueValidator(0, _("This cannot be negative."))],
}
NOT_ANCIENT = MinValueValidator(date(1850, 1, 1))


def tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).translate(_INVISIBLE).split())


def key_of(name: str) -> str:
    """Names that differ only in case, spacing or Unicode form are one name."""
    return unicodedata.normalize("NFKC", tidy(name)).casefold()


class Known(NamedTuple):
    """What a record's rules ask the database, from a caller that has read it for many at once."""

    stored: "Record | None"
    twin: "Record | None"  # another record of the same name
    log: dict[str, Any] | None  # its `log_summary`; None if that has not been read


class Record(models.Model):
    log_summary: ClassVar[dict[str, models.Aggregate]] = {}  # what its rules need of its events
    known: Known | None = None
    relabel = False  # its figures were in its new unit all along, and are to stay as they are

    # Null on an event that is as its import wrote it: it dates from when the import appeared.
    modified_at = models.DateTimeField(auto_now=True, null=True)

    history = HistoricalRecords(
        inherit=True, excluded_fields=["key", "batch", "submission", "modified_at"]
    )

    class Meta:
        abstract = True

    def clean(self) -> None:
        found: dict[str, list[Any]] = {}
        for field, message in self.problems():
            found.setdefault(field, []).append(message)
        if found:
            raise ValidationError(found)

    @classmethod
    def editable_fields(cls) -> list[str]:
        return [f.name for f in cls._meta.concrete_fields if f.editable and not f.primary_key]

    def problems(self) -> Problems:
        """What is wrong beyond single fields. Any field may be missing when this is asked."""
        yield from ()

    def affected_types(self) -> Iterable[int]:
        """The vehicle types whose results depend on this record."""
        return ()

    def readable(self, field: str, value: Any) -> Any:
        """A field's value as its history shows it."""
        return str(value) if isinstance(value, Record) else value

    def stored(self, field: str) -> Any:
        """A field's value in the database, before the changes in hand."""
        if self.known:
            return self.known.stored and self.known.stored.serializable_value(field)
        rows = type(self)._base_manager.filter(pk=self.pk)
        return rows.values_list(field, flat=True).first() if self.pk else None

    def stored_record(self) -> "Record | None":
        """All of it, likewise."""
        if self.known:
            return self.known.stored
        return type(self)._base_manager.filter(pk=self.pk).first() if self.pk else None

    def logged(self, events: "models.Manager[Any]") -> dict[str, Any]:
        """The `log_summary` of its events, without those that are voided."""
        if self.known and self.known.log is not None:
            return self.known.log
        return events.filter(voided=False).aggregate(**self.log_summary)


class NamedRecord(Record):
    """A record that people know by a name, number or code, which is therefore unique."""

    name_field: ClassVar[str] = "name"

    # SQLite compares case only in ASCII, so names are matched through this.
    key = models.TextField(editable=False, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(getattr(self, self.name_field))

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = key_of(str(self))
        super().save(*args, **kwargs)

    def clean(self) -> None:
        setattr(self, self.name_field, tidy(getattr(self, self.name_field) or ""))
        super().clean()

    def peers(self) -> models.QuerySet[Any]:
        """The records among which the name must be unique."""
        return type(self)._base_manager.all()

    def problems(self) -> Problems:
        if twin := self.known.twin if self.known else self._twin():
            yield self.name_field, _("“%s” exists already.") % twin

    def _twin(self) -> Any:
        return self.peers().exclude(pk=self.pk).filter(key=key_of(str(self))).first()
