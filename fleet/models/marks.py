from django.db import models

WHOLE_TYPE = 0


class LogMark(models.Model):
    """Its token is new after each change to one vehicle's events.

    Any other change to a type, its records or its log renews the token of `WHOLE_TYPE`.
    """

    type = models.BigIntegerField()
    vehicle = models.BigIntegerField(default=WHOLE_TYPE)
    token = models.BigIntegerField()  # random, so that none comes up again after a rollback

    class Meta:
        constraints = [models.UniqueConstraint(fields=["type", "vehicle"], name="one_mark_each")]

    def __str__(self) -> str:
        return f"{self.type} {self.vehicle}"
