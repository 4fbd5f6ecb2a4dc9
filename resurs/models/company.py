import zoneinfo
from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy as _


class Company(models.Model):
    """The operator whose fleet this is. An installation has one."""

    name = models.CharField(_("company name"), max_length=100, blank=True)
    currency = models.CharField(
        _("currency"),
        max_length=10,
        blank=True,
        help_text=_("Shown after amounts of money, such as EUR. Nothing is converted."),
    )
    time_zone = models.CharField(
        _("time zone"), max_length=64, default="UTC", help_text=_("Decides which day is today.")
    )

    year_starts = models.IntegerField(
        _("the year starts in"),
        choices=MONTHS,
        default=1,
        help_text=_("The forecast gives a total for each such year. Choose your fiscal year's."),
    )

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Company":
        return cls.objects.first() or cls(pk=1)

    def clean(self) -> None:
        if self.time_zone not in zoneinfo.available_timezones():
            raise ValidationError({"time_zone": _("Give a zone such as Europe/Warsaw.")})

    def today(self) -> date:
        return timezone.localdate(timezone=zoneinfo.ZoneInfo(self.time_zone))
