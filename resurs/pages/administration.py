"""The administrator's pages: the company, and everyone's accounts."""

import zoneinfo
from collections import Counter

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from resurs import accounts
from resurs.folding import fold
from resurs.lockout import locked_out_names
from resurs.models import Company, Role, User
from resurs.pages.access import requires
from resurs.pages.editing import EditForm


class CompanyForm(EditForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        help_text=_("Decides which day is today."),
        choices=lambda: [(zone, zone) for zone in sorted(zoneinfo.available_timezones())],
    )

    class Meta:
        model = Company
        fields = ["name", "currency", "time_zone"]


class UserForm(EditForm):
    new_password = forms.BooleanField(label=_("Give this account a new password"), required=False)
    lift_lockout = forms.BooleanField(
        label=_("Lift its lock-out"),
        help_text=_("It was given too many wrong passwords. A new password lifts it too."),
        required=False,
    )

    class Meta:
        model = User
        fields = ["username", "role", "is_active"]


@requires(Role.ADMIN)
def company(request: HttpRequest) -> HttpResponse:
    form = CompanyForm(request.POST or None, instance=Company.current())
    if form.saved_with(form.save):
        messages.success(request, _("Saved."))
        return redirect("overview")
    context = {"form": form, "title": _("Company"), "back": reverse("overview")}
    return render(request, "form_page.html", context)


@requires(Role.ADMIN)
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
@requires(Role.ADMIN)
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
    return render(
        request, "form_page.html", {"form": form, "title": title, "back": reverse("users")}
    )
