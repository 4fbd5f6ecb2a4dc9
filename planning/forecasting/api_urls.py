from django.urls import path

from planning.forecasting import api

urlpatterns = [
    path("forecast/", api.Forecasts.as_view()),
    path("forecast/total/", api.FleetForecast.as_view()),
    path("forecast/stock/", api.Stock.as_view()),
    path("backtests/", api.Backtests.as_view({"get": "list", "post": "create"})),
    path("backtests/<int:pk>/", api.Backtests.as_view({"get": "retrieve", "delete": "destroy"})),
]
