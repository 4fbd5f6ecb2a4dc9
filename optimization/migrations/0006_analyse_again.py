from typing import Any

from django.db import migrations
from django.db.models import F
from django.db.models.functions import Coalesce, Now


def ask_for_analyses(apps: Any, schema_editor: Any) -> None:
    """Earlier results count only the failures that they used, and would pass for up to date."""
    jobs = apps.get_model("resurs", "Job").objects.using(schema_editor.connection.alias)
    jobs.filter(kind="analysis").update(
        requested=F("requested") + 1, waiting_since=Coalesce("waiting_since", Now())
    )


class Migration(migrations.Migration):
    dependencies = [("optimization", "0005_repairs"), ("resurs", "0001_initial")]

    operations = [migrations.RunPython(ask_for_analyses, migrations.RunPython.noop)]
