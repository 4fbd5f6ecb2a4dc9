from django.urls import path

from fleet.pages.imports import views

urlpatterns = [
    path("", views.listing, name="imports"),
    path("new/", views.new, name="new-import"),
    path("blank/<slug:name>/", views.blank_sheet, name="blank-sheet"),
    path("<int:pk>/", views.detail, name="import"),
    path("<int:pk>/edit/", views.edit, name="edit-import"),
    path("<int:pk>/set-aside/", views.set_aside, name="set-aside"),
    path("<int:pk>/undo/", views.undo, name="undo-import"),
    path("<int:pk>/delete/", views.discard, name="discard-import"),
]
