from django.urls import path

from fleet.pages import sheets

urlpatterns = [path("", sheets.log, name="imports")]
