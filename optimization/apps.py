from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class OptimizationConfig(AppConfig):
    name = "optimization"

    def ready(self) -> None:
        post_migrate.connect(reanalyse_after_upgrade, sender=self)


def reanalyse_after_upgrade(plan: Any = None, **_: Any) -> None:
    """A release that changes the database may also compute its results differently."""
    from fleet.changes import mark_changed
    from fleet.models import VehicleType

    executor = MigrationExecutor(connection)
    if plan and not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        mark_changed(VehicleType.objects.values_list("pk", flat=True))
