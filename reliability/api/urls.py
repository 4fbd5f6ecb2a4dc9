from django.urls import path

from reliability.api import availability, indicators, ranking, settings

urlpatterns = [
    path("availability/", availability.AvailabilityList.as_view({"get": "list"})),
    path("components/<int:pk>/settings/", settings.ComponentSettings.as_view()),
    path("indicators/", indicators.IndicatorsView.as_view()),
    path("vehicle-ranking/", ranking.VehicleRanking.as_view()),
]
