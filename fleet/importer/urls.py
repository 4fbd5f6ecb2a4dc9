from django.urls import path

from fleet.importer import views

urlpatterns = [
    path("", views.import_list, name="imports"),
    path("new/", views.add_import, name="new-import"),
    path("blank/<slug:name>/", views.blank_sheet, name="blank-sheet"),
    path("<int:pk>/", views.import_detail, name="import"),
    path("<int:pk>/edit/", views.edit_import, name="edit-import"),
    path("<int:pk>/set-aside/", views.set_aside, name="set-aside"),
    path("<int:pk>/undo/", views.undo_import, name="undo-import"),
    path("<int:pk>/delete/", views.discard_import, name="discard-import"),
]
