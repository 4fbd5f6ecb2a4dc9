"""Paginate lists, and find the address to return to after a form."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme

PAGE_SIZE = 50


def page_of(request: HttpRequest, rows: Any, count: int | None = None) -> Page[Any]:
    """Give `count` where it is known more cheaply than by counting the rows."""
    paginator = Paginator(rows, PAGE_SIZE)
    if count is not None:
        paginator.count = count
    return paginator.get_page(request.GET.get("page"))


def next_url(request: HttpRequest, otherwise: str) -> str:
    """The page named by `?next=`, if it is one of ours."""
    wanted = request.GET.get("next", "")
    ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    return wanted if ours else otherwise
