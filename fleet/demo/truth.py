"""The demo's true parameters. Tests compare what Resurs finds with these."""

from dataclasses import dataclass

DAYS = 8 * 365
CHANGE_DAY = DAYS - 3 * 365
TRIAL_DAY, ON_TRIAL = DAYS - 500, range(1, 30, 3)  # vehicles by their place in the series
EARLY_LIFE = 0.9, 3_000  # a Weibull's shape and scale


@dataclass(frozen=True)
class Part:
    name: str
    shape: float  # lives are Weibull; a shape of 1 fails at random
    scale: float
    cost_failure: int
    cost_planned: int
    repair_hours: int
    assembly: str
    count: int = 1
    current_interval: int | None = None  # the operator renews by age at this interval
    costs_stated: bool = True  # otherwise they are only in the log
    effect: str = "DELAY"
    repaired: bool = False  # its failures are then a power-law process, until each overhaul
    later_interval: int | None = None  # renewed by age at this one from CHANGE_DAY on
    trial_interval: int | None = None  # and at this one on the trial's vehicles, from TRIAL_DAY on
    bad_fittings: float = 0.0  # the share of parts that follow EARLY_LIFE
    accidents: float | None = None  # the mean use between failures from dirt, beside its wear
    repaired_share: float = 0.0  # of a renewed part's failures, those logged as repairs
    cost_repair: int = 0  # of one of those


@dataclass(frozen=True)
class Series:
    name: str
    unit: str
    first_number: int
    vehicles: int
    required: int
    crews: int
    reserve: str
    yearly_use: float
    withdrawal_cost_failure: int
    withdrawal_cost_planned: int
    parts: tuple[Part, ...]


# fmt: off
FLEET = (
    Series("Low-floor tram", "km", 201, 30, 28, 2, "hot", 62_000, 900, 150, (
        Part("wheelset", 3.2, 260_000, 11_000, 3_400, 60, "running gear", 4, 300_000,
             effect="TOWED"),
        Part("door drive", 2.2, 190_000, 1_900, 520, 10, "body", 4, costs_stated=False,
             later_interval=100_000),
        Part("pantograph", 3.0, 150_000, 5_200, 1_000, 20, "power", 1, 80_000, effect="TOWED"),
        Part("control electronics", 1.0, 140_000, 1_700, 1_500, 14, "power", 1, 100_000,
             trial_interval=120_000),
        Part("traction motor", 2.5, 2_600_000, 24_000, 7_000, 120, "power", 4, effect="TOWED"),
        Part("air conditioning", 2.3, 130_000, 700, 4_200, 6, "body", 1, 400_000, effect="NONE",
             repaired=True),
    )),
    Series("City bus 12 m", "km", 1001, 44, 42, 2, "hot", 68_000, 600, 80, (
        Part("engine", 4.0, 430_000, 26_000, 11_000, 110, "drive", effect="TOWED"),
        Part("brake pads", 4.5, 75_000, 1_300, 330, 8, "brakes", 2, 65_000, effect="UNSAFE"),
        Part("air compressor", 2.6, 240_000, 2_400, 850, 16, "brakes", 1, 90_000),
        Part("passenger display", 2.4, 210_000, 380, 950, 3, "body", effect="NONE"),
        Part("water pump", 3.8, 150_000, 2_600, 420, 9, "drive", effect="TOWED", bad_fittings=0.1),
        Part("alternator", 5.5, 190_000, 2_900, 560, 7, "drive", accidents=380_000),
    )),
    Series("Diesel shunter", "h", 51, 12, 11, 1, "cold", 4_300, 2_500, 500, (
        Part("turbocharger", 2.8, 11_000, 19_000, 5_500, 90, "engine", effect="TOWED"),
        Part("injector", 2.4, 9_000, 1_100, 450, 12, "engine", 6, 9_000),
        Part("main generator", 3.0, 140_000, 60_000, 18_000, 240, "transmission", effect="TOWED"),
        Part("cooling fan drive", 2.8, 7_000, 4_800, 2_200, 16, "engine", repaired_share=0.6,
             cost_repair=700),
    )),
)
# fmt: on

DEPOTS = ("North depot", "Harbour depot")
CAUSES = {"WEAR": "Wear", "DIRT": "Dirt or water", "MATERIAL": "Material defect"}
EFFECTS = {  # code → meaning, safety-related, affects the service
    "NONE": ("No effect on the service", False, False),
    "DELAY": ("Trip delayed or cut short", False, True),
    "TOWED": ("Towed to the depot", False, True),
    "UNSAFE": ("Unsafe to drive", True, True),
}
