"""Translate the errors that the numerical code raises into the reader's language."""

from django.utils.translation import gettext

from reliability.numerics.errors import InvalidInput


def error_message(error: InvalidInput) -> str:
    values = {k: gettext(v) if isinstance(v, str) else v for k, v in error.values.items()}
    return gettext(error.template) % values
