"""Settings of a release to come, whose migrations change both tables and rows."""

import os
import sys
from pathlib import Path

from resurs.settings import *  # noqa: F403

MIGRATION = """
import os
from django.db import migrations, models

def rename(apps, schema_editor):
    apps.get_model("fleet", "Depot").objects.update(name="Upgraded")
    apps.get_model("fleet", "Vehicle").objects.update(depot=None)
    if os.environ.get("UPGRADE_FAILS"):
        raise OSError(28, "No space left on device")

class Migration(migrations.Migration):
    dependencies = [("fleet", {last!r})]
    operations = [{operation}]
"""
OPERATIONS = {
    "9998_rows": "migrations.RunPython(rename)",
    "9999_table": "migrations.AddField('vehicle', 'colour', models.TextField(null=True))",
}

_present = Path(__file__).parents[2] / "fleet" / "migrations"
_later = Path(os.environ["RESURS_DATA_DIR"]).parent / "later_migrations"
_later.mkdir(exist_ok=True)
(_later / "__init__.py").write_text(f"__path__.append({str(_present)!r})")
_last = max(path.stem for path in _present.glob("0*.py"))
for _name, _operation in OPERATIONS.items():
    (_later / f"{_name}.py").write_text(MIGRATION.format(last=_last, operation=_operation))
    _last = _name
sys.path.append(str(_later.parent))
MIGRATION_MODULES = {"fleet": _later.name}
