"""The version at which each vehicle's log last changed, so that no other log is read again."""

from collections.abc import Mapping
from typing import NamedTuple

from fleet.models import LogMark, Vehicle, VehicleType
from fleet.models.marks import WHOLE_TYPE


class LogStamps(NamedTuple):
    """One type's marks. A vehicle's log is unchanged while `whole` and its own token are."""

    whole: str
    tokens: dict[int, int]  # by vehicle, for those that have one

    def of(self, vehicle: Vehicle) -> str:
        """The record may have been read before the stamps, so its own version counts too."""
        return f"{self.whole} {self.tokens.get(vehicle.pk)} {vehicle.modified_at}"


def log_stamps(stamps: Mapping[VehicleType, object]) -> dict[VehicleType, LogStamps]:
    """Return the log stamps of the types that `stamps_of` gave. Read them before the logs."""
    return read_log_stamps(list(stamps))


def read_log_stamps(
    types: list[VehicleType], vehicles: list[Vehicle] | None = None
) -> dict[VehicleType, LogStamps]:
    """Read the types' log stamps from the database, only for `vehicles` if those are given."""
    tokens: dict[int, dict[int, int]] = {each.pk: {} for each in types}
    marks = LogMark.objects.filter(type__in=tokens)
    if vehicles is not None:
        marks = marks.filter(vehicle__in=[WHOLE_TYPE, *(each.pk for each in vehicles)])
    for type_id, vehicle, token in marks.values_list("type", "vehicle", "token"):
        tokens[type_id][vehicle] = token
    return {
        each: LogStamps(f"{each.modified_at} {tokens[each.pk].pop(WHOLE_TYPE, 0)}", tokens[each.pk])
        for each in types
    }
