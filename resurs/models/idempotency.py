from django.db import models
from django.utils import timezone

from resurs.models.accounts import User


class KeptAnswer(models.Model):
    """What a write with an `Idempotency-Key` was answered. It commits together with that write."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=255)
    request = models.CharField(max_length=64)  # a digest of its method, address and body
    status = models.IntegerField(default=0)
    body = models.TextField(blank=True)  # JSON, as text, so that its fields keep their order
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.key
