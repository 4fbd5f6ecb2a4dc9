from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate, post_save

from resurs.db.bulk import insert_copies


class OptimizationConfig(AppConfig):
    name = "optimization"

    def ready(self) -> None:
        from fleet.models.record import added_in_bulk

        post_migrate.connect(reanalyse_after_upgrade, sender=self)
        post_save.connect(await_advice, sender="fleet.Component")
        post_save.connect(await_type_results, sender="fleet.VehicleType")
        added_in_bulk.connect(await_results)


def await_advice(instance: Any, created: bool, raw: bool, **_: Any) -> None:
    if created and not raw:
        await_results(type(instance), [instance])


await_type_results = await_advice


def await_results(sender: Any, records: list[Any], **_: Any) -> None:
    """A new record is listed at once, so that a caller never takes part of a list for all."""
    from fleet.models import Component, VehicleType
    from optimization.models import Advice, Retirement, StrategyRanking, Verdict
    from reliability.models import Analysis, Availability

    ids = [record.pk for record in records]
    if sender is Component:
        insert_copies(Analysis(), ids)
        insert_copies(Advice(verdict=Verdict.PENDING), ids)
    elif sender is VehicleType:
        insert_copies(Availability(obstacle=Availability.Obstacle.PENDING), ids)
        insert_copies(StrategyRanking(), ids)
        insert_copies(Retirement(obstacle=Retirement.Obstacle.PENDING), ids)


def reanalyse_after_upgrade(plan: Any = None, **_: Any) -> None:
    """Analyse everything again after a migration, since a new release may compute differently."""
    from fleet.models import VehicleType
    from fleet.services.changes import mark_changed

    executor = MigrationExecutor(connection)
    if plan and not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        mark_changed(VehicleType.objects.values_list("pk", flat=True))
