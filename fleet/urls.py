from django.urls import include, path

from fleet.health import views as health
from fleet.registers import REGISTERS
from fleet.views import (
    event_entry,
    event_lists,
    events,
    freshness,
    incomplete,
    labels,
    readings,
    records,
)

urlpatterns = [
    path("events/", event_lists.event_list, name="events"),
    path("events/new/", event_entry.add_event, name="new-event"),
    path("events/fields/", event_entry.vehicle_fields, name="event-fields"),
    path("events/incomplete/", incomplete.incomplete_failures, name="incomplete"),
    path("events/readings/", readings.reading_grid, name="readings"),
    path("events/<int:pk>/", events.event_detail, name="event"),
    path("events/<int:pk>/edit/", event_entry.edit_event, name="edit-event"),
    path("events/<int:pk>/void/", events.void_event, name="void-event"),
    path("events/<int:pk>/restore/", events.restore_event, name="restore-event"),
    path("events/<int:pk>/confirm/", events.confirm_odometer, name="confirm-event"),
    path("events/<int:pk>/distinct/", events.confirm_distinct, name="distinct-event"),
    path("events/<int:pk>/keep/", events.keep, name="keep-event"),
    path("events/<int:pk>/position/", events.set_position, name="position-event"),
    path("vehicles/labels/", labels.label_sheet, name="labels"),
    path("vehicles/<int:pk>/", event_lists.vehicle_detail, name="vehicle"),
    path("vehicles/<int:pk>/delete/", records.remove_vehicle, name="remove-vehicle"),
    path("imports/", include("fleet.importer.urls")),
    path("review/health/", health.log_health, name="log-health"),
    path("review/health/fix/", health.fix_doubts, name="fix-log"),
    path("review/health/<int:pk>/undo/", health.undo_fix, name="undo-log-fix"),
    path("status/", freshness.freshness_status, name="status"),
    path("status/<int:type_id>/", freshness.freshness_status, name="status"),
]
for register in REGISTERS:
    slug, given = register.slug, {"register": register}
    urlpatterns += [
        path(f"{slug}/", records.record_list, given, name=slug),
        path(f"{slug}/new/", records.edit_record, given, name=f"new-{slug}"),
        path(f"{slug}/<int:pk>/edit/", records.edit_record, given, name=f"edit-{slug}"),
        path(f"{slug}/<int:pk>/history/", records.record_history, given, name=f"history-{slug}"),
    ]
