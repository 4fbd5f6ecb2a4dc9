"""Every family as a location and a spread, so that one method of bounding serves all five.

Both are of the age for the normal family, and of its logarithm for the others.
"""

import math
from typing import Any

import numpy as np
from scipy import special

from reliability.numerics.distributions import (
    Distribution,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
)

FARTHEST_LOG = 250.0
WIDEST_CHANGE = 1e4  # in spread


def location_and_spread(law: Distribution) -> tuple[float, float]:
    match law:
        case Weibull(shape, scale):
            return math.log(scale), 1 / shape
        case Gamma(shape, scale):
            return math.log(scale) + float(special.digamma(shape)), 1 / math.sqrt(shape)
        case Lognormal(location, spread) | Normal(location, spread):
            return location, spread
    return math.log(law.mean_life), 1.0


def all_at(law: Distribution, locations: Any, spreads: Any) -> Distribution:
    """A stack of laws of the same family, from columns of their coordinates."""
    match law:
        case Weibull():
            return Weibull(1 / spreads, np.exp(locations))
        case Gamma():
            return Gamma(spreads**-2, np.exp(locations - special.digamma(spreads**-2)))
        case Lognormal() | Normal():
            return type(law)(locations, spreads)
    return Exponential(np.exp(locations))


def moved(law: Distribution, shift: float, stretch: float) -> Distribution | None:
    """The law with its location moved by `shift` spreads, and its spread times `stretch`.

    None where that is beyond what floating point can describe.
    """
    location, spread = location_and_spread(law)
    if not 1 / WIDEST_CHANGE < stretch < WIDEST_CHANGE or not math.isfinite(shift):
        return None
    start, location, spread = location, location + shift * spread, spread * stretch
    if isinstance(law, Normal):
        return Normal(location, spread)
    shape = spread**-2
    log_scale = location - float(special.digamma(shape)) if isinstance(law, Gamma) else location
    if abs(log_scale - start) > FARTHEST_LOG:
        return None
    match law:
        case Weibull():
            return Weibull(1 / spread, math.exp(log_scale))
        case Gamma():
            return Gamma(shape, math.exp(log_scale))
        case Lognormal():
            return Lognormal(location, spread)
    return Exponential(math.exp(log_scale))
