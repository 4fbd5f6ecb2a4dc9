"""The form for uploading a file to import."""

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet.importer.columns.definitions import LAYOUTS
from fleet.importer.files import limits


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("CSV, TSV, xlsx, xls or ods. Nothing is imported until you have seen it."),
        widget=forms.FileInput({"data-most-bytes": limits.MOST_BYTES}),
    )
    kind = forms.ChoiceField(
        label=_("It lists"),
        choices=[(kind, capfirst(layout.title)) for kind, layout in LAYOUTS.items()],
    )
