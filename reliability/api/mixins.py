"""Shared behaviour of the REST views that list the worker's results."""

from typing import Any

from rest_framework import mixins, serializers, viewsets

from fleet.services.changes import stale_types


class DerivedList(mixins.ListModelMixin, viewsets.GenericViewSet[Any]):
    stale: set[int] = set()

    def get_queryset(self) -> Any:
        # Asked before the results are read, so that an old result is never called fresh.
        if not getattr(self, "swagger_fake_view", False):
            self.stale = stale_types()
        return super().get_queryset()


class Staleness(serializers.Serializer[Any]):
    stale = serializers.SerializerMethodField(
        help_text="Something has changed since this was computed."
    )

    def type_id(self, result: Any) -> int:
        raise NotImplementedError

    def get_stale(self, result: Any) -> bool:
        return self.type_id(result) in self.context["view"].stale
