from django.urls import path

from planning.forecasting.api import views

urlpatterns = [
    path("forecast/", views.Forecasts.as_view()),
    path("forecast/total/", views.FleetForecast.as_view()),
    path("forecast/stock/", views.Stock.as_view()),
    path("backtests/", views.Backtests.as_view({"get": "list", "post": "create"})),
    path("backtests/<int:pk>/", views.Backtests.as_view({"get": "retrieve", "delete": "destroy"})),
]
