"""The form for uploading a file to import."""

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet.importer.columns.definitions import LAYOUTS
from fleet.importer.files import limits


def legend_field() -> forms.FileField:
    return forms.FileField(
        label=_("List of codes, if you have one"),
        help_text=_("A second sheet that has the log's codes, and their meanings beside them."),
        required=False,
    )


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_(
            "CSV, TSV, xlsx, xls, ods, or a zip of one. Nothing is imported until you have seen it."
        ),
        widget=forms.FileInput({"data-most-bytes": limits.MOST_BYTES}),
    )
    kind = forms.ChoiceField(
        label=_("It lists"),
        choices=[(kind, capfirst(layout.title)) for kind, layout in LAYOUTS.items()],
    )
    legend = legend_field()
