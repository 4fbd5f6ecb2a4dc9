"""A sheet of QR codes to print. Each opens the event form for its vehicle."""

import segno
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe

from fleet.forms.vehicle_choice import VehicleChoice
from resurs.views.permissions import is_local

PAGE_SIZE = 120  # ten sheets of paper


def label_sheet(request: HttpRequest) -> HttpResponse:
    choice = VehicleChoice(request.GET)
    page = Paginator(choice.in_service(), PAGE_SIZE).get_page(request.GET.get("page"))
    form = request.build_absolute_uri(reverse("new-event"))
    context = {
        "choice": choice,
        "page": page,
        "labels": [(vehicle, _code(f"{form}?vehicle={vehicle.pk}")) for vehicle in page],
        "address": form,
        "is_local": is_local(form),
    }
    return render(request, "fleet/labels.html", context)


def _code(address: str) -> SafeString:
    """A quarter of it can be scratched or dirty. The drawing holds no text, only a path."""
    code = segno.make_qr(address, error="q")
    return mark_safe(code.svg_inline(omitsize=True, light="#fff"))
