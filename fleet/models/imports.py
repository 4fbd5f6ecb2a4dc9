"""The models of an import, its uploaded file, and the saved mappings of columns."""

from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Imports(models.QuerySet["Import"]):
    def update(self, **values: Any) -> int:
        if "committed" in values:
            values["modified_at"] = timezone.now()
        return super().update(**values)


class Import(models.Model):
    class State(models.TextChoices):
        CHECKING = "checking", _("Being checked")
        CHECKED = "checked", _("Checked, not imported yet")
        IMPORTING = "importing", _("Being imported")
        REFUSED = "refused", _("Refused")
        DONE = "done", _("Imported")
        UNDOING = "undoing", _("Being undone")
        UNDONE = "undone", _("Undone")

    kind = models.CharField(max_length=20, default="events")
    file_name = models.CharField(max_length=255)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    undone_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    started_at = models.DateTimeField(auto_now_add=True)
    state = models.CharField(max_length=10, choices=State, default=State.CHECKING)
    options = models.JSONField(default=dict)
    report = models.JSONField(default=dict)
    progress = models.FloatField(default=0)
    attempt = models.UUIDField(null=True)  # only the run that holds it may write
    # Events are written in short batches, and appear once this is set.
    committed = models.BooleanField(default=False)
    modified_at = models.DateTimeField(null=True)  # when they appeared, or were taken back
    changes = models.JSONField(default=list)  # to records other than events, for undoing them

    objects = Imports.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def is_busy(self) -> bool:
        return self.state in (self.State.CHECKING, self.State.IMPORTING, self.State.UNDOING)

    @property
    def is_unfinished_command(self) -> bool:
        """`import_sheet` is writing it, or was until it was killed. It keeps no file here."""
        return self.state == self.State.IMPORTING and self.user_id is None

    @property
    def is_open(self) -> bool:
        """Nothing is imported, and its options can still change."""
        return self.state in (self.State.CHECKING, self.State.CHECKED, self.State.REFUSED)


class ImportChunk(models.Model):
    """A piece of a file. It is in the database, since a worker may be on another machine."""

    class Role(models.TextChoices):
        UPLOAD = "upload"
        SET_ASIDE = "set_aside"
        LEGEND = "legend"  # a second file, which explains the upload's codes

    batch = models.ForeignKey(Import, models.CASCADE, related_name="chunks")
    role = models.CharField(max_length=10, choices=Role)
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.role} {self.pk}"


class Mapping(models.Model):
    """How files with these headings were last read."""

    kind = models.CharField(max_length=20)
    headings = models.JSONField()
    options = models.JSONField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return ", ".join(self.headings)
