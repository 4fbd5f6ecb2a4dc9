from typing import Any

from django.apps import AppConfig


class ReliabilityConfig(AppConfig):
    name = "reliability"

    def ready(self) -> None:
        from fleet.services.changes import dependants

        dependants.connect(types_that_pool)


def types_that_pool(type_ids: set[int], **_: Any) -> set[int]:
    from reliability.models import Assumptions

    pools = Assumptions.objects.exclude(pooled_types=[])
    pairs = pools.values_list("component__type", "pooled_types")
    return {own for own, others in pairs if type_ids.intersection(others)}
