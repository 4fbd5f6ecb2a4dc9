from django.urls import path

from optimization.pages import component, overview, replacement_what_if

urlpatterns = [
    path("", overview.overview, name="overview"),
    path("components/<int:pk>/", component.component, name="component"),
    path(
        "what-if/replacement/", replacement_what_if.replacement_what_if, name="replacement-what-if"
    ),
]
