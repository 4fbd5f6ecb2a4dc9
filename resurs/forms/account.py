"""The form that makes an API token."""

from django import forms
from django.utils.translation import gettext_lazy as _

from resurs.models import ApiToken
from resurs.services import accounts


class TokenForm(forms.ModelForm[ApiToken]):
    days = forms.TypedChoiceField(
        label=_("Expires"),
        coerce=int,
        choices=[
            (30, _("in 30 days")),
            (90, _("in 90 days")),
            (accounts.TOKEN_DAYS, _("in a year")),
            (0, _("never")),
        ],
        initial=accounts.TOKEN_DAYS,
        empty_value=accounts.TOKEN_DAYS,  # type: ignore[arg-type]
        required=False,
    )

    class Meta:
        model = ApiToken
        fields = ["label", "days", "read_only"]
