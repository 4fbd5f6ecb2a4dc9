"""The form that makes an address for the calendar feed."""

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.models import Depot


class FeedForm(forms.Form):
    depot = forms.ModelChoiceField(
        Depot.objects.all(), label=_("Depot"), required=False, empty_label=_("All")
    )
