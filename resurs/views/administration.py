"""The administrator's pages: the company, and everyone's accounts."""

from collections import Counter

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from resurs.db.casefold import fold
from resurs.forms.administration import CompanyForm, UserForm
from resurs.models import Company, Role, User
from resurs.services import accounts
from resurs.services.lockout import locked_out_names
from resurs.views.permissions import role_required


@role_required(Role.ADMIN)
def company(request: HttpRequest) -> HttpResponse:
    form = CompanyForm(request.POST or None, instance=Company.current())
    if form.saved_with(form.save):
        messages.success(request, _("Saved."))
        return redirect("overview")
    context = {"form": form, "title": _("Company"), "back": reverse("overview")}
    return render(request, "form_page.html", context)


@role_required(Role.ADMIN)
def users(request: HttpRequest) -> HttpResponse:
    listed = list(User.objects.all())
    spellings = Counter(fold(user.username) for user in listed)
    context = {
        "accounts": listed,
        "locked_out": locked_out_names(),
        "alike": [user.username for user in listed if spellings[fold(user.username)] > 1],
    }
    return render(request, "accounts/users.html", context)


@never_cache
@role_required(Role.ADMIN)
def edit_user(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    form = UserForm(request.POST or None, instance=get_object_or_404(User, pk=pk) if pk else None)
    if not pk:
        del form.fields["new_password"]
    if not pk or form.instance.username not in locked_out_names():
        del form.fields["lift_lockout"]
    if form.saved_with(lambda: pk and form.save()):  # a new one is saved with its password
        if form.cleaned_data.get("lift_lockout"):
            form.instance.lift_lockout()
        if form.cleaned_data.get("new_password", True):
            # Shown in the response itself, since a message would carry it in a cookie.
            shown = {"account": form.instance, "password": accounts.reset_password(form.instance)}
            return render(request, "accounts/new_password.html", shown)
        messages.success(request, _("Saved."))
        return redirect("users")
    title = _("Change an account") if pk else _("Add an account")
    context = {"form": form, "title": title, "back": reverse("users")}
    return render(request, "form_page.html", context)
