from django.urls import path
from rest_framework.routers import SimpleRouter

from optimization.api import calculators, results

router = SimpleRouter()
router.register("results", results.Results, basename="api-results")

urlpatterns = [
    *router.urls,
    path("calculators/fit/", calculators.Fit.as_view()),
    path("calculators/repairable/", calculators.Repairable.as_view()),
    path("calculators/replacement/", calculators.Replacement.as_view()),
    path("calculators/minimal-repair/", calculators.MinimalRepair.as_view()),
]
