from django.urls import include, path

from fleet.pages import event_entry, events, incomplete, labels, readings, records, sheets, status
from fleet.pages.registers import REGISTERS

urlpatterns = [
    path("events/", sheets.log, name="events"),
    path("events/new/", event_entry.new, name="new-event"),
    path("events/fields/", event_entry.vehicle_fields, name="event-fields"),
    path("events/incomplete/", incomplete.failures, name="incomplete"),
    path("events/readings/", readings.grid, name="readings"),
    path("events/<int:pk>/", events.detail, name="event"),
    path("events/<int:pk>/edit/", event_entry.edit, name="edit-event"),
    path("events/<int:pk>/void/", events.void, name="void-event"),
    path("events/<int:pk>/restore/", events.restore, name="restore-event"),
    path("events/<int:pk>/confirm/", events.confirm, name="confirm-event"),
    path("events/<int:pk>/distinct/", events.distinct, name="distinct-event"),
    path("events/<int:pk>/keep/", events.keep, name="keep-event"),
    path("events/<int:pk>/position/", events.position, name="position-event"),
    path("vehicles/labels/", labels.sheet, name="labels"),
    path("vehicles/<int:pk>/", sheets.vehicle, name="vehicle"),
    path("vehicles/<int:pk>/delete/", records.remove_vehicle, name="remove-vehicle"),
    path("imports/", include("fleet.pages.imports.urls")),
    path("status/", status.status, name="status"),
    path("status/<int:type_id>/", status.status, name="status"),
]
for register in REGISTERS:
    slug, given = register.slug, {"register": register}
    urlpatterns += [
        path(f"{slug}/", records.listing, given, name=slug),
        path(f"{slug}/new/", records.edit, given, name=f"new-{slug}"),
        path(f"{slug}/<int:pk>/edit/", records.edit, given, name=f"edit-{slug}"),
        path(f"{slug}/<int:pk>/history/", records.history, given, name=f"history-{slug}"),
    ]
