"""The seeded parametric bootstrap: simulate from the fitted law, and fit again."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from reliability.numerics.coordinates import location_and_spread, moved
from reliability.numerics.distributions import Distribution, Floats, floats
from reliability.numerics.errors import NoEstimate
from reliability.numerics.fitting import estimate
from reliability.numerics.goodness import distance
from reliability.numerics.resampling import Design
from reliability.numerics.sample import Sample

SEED = 1
REPLICATES = 400


@dataclass(frozen=True, eq=False)
class Bootstrap:
    plausible: tuple[Distribution, ...]  # laws that could be the true one, each equally likely
    distances: Floats  # Kolmogorov's D of each simulated sample from its own fit


def bootstrap(sample: Sample, law: Distribution, replicates: int = REPLICATES) -> Bootstrap:
    """Simulated samples that have no finite estimate are dropped, as a real one would be."""
    design, rng = Design(sample.merged()), np.random.default_rng(SEED)
    refits, distances = [], []
    with np.errstate(all="ignore"):
        for _ in range(replicates):
            simulated = design.draw(law, rng)
            with suppress(NoEstimate):
                refits.append(estimate(simulated, law.family))
                distances.append(distance(simulated, refits[-1]))
    return Bootstrap(
        plausible=plausible_laws(law, refits, design.share),
        distances=floats(distances) * math.sqrt(design.share),
    )


def plausible_laws(
    law: Distribution, refits: Iterable[Distribution], share: float = 1.0
) -> tuple[Distribution, ...]:
    """For each refit, the true law from which that refit's error would have led to `law`.

    Errors are measured in spreads, where their distribution hardly depends on the truth. Taking
    the refits themselves would double the estimate's bias, which is large with few failures.
    """
    location, spread = location_and_spread(law)
    shrink, found = math.sqrt(share), []
    for refit in refits:
        its_location, its_spread = location_and_spread(refit)
        shift = (location - its_location) / its_spread * shrink
        found.append(moved(law, shift, (spread / its_spread) ** shrink))
    return tuple(each for each in found if each)
