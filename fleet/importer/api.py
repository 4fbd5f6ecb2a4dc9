"""Import over REST: upload, read the report, change the options, commit, undo."""

import json
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, parsers, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.exceptions import as_field_errors
from fleet.api.sync import Synced
from fleet.importer import services
from fleet.importer.columns.definitions import LAYOUTS
from fleet.importer.errors import Refused
from fleet.importer.files import limits, storage
from fleet.importer.options import Options
from fleet.importer.report import Report
from fleet.models import Import
from resurs.api.fields import BoundedDict, BoundedList
from resurs.api.mixins import ETagMixin
from resurs.api.serializers import StrictSerializer, describe
from resurs.models import Job, Role
from resurs.views.permissions import user_of


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(allow_blank=True, max_length=200, required=False, **options)


def _pairs(meaning: str) -> BoundedDict:
    return BoundedDict(child=_text(), required=False, help_text=meaning)


def _lists(meaning: str) -> BoundedDict:
    return BoundedDict(child=BoundedList(child=_text()), required=False, help_text=meaning)


class OptionsSerializer(StrictSerializer):
    encoding = _text()
    separator = _text(trim_whitespace=False)
    header_row = serializers.IntegerField(required=False, allow_null=True, max_value=10_000)
    sheets = BoundedList(child=_text(), required=False)
    decimal = _pairs("Column, or * for all → point or comma.")
    dates = _pairs("Column, or * for all → dmy, mdy, ymd or swapped.")
    guess = serializers.BooleanField(required=False, help_text="Take the likeliest columns.")
    columns = _pairs("The file's heading → our column, or empty to pass it over.")
    units = _pairs("The file's heading → km, mi, min, h or days.")
    values = BoundedDict(
        child=BoundedDict(child=_text(allow_null=True)),
        required=False,
        help_text="Column → the file's name or code → ours, or empty for none.",
    )
    new_codes = _pairs("An event code to add, or * for all the rest → its kind.")
    create = BoundedList(  # type: ignore[assignment]
        child=_text(), required=False, help_text="The columns whose unknown names are added."
    )
    vehicle_type = _text(help_text="Of new vehicles.")
    unit = _text(help_text="Of a new vehicle type.")
    fill_down = BoundedList(
        child=_text(), required=False, help_text="The columns in which empty means as above."
    )
    vehicle_per_sheet = serializers.BooleanField(
        required=False, help_text="Sheets are named after their vehicles."
    )
    set_aside = serializers.BooleanField(required=False, help_text="Import the good rows anyway.")
    health = _pairs("date, vehicle, months or name → set_aside, confirm, or for names merge.")
    resembling = _pairs(
        "For rows that resemble logged events: a row's place, or * for all → update, add or skip."
    )
    every = _pairs("Our column → the value that it has in all rows.")
    split = BoundedDict(
        child=_text(trim_whitespace=False),
        required=False,
        help_text="Our column → what stands between several jobs in one of its cells.",
    )
    keep = _lists("The file's heading → its values whose rows are imported; others are skipped.")
    skip = _lists("The file's heading → its values whose rows are skipped.")
    ranges = _pairs("A range of vehicle numbers, such as 4000-4199 → their vehicle type.")
    only_ranges = serializers.BooleanField(required=False, help_text="Skip all other vehicles.")
    lines_apart = serializers.BooleanField(
        required=False, help_text="Make an event of each line of an order, even of one job."
    )
    forget = serializers.BooleanField(
        required=False,
        help_text="Use no rule, from every to lines_apart, of an earlier file.",
    )

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        """Fields check their values, but not their keys."""
        for name, value in given.items():
            written = json.dumps(value, ensure_ascii=False)
            if "\\u0000" in written or written != written.encode(errors="replace").decode():
                raise serializers.ValidationError({name: _("A name holds an invalid character.")})
        return given


class UploadSerializer(StrictSerializer):
    file = serializers.FileField()
    legend = serializers.FileField(required=False, help_text="A list of what its codes mean.")
    kind = serializers.ChoiceField(list(LAYOUTS), default="events")
    options = serializers.JSONField(default=dict, help_text="The options, as JSON text.")
    commit = serializers.BooleanField(default=False, help_text="Import it, and not just check it.")


