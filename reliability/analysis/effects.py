"""Test whether a part's life depends on its depot, position, vehicle or date of fitting."""

from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np

from fleet.models import Depot, Vehicle
from fleet.selectors.observation import TypeLog
from reliability.models import Analysis
from reliability.numerics import effects
from reliability.numerics.effects import DEPOT, FITTED, POSITION, UNKNOWN, VEHICLE, Effect
from reliability.selectors.lives import fitting_days, sample_of, split_at_repairs
from reliability.text.cautions import caution


def find_effects(analysis: Analysis, log: TypeLog, components: int) -> None:
    """The chance of a false finding is shared among so many components of the vehicle type."""
    if analysis.as_system or analysis.may_be_repairs or analysis.failures < effects.FEWEST_FAILURES:
        return
    vehicles = {each.vehicle.pk: each.vehicle for each in log.observations}
    lives = split_at_repairs([life for life in analysis.lives if life.vehicle in vehicles])
    days = fitting_days(lives, log.observations, analysis.component)
    labels = {
        DEPOT: [vehicles[life.vehicle].depot_id or UNKNOWN for life in lives],
        POSITION: [life.position for life in lives],
        VEHICLE: [life.vehicle for life in lives],
        FITTED: [day.toordinal() if day else UNKNOWN for day in days],
    }
    factors = {name: np.array(values, np.int64) for name, values in labels.items()}
    found = effects.find_effects(sample_of(lives), factors, effects.LEVEL / components)
    analysis.details["effects"] = [_described(each, vehicles) for each in found]
    analysis.cautions += caution("changed", any(each.factor == FITTED for each in found))


def _described(effect: Effect, vehicles: dict[int, Vehicle]) -> dict[str, Any]:
    """Describe the effect for storing, with its group's name and not only its id."""
    name = str(effect.level)
    if effect.factor == DEPOT:
        name = Depot.objects.get(pk=effect.level).name
    elif effect.factor == VEHICLE:
        name = vehicles[effect.level].number
    elif effect.factor == FITTED:
        name = date.fromordinal(effect.level).isoformat()
    return asdict(effect) | {"group": name}
