"""The seeded parametric bootstrap: simulate from the fitted law, and fit again."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reliability.numerics.coordinates import location_and_spread, moved
from reliability.numerics.distributions import Distribution, Floats, floats, stacked
from reliability.numerics.fitting import estimate_or_none
from reliability.numerics.goodness_of_fit import distance
from reliability.numerics.resampling import Design
from reliability.numerics.sample import Sample

SEED = 1
REPLICATES = 400
STAGES = 120, 140, 140  # the same number, in parts


@dataclass(frozen=True, eq=False)
class Bootstrap:
    plausible: tuple[Distribution, ...]  # laws that could be the true one, each equally likely
    distances: Floats  # Kolmogorov's D of each simulated sample from its own fit


def bootstrap(sample: Sample, law: Distribution, replicates: int = REPLICATES) -> Bootstrap:
    """Simulate samples from the fit and refit each. Those with no finite estimate are dropped."""
    design = Design(sample.merged())
    refits, distances = _simulated(design, law, replicates, np.random.default_rng(SEED))
    return Bootstrap(plausible_laws(law, refits, design.share), distances)


def distances_in_stages(sample: Sample, law: Distribution) -> Iterator[Floats]:
    """Yield Kolmogorov's D of ever more simulated samples, for a test that may stop early."""
    design, rng, found = Design(sample.merged()), np.random.default_rng(SEED), floats([])
    for replicates in STAGES:
        found = np.append(found, _simulated(design, law, replicates, rng)[1])
        yield found


def _simulated(
    design: Design, law: Distribution, replicates: int, rng: np.random.Generator
) -> tuple[list[Distribution], Floats]:
    """Return each simulated sample's fit, and its Kolmogorov's D from that fit."""
    with np.errstate(all="ignore"):
        if batch := design.draw_batch(law, rng, replicates):
            found = [
                each or estimate_or_none(batch.sample(at), law.family)
                for at, each in enumerate(batch.refits(law))
            ]
            refits, fitted = list(filter(None, found)), np.array([e is not None for e in found])
            distances = batch.rows(fitted).distances(stacked(refits)) if refits else floats([])
        else:
            drawn = (design.draw(law, rng) for _ in range(replicates))
            pairs = [(e, refit) for e in drawn if (refit := estimate_or_none(e, law.family))]
            refits = [refit for _each, refit in pairs]
            distances = floats([distance(*pair) for pair in pairs])
    return refits, distances * math.sqrt(design.share)


def mixed(
    laws: Sequence[Distribution], others: Sequence[Distribution], share: float
) -> tuple[Distribution, ...]:
    """Replace a share of `laws`, at evenly spaced places, with distributions from `others`."""
    taken = np.diff(np.floor(np.arange(len(laws) + 1) * share)) > 0
    spare = iter(others)
    return tuple(next(spare, law) if out else law for law, out in zip(laws, taken, strict=True))


def plausible_laws(
    law: Distribution, refits: Iterable[Distribution], share: float = 1.0
) -> tuple[Distribution, ...]:
    """Turn the bootstrap's refits into distributions that could be the true one.

    Each refit misses `law` by some error. The result is the distribution that `law` would miss by
    that same error. Errors are measured in spreads, so they hardly depend on the truth. Taking the
    refits themselves would double the estimate's bias, which is large with few failures.
    """
    location, spread = location_and_spread(law)
    shrink, found = math.sqrt(share), []
    for refit in refits:
        its_location, its_spread = location_and_spread(refit)
        shift = (location - its_location) / its_spread * shrink
        found.append(moved(law, shift, (spread / its_spread) ** shrink))
    return tuple(each for each in found if each)
