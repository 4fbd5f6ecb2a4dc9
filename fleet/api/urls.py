from django.urls import path
from rest_framework.routers import SimpleRouter
from rest_framework.viewsets import ViewSetMixin

from fleet.api import batches, views
from fleet.health.api import LogDoubts, LogFixes
from fleet.importer import api

VIEWSETS: dict[str, type[ViewSetMixin]] = {
    "vehicle-types": views.VehicleTypes,
    "vehicles": views.Vehicles,
    "depots": views.Depots,
    "components": views.Components,
    "event-codes": views.EventCodes,
    "cause-codes": views.CauseCodes,
    "effect-codes": views.EffectCodes,
    "events": views.Events,
    "imports": api.Imports,
    "log-health": LogDoubts,
    "log-fixes": LogFixes,
}

router = SimpleRouter()
for prefix, viewset in VIEWSETS.items():
    router.register(prefix, viewset, basename=f"api-{prefix}")

urlpatterns = [
    *router.urls,
    path("events/batch/", batches.EventBatch.as_view()),
    path("readings/batch/", batches.ReadingBatch.as_view()),
]
