from django.urls import path
from rest_framework.routers import SimpleRouter

from optimization.api import calculators, depot, results, vehicle
from optimization.retirement import api as retirement

router = SimpleRouter()
router.register("results", results.Results, basename="api-results")

urlpatterns = [
    *router.urls,
    path("strategies/", vehicle.StrategyRankings.as_view({"get": "list"})),
    path("economic-life/", retirement.Retirements.as_view({"get": "list"})),
    path("calculators/economic-life/", retirement.EconomicLifeCalculator.as_view()),
    path("calculators/cost-curve/", retirement.CostCurveCalculator.as_view()),
    path("calculators/fit/", calculators.Fit.as_view()),
    path("calculators/repairable/", calculators.Repairable.as_view()),
    path("calculators/replacement/", calculators.Replacement.as_view()),
    path("calculators/minimal-repair/", calculators.MinimalRepair.as_view()),
    path("calculators/strategies/", vehicle.Strategies.as_view()),
    path("calculators/cycle/", vehicle.Cycle.as_view()),
    path("calculators/inspection/", depot.Inspections.as_view()),
    path("calculators/inspection-budget/", depot.InspectionBudget.as_view()),
    path("calculators/fleet-availability/", depot.FleetAvailability.as_view()),
    path("calculators/workload/", depot.Workload.as_view()),
    path("calculators/structure/", depot.Structure.as_view()),
]
