from typing import Any

from django.db import migrations

KINDS = ("failure", "planned", "inspection", "reading", "meter_change", "other")


def add_codes(apps: Any, schema_editor: Any) -> None:
    for kind in KINDS:
        apps.get_model("fleet", "EventCode").objects.create(code=kind, key=kind, kind=kind)


class Migration(migrations.Migration):
    dependencies = [("fleet", "0001_initial")]

    operations = [migrations.RunPython(add_codes, migrations.RunPython.noop)]
