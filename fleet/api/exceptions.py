from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from rest_framework import serializers


@contextmanager
def as_field_errors(field: str = "non_field_errors") -> Iterator[None]:
    """Report a broken rule as a 400, under `field` unless it names its own."""
    try:
        yield
    except ValidationError as error:
        found = error.message_dict if hasattr(error, "error_dict") else {field: error.messages}
        named = {field if name == "__all__" else name: each for name, each in found.items()}
        raise serializers.ValidationError(named) from error
