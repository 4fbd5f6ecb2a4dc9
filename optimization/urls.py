from django.urls import path

from optimization.retirement import views as retirement
from optimization.views import component, fit, overview, report, vehicle_type
from optimization.what_if import STUDIES, views

urlpatterns = [
    path("", overview.overview, name="overview"),
    path("components/<int:pk>/", component.component_detail, name="component"),
    path("components/<int:pk>/results/", component.earlier_results, name="earlier-results"),
    path("vehicle-types/<int:pk>/", vehicle_type.type_detail, name="vehicle-type"),
    path("vehicle-types/<int:pk>/report/", report.type_report, name="type-report"),
    path("economic-life/", retirement.retirement_list, name="retirement"),
    path("economic-life/<int:pk>/", retirement.retirement_detail, name="type-retirement"),
    path("what-if/cost-curve/", retirement.pasted_costs, name="cost-curve"),
    path("what-if/", views.scenario_list, name="scenarios"),
    path("what-if/fit/", fit.fit_lives, name="fit"),
    *(
        path(f"what-if/{slug}/", views.what_if, {"study": study}, name=f"what-if-{slug}")
        for slug, study in STUDIES.items()
    ),
    path("scenarios/<int:pk>/", views.scenario_detail, name="scenario"),
    path("scenarios/<int:pk>/delete/", views.delete_scenario, name="delete-scenario"),
]
