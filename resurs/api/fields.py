"""Fields that take many items. They check the size first, and stop at a hundred errors.

REST framework's own build an error for every bad item, and a small body can hold a million.
"""

from collections.abc import Callable, Iterable
from typing import Any

from django.core.exceptions import ValidationError as DjangoValidationError
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.fields import get_error_detail

MOST_ERRORS = 100
MOST_ITEMS = 20_000  # where a field sets no limit of its own


def first_errors(detail: Any, most: int = MOST_ERRORS) -> tuple[Any, int]:
    """The first `most` messages of a refusal, nested as they were, and how many those are."""
    if not isinstance(detail, dict | list):
        return detail, 1
    kept, count = {}, 0
    for key, part in detail.items() if isinstance(detail, dict) else enumerate(detail):
        if count >= most:
            break
        kept[key], added = first_errors(part, most - count)
        count += added
    return kept if isinstance(detail, dict) else list(kept.values()), count


def validate_each(
    items: Iterable[tuple[Any, Any]], validate: Callable[[Any], Any]
) -> dict[Any, Any]:
    """Takes pairs of a key and an item. A refusal names the first bad items by their keys."""
    valid, errors, count = {}, {}, 0
    for key, item in items:
        try:
            valid[key] = validate(item)
        except (serializers.ValidationError, DjangoValidationError) as error:
            is_django = isinstance(error, DjangoValidationError)
            detail = get_error_detail(error) if is_django else error.detail  # type: ignore[arg-type, union-attr]
            errors[key], added = first_errors(detail, MOST_ERRORS - count)
            if (count := count + added) >= MOST_ERRORS:
                break
    if errors:
        raise serializers.ValidationError(errors)
    return valid


class BoundedList(serializers.ListField):
    def __init__(self, *, max_length: int = MOST_ITEMS, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)
        self.most = max_length

    def run_child_validation(self, data: Any) -> list[Any]:
        if len(data) > self.most:
            self.fail("max_length", max_length=self.most)
        return list(validate_each(enumerate(data), self.child.run_validation).values())


class BoundedDict(serializers.DictField):
    def run_child_validation(self, data: Any) -> dict[str, Any]:
        if len(data) > MOST_ITEMS:
            raise serializers.ValidationError(_("Give no more than %d entries.") % MOST_ITEMS)
        return validate_each(((str(key), data[key]) for key in data), self.child.run_validation)


class BoundedRows(serializers.ListSerializer[Any]):
    """What `many=True` makes of a `StrictSerializer`."""

    def __init__(self, *args: Any, max_length: int = MOST_ITEMS, **options: Any) -> None:
        self.most = options["max_length"] = max_length
        super().__init__(*args, **options)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list) and 0 < len(data) <= self.most:
            return list(validate_each(enumerate(data), self.run_child_validation).values())
        return super().to_internal_value(data)  # which then reads no item
