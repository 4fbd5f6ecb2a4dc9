from django.urls import path

from optimization.pages import component, fit, overview, report, vehicle_type, what_if
from optimization.what_if import STUDIES

urlpatterns = [
    path("", overview.overview, name="overview"),
    path("components/<int:pk>/", component.component, name="component"),
    path("components/<int:pk>/results/", component.earlier_results, name="earlier-results"),
    path("vehicle-types/<int:pk>/", vehicle_type.vehicle_type, name="vehicle-type"),
    path("vehicle-types/<int:pk>/report/", report.report, name="type-report"),
    path("what-if/", what_if.scenarios, name="scenarios"),
    path("what-if/fit/", fit.fit, name="fit"),
    *(
        path(f"what-if/{slug}/", what_if.what_if, {"study": study}, name=f"what-if-{slug}")
        for slug, study in STUDIES.items()
    ),
    path("scenarios/<int:pk>/", what_if.scenario, name="scenario"),
    path("scenarios/<int:pk>/delete/", what_if.delete_scenario, name="delete-scenario"),
]
