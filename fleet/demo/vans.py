"""The demo's service vans: old and young ones, whose log holds only invoices and readings."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from fleet.demo.simulation import Happening
from fleet.demo.truth import DAYS

TYPE = {
    "name": "Service van",
    "price": Decimal(42_000),
    "depreciation_percent": Decimal(22),
    "resale_value": Decimal(2_000),
    "discount_rate_percent": Decimal(3),
    "downtime_cost": Decimal(25),
}
FIRST_NUMBER, YEARLY_USE, DAYS_BETWEEN_READINGS = 9001, 24_000, 91
FIRST_DAYS = range(DAYS - 15 * 365, DAYS - 100, 200)  # on which each entered service
INVOICE, HOURS = 650, 6  # on average
INVOICES_WHEN_NEW, MORE_EACH_YEAR = 0.8, 0.9  # in a year


def simulate_van(first_day: int, rng: np.random.Generator) -> Iterator[Happening]:
    """From day 0, or from entering service if that is later."""
    days = np.arange(max(first_day, 0), DAYS + 1)
    ages = (days - first_day) / 365
    odometers = (ages * YEARLY_USE * rng.uniform(0.85, 1.15)).round().astype(int)
    repaired = rng.random(len(days)) < (INVOICES_WHEN_NEW + MORE_EACH_YEAR * ages) / 365
    for day, odometer, is_repaired in zip(days.tolist(), odometers.tolist(), repaired, strict=True):
        if is_repaired:
            size = rng.gamma(3, 1 / 3)
            hours, cost = round(HOURS * size, 1), round(INVOICE * size)
            yield Happening(day, "other", odometer, downtime_hours=hours, cost=cost)
        elif day == 0 or (DAYS - day) % DAYS_BETWEEN_READINGS == 0:
            yield Happening(day, "reading", odometer)
