from django.urls import path

from reliability.api import assumptions, availability, indicators

urlpatterns = [
    path("availability/", availability.AvailabilityList.as_view({"get": "list"})),
    path("components/<int:pk>/settings/", assumptions.ComponentSettings.as_view()),
    path("indicators/", indicators.IndicatorsView.as_view()),
]
