from django.db import models

from fleet.models import Vehicle


class PackedLog(models.Model):
    """A `PackedVehicle` as the last analysis left it. It is used only while its stamp holds."""

    vehicle = models.OneToOneField(Vehicle, models.CASCADE, primary_key=True, related_name="+")
    stamp = models.TextField()
    first_event = models.DateField(null=True)
    last_event = models.DateField(null=True)
    course = models.BinaryField()
    rows = models.BinaryField()
    days = models.BinaryField(default=b"")

    def __str__(self) -> str:
        return str(self.pk)
