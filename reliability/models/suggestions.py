"""Codes that are suggested from descriptions, and the classifiers that suggest them.

Events and types are named by plain ids. Any may be gone by the time that a suggestion is taken up,
so each event is checked again then.
"""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Target(models.IntegerChoices):
    """The field of an event that is suggested."""

    COMPONENT = 1, _("Components")
    CAUSE = 2, _("Causes")

    @property
    def field(self) -> str:
        return self.name.lower()


class Learning(models.Model):
    """What the worker last learnt for one target."""

    target = models.IntegerField(primary_key=True, choices=Target)
    inputs = models.TextField(blank=True)  # the version of the records that it was learnt from
    asked_for = models.TextField(blank=True)  # and the version for which the job was last asked
    computed_at = models.DateTimeField(null=True)
    classifier = models.BinaryField(default=b"")  # empty while too little is coded
    summary = models.JSONField(default=dict)

    def __str__(self) -> str:
        return self.get_target_display()


class Suggestion(models.Model):
    """A group of uncoded events that have one wording, and the code that is suggested for them."""

    # A digest of the target, the type and the wording, so that an open page outlasts a new run.
    key = models.CharField(primary_key=True, max_length=16)
    target = models.IntegerField(choices=Target)
    type = models.BigIntegerField(null=True)  # none for a cause, which any type may have
    description = models.TextField()  # of its newest event
    events = models.JSONField()
    size = models.IntegerField()
    code = models.TextField(blank=True)  # a component's or a cause's key, or none
    confidence = models.FloatField()
    sure_since = models.DateTimeField(null=True)  # null unless it is sure
    rank = models.IntegerField()  # in the order of asking

    def __str__(self) -> str:
        return self.description


class Term(models.Model):
    """A frequent word in the descriptions of events that name no component."""

    word = models.TextField(primary_key=True)
    forms = models.JSONField()  # the word and its inflections
    events = models.JSONField()
    size = models.IntegerField()
    example = models.TextField()

    def __str__(self) -> str:
        return self.word


class BulkCoding(models.Model):
    """Notes that an event was given its code among many, with nobody reading its description.

    It stops counting once someone corrects the code. It cannot be rebuilt, so backups hold it.
    """

    class Way(models.TextChoices):
        SUGGESTION = "suggestion"
        WORD = "word"

    event = models.BigIntegerField()
    target = models.IntegerField(choices=Target)
    code = models.BigIntegerField()  # the id of the component or the cause
    way = models.CharField(max_length=10, choices=Way)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["event", "target"], name="one_bulk_coding")]

    def __str__(self) -> str:
        return f"{self.event}: {self.way}"
