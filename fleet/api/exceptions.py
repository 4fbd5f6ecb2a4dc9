from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from rest_framework import serializers


@contextmanager
def as_field_errors(
    field: str = "non_field_errors", public_name: Callable[[str], str] = str
) -> Iterator[None]:
    """Report a broken rule as a 400, under `field` unless it names its own."""
    try:
        yield
    except ValidationError as error:
        found = error.message_dict if hasattr(error, "error_dict") else {field: error.messages}
        named = {public_name(field if n == "__all__" else n): each for n, each in found.items()}
        raise serializers.ValidationError(named) from error
