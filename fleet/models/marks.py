from django.db import models

WHOLE_TYPE = 0


class LogMark(models.Model):
    """The version of a type at which one vehicle's events last changed.

    The row of `WHOLE_TYPE` has the version of the last change to anything else of the type.
    """

    type = models.BigIntegerField()
    vehicle = models.BigIntegerField(default=WHOLE_TYPE)
    token = models.BigIntegerField()  # the version

    class Meta:
        constraints = [models.UniqueConstraint(fields=["type", "vehicle"], name="one_mark_each")]

    def __str__(self) -> str:
        return f"{self.type} {self.vehicle}"
