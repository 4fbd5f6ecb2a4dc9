from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.models import NamedRecord


class Scenario(NamedRecord):
    """A what-if page's inputs, as they were typed. Its answer is worked out when it is opened."""

    name = models.CharField(_("name"), max_length=100)
    study = models.CharField(max_length=30)
    inputs = models.JSONField()
    saved_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["key"], name="one_scenario_per_name")]

    def get_absolute_url(self) -> str:
        return reverse("scenario", args=[self.pk])
