import math
from typing import Any

from django.db import migrations, models


def mark_kept(apps: Any, _editor: Any) -> None:
    """Where there was an interval and no saving to be had, the page said to keep it."""
    results = apps.get_model("optimization", "PastResult").objects.exclude(current_interval=None)
    verdicts = "replace", "overhaul", "gains_little", "does_not_pay", "no_wear_evidence"
    no_saving = models.Q(saving_share=None) | models.Q(saving_share__lt=0.01)
    for result in results.filter(no_saving, verdict__in=verdicts).iterator():
        if result.current_interval <= (result.basis.get("longest_interval") or math.inf):
            results.filter(pk=result.pk).update(keeps_practice=True)


class Migration(migrations.Migration):
    dependencies = [
        ("optimization", "0002_steps"),
    ]

    operations = [
        migrations.AddField(
            model_name="advice",
            name="limited_by",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="advice",
            name="shares_saving",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="pastresult",
            name="keeps_practice",
            field=models.BooleanField(default=False),
        ),
        migrations.RunPython(mark_kept, migrations.RunPython.noop),
    ]
