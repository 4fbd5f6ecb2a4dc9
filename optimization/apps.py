from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate, post_save


class OptimizationConfig(AppConfig):
    name = "optimization"

    def ready(self) -> None:
        post_migrate.connect(reanalyse_after_upgrade, sender=self)
        post_save.connect(await_advice, sender="fleet.Component")
        post_save.connect(await_type_results, sender="fleet.VehicleType")


def await_advice(instance: Any, created: bool, raw: bool, **_: Any) -> None:
    """A new component is listed at once, so that a caller never takes part of a list for all."""
    from optimization.models import Advice, Verdict
    from reliability.models import Analysis

    if created and not raw:
        analysis = Analysis.objects.create(component_id=instance.pk)
        Advice.objects.create(analysis=analysis, verdict=Verdict.PENDING)


def await_type_results(instance: Any, created: bool, raw: bool, **_: Any) -> None:
    from optimization.models import StrategyRanking
    from reliability.models import Availability

    if created and not raw:
        Availability.objects.create(type_id=instance.pk, obstacle=Availability.Obstacle.PENDING)
        StrategyRanking.objects.create(type_id=instance.pk)


def reanalyse_after_upgrade(plan: Any = None, **_: Any) -> None:
    """A release that changes the database may also compute its results differently."""
    from fleet.changes import mark_changed
    from fleet.models import VehicleType

    executor = MigrationExecutor(connection)
    if plan and not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        mark_changed(VehicleType.objects.values_list("pk", flat=True))
