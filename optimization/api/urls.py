from django.urls import path

from optimization.api import calculators, results

urlpatterns = [
    path("results/", results.Results.as_view({"get": "list"})),
    path("calculators/replacement/", calculators.Replacement.as_view()),
]
