from django.urls import path

from optimization.pages import component, fit, overview, replacement_what_if

urlpatterns = [
    path("", overview.overview, name="overview"),
    path("components/<int:pk>/", component.component, name="component"),
    path("components/<int:pk>/results/", component.earlier_results, name="earlier-results"),
    path("what-if/fit/", fit.fit, name="fit"),
    path(
        "what-if/replacement/", replacement_what_if.replacement_what_if, name="replacement-what-if"
    ),
]
