"""Logging in, and a person's own password and tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from resurs.forms.account import TokenForm
from resurs.models import Role
from resurs.services import accounts
from resurs.views.permissions import user_of


class LogIn(LoginView):
    template_name = "accounts/login.html"

    def get_success_url(self) -> str:
        """An operator who asked for no page in particular has come to log something."""
        wanted = super().get_success_url()
        if user_of(self.request).role == Role.OPERATOR and wanted == reverse("overview"):
            return reverse("new-event")
        return wanted


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user, new_token = user_of(request), None
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        new_token, form = accounts.issue_token(user, **form.cleaned_data), TokenForm()
    context = {"form": form, "new_token": new_token, "tokens": user.tokens.all()}
    return render(request, "accounts/account.html", context)


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(user_of(request).tokens, pk=pk).delete()
    messages.success(request, _("The token no longer works."))
    return redirect("account")


def change_password(request: HttpRequest) -> HttpResponse:
    form = PasswordChangeForm(user_of(request), request.POST or None)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password is changed."))
        return redirect("account")
    context = {"form": form, "title": _("Change your password"), "back": reverse("account")}
    return render(request, "form_page.html", context)
