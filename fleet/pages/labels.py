"""A sheet of QR codes to print. Each opens the event form for its vehicle."""

from urllib.parse import urlsplit

import segno
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe

from fleet.pages.choosing import VehicleChoice

PAGE_SIZE = 120  # ten sheets of paper
THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


def sheet(request: HttpRequest) -> HttpResponse:
    choice = VehicleChoice(request.GET)
    page = Paginator(choice.in_service(), PAGE_SIZE).get_page(request.GET.get("page"))
    form = request.build_absolute_uri(reverse("new-event"))
    context = {
        "choice": choice,
        "page": page,
        "labels": [(vehicle, _code(f"{form}?vehicle={vehicle.pk}")) for vehicle in page],
        "address": form,
        "is_local": urlsplit(form).hostname in THIS_MACHINE,
    }
    return render(request, "fleet/labels.html", context)


def _code(address: str) -> SafeString:
    """A quarter of it can be scratched or dirty. The drawing holds no text, only a path."""
    code = segno.make_qr(address, error="q")
    return mark_safe(code.svg_inline(omitsize=True, light="#fff"))