@extend_schema_field(describe(Report))
class ReportField(serializers.JSONField):
    """Empty until the first check ends."""


class ImportSerializer(serializers.ModelSerializer[Import]):
    user = serializers.CharField(allow_null=True, help_text="Null for the command.")
    busy = serializers.BooleanField(source="is_busy", help_text="Ask again until this is false.")
    error = serializers.SerializerMethodField(help_text="Why the workers gave it up, if they did.")
    options = OptionsSerializer()
    report = ReportField()

    class Meta:
        model = Import
        fields = [
            *("id", "kind", "file_name", "user", "started_at", "state", "busy", "progress"),
            *("error", "options", "report", "modified_at"),
        ]

    def get_error(self, batch: Import) -> str:
        return self._given_up.get(batch.pk, "") if batch.is_busy else ""

    @cached_property
    def _given_up(self) -> dict[int, str]:
        return dict(
            Job.objects.given_up().filter(kind=services.JOB).values_list("subject", "error")
        )


def _options(before: dict[str, Any], data: Any) -> Options:
    given = OptionsSerializer(data=data)
    given.is_valid(raise_exception=True)
    return Options(**before | given.validated_data)


class Imports(
    ETagMixin, mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Import]
):
    queryset = Import.objects.select_related("user")
    serializer_class = ImportSerializer
    filterset_class = Synced
    write_role = Role.PLANNER
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[Import]:
        imports = super().get_queryset()
        return imports if self.detail else imports.defer("changes")  # as long as a sheet

    def get_parsers(self) -> list[Any]:
        return super().get_parsers() if self.detail else [parsers.MultiPartParser()]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        try:
            limits.check_size(int(request.META.get("CONTENT_LENGTH") or 0) - limits.MEGABYTE)
        except Refused as refusal:
            raise serializers.ValidationError({"file": [str(refusal)]}) from None

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """Whoever asks for the bad rows may accept CSV alone."""
        return super().perform_content_negotiation(request, force or self.action == "set_aside")

    def versioned_fields(self) -> list[str]:
        return ["id", "options"]  # the rest is the worker's

    @extend_schema(request=UploadSerializer, responses={202: ImportSerializer})
    def create(self, request: Request) -> Response:
        """Upload a file. A worker checks it, and imports it if `commit` is true."""
        upload = UploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        given, user = upload.validated_data, user_of(request)
        options = _options({}, given["options"])
        with as_field_errors():
            batch = services.upload(
                given["kind"], given["file"], options, user, given["commit"], given.get("legend")
            )
        return self._accepted(batch)

    @extend_schema(request=OptionsSerializer, responses={202: ImportSerializer})
    def partial_update(self, request: Request, pk: str) -> Response:
        """Replace the options that are given, and check the file again."""
        return self._resume(request, commit=False)

    @extend_schema(request=OptionsSerializer, responses={202: ImportSerializer})
    @action(detail=True, methods=["post"])
    def commit(self, request: Request, pk: str) -> Response:
        """Import the file. Its state ends as `done`, or as `refused` with nothing changed."""
        return self._resume(request, commit=True)

    @extend_schema(request=None, responses={202: ImportSerializer})
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Take back what it added or changed, but not what people have corrected since."""
        batch = self.get_object()
        with as_field_errors():
            services.undo(batch, user_of(request))
        return self._accepted(batch)

    def destroy(self, request: Request, pk: str) -> Response:
        """Forget a file that was never imported."""
        with as_field_errors():
            services.discard(self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses={(200, "text/csv"): str})
    @action(detail=True, url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> HttpResponseBase:
        """The bad rows as CSV, each with its reason."""
        if not (response := storage.set_aside_rows(self.get_object())):
            raise Http404
        return response

    def _resume(self, request: Request, commit: bool) -> Response:
        batch = self.get_object()
        options = _options(batch.options, request.data)
        with as_field_errors():
            services.resume(batch, options, commit)
        return self._accepted(batch)

    def _accepted(self, batch: Import) -> Response:
        return Response(self.get_serializer(batch).data, status.HTTP_202_ACCEPTED)
