"""One model of a part's life that allows for doubt: many shapes, weighed by how well they fit.

docs/methods.md gives the method. Nothing in it is random, and no weight jumps with an event.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from reliability.numerics.averaging import borrowing, maker_prior
from reliability.numerics.averaging.grid import Grid, Tally
from reliability.numerics.averaging.posterior import (
    Posterior,
    likely_shifts,
    log_likelihoods,
    relative,
)
from reliability.numerics.averaging.prior import STEP, Library, library
from reliability.numerics.averaging.refinement import refined
from reliability.numerics.causes import Causes
from reliability.numerics.distributions import Distribution
from reliability.numerics.errors import NO_FAILURES, NoEstimate
from reliability.numerics.sample import Sample
from reliability.numerics.tabulated import Draws, Tabulated, in_series, mixture
from reliability.numerics.weibull import WeibullProfile

DRAWS = 300
SHUFFLE = np.arange(DRAWS) * 113 % DRAWS  # so that any stretch of the draws stands for all
THINNING = 3  # of the library, for a part that borrows: its failures are few, and its work more
SHARPEST = 10.0  # a Weibull shape; lives that are surely sharper get a finer grid
FARTHEST_LENT = 30.0  # times the part's own oldest age, where it has failures
FARTHEST_MAKERS = 200.0  # the same for a maker's ages, which a young fleet needs in full


@dataclass(frozen=True)
class Knowledge:
    """What is known of a part besides its own lives. It counts most while failures are few.

    Args:
        lenders: The lives of similar parts, in the same unit. Each sample needs a failure.
        maker: The distribution that the maker states, in the same unit. Pass a normal one as
            `Normal(...).positive()`.
        causes: The lives split by cause of failure. This argument is not public.
        never_wears: True leaves out every shape of life in which the part wears.
        replaced_share: The share of failures that end in a replacement, where the others are
            repaired. The model is still of the first failure. See `until_replaced`. It needs
            exact ages at failure.

    >>> from reliability.numerics import Knowledge, Sample, Weibull, average_models
    >>> young = Sample.of([200], failed=[False], counts=[10])
    >>> model = average_models(young, Knowledge(maker=Weibull(shape=3, scale=1000)))
    >>> print(model.law.quantile(0.5).round(-2))
    900.0
    """

    lenders: Sequence[Sample] = ()  # the lives of like parts, each with a failure or more
    maker: Distribution | None = None  # a positive law
    causes: Causes | None = None
    never_wears: bool = False
    replaced_share: float = 1.0


@dataclass(frozen=True, eq=False)
class Average:
    law: Tabulated  # of the next part's life
    draws: Draws  # laws that could be the true one, each equally likely
    two_populations: float = 0.0  # the chance of that kind of life
    agreement: list[float] = field(default_factory=list)  # with each lender, from 0 to 1

    def with_hazards_times(self, factor: float) -> "Average":
        if factor == 1:
            return self
        law, draws = self.law.first_of(factor), Draws(self.draws.table.first_of(factor))
        return replace(self, law=law, draws=draws)


def average_models(sample: Sample, known: Knowledge | None = None) -> Average:
    """Average many shapes of life, each weighted by how well it fits. Advice rests on this model.

    It raises NoEstimate if there is no failure, no similar part and no maker's figure.

    Args:
        sample: The lives. The model is in their unit.
        known: What else is known of the part.

    Returns:
        `law`, the distribution of the next part's life, and `draws`, 300 equally likely
        distributions that show how uncertain it is.

    >>> from reliability.numerics import Sample, average_models
    >>> lives = Sample.of([410, 560, 640, 720, 850, 900], failed=[1, 1, 1, 1, 1, 0])
    >>> print(average_models(lives).law.survival(500).round(2))
    0.76
    """
    known = known or Knowledge()
    strength = borrowing.need(sample.failures)
    lent = [*known.lenders, *([maker_prior.ideal_lives(known.maker)] if known.maker else [])]
    lent = lent if strength else []
    if not (sample.failures or lent):
        raise NoEstimate(NO_FAILURES)
    grid, shapes = _grid(sample, lent, known), library(THINNING if lent else 1)
    shapes = shapes.without_wear() if known.never_wears else shapes
    # These products are small. More threads only wait for each other on a busy machine.
    with _threads().limit(limits=1, user_api="blas"):
        doubt = 1.0 if known.lenders else maker_prior.DOUBT
        found = _weighed(sample, grid, shapes, lent, strength, doubt)
        if known.causes and not known.never_wears:
            found = _with_causes(found, known.causes, grid, 1 - strength if lent else 1.0)
    found = found.with_hazards_times(1 / known.replaced_share)
    if known.maker and strength and not known.lenders:  # others' real lives would outweigh it
        maker = Tabulated.like(found.law, known.maker)
        share = strength * maker_prior.chance_of_being_right(known.maker, found.law, sample)
        found = _blended(found, maker, maker, share)
    return replace(found, law=found.law.rounded(), agreement=found.agreement[: len(known.lenders)])


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


def _grid(sample: Sample, lent: Sequence[Sample], known: Knowledge) -> Grid:
    own = float(sample.ages.max(initial=0))
    oldest = max([own, *(float(each.ages.max()) for each in lent)])
    telling = max([sample, *lent], key=lambda each: each.failures)
    try:
        sharpness = WeibullProfile.of(telling).shape_bounds()[0] / SHARPEST
    except NoEstimate:
        sharpness = 1.0
    farthest = FARTHEST_MAKERS if known.maker else FARTHEST_LENT
    oldest = min(oldest, farthest * own) if sample.failures else oldest
    # A finer grid is a shorter one, and must still reach back to every life's end.
    others = [each.ages[each.failed].min() for each in (sample, *lent) if each.failures]
    room = 5 / max(float(np.log(oldest / min(others))), 1e-6)
    return Grid(oldest, STEP / max(1.0, min(sharpness, room)), known.replaced_share)


def _weighed(
    sample: Sample,
    grid: Grid,
    shapes: Library,
    lent: Sequence[Sample] = (),
    strength: float = 0,
    doubt: float = 1,
) -> Average:
    own, agreement = Tally.of(sample, grid), list[float]()
    if others := [Tally.of(each, grid) for each in lent]:
        loan = borrowing.borrow(shapes, own, others, strength, doubt)
        shifts, weights, agreement = loan.shifts, loan.weights, loan.agreement
    else:
        shifts = likely_shifts(own)
        weights = relative(log_likelihoods(shapes, own, shifts) + np.log(shapes.chances)[:, None])
    posterior = Posterior.of(shapes, grid, shifts, weights)
    law, draws = refined(posterior.average(), posterior.draws(DRAWS).rows(SHUFFLE), own)
    return Average(law, Draws(draws), posterior.chance_of("two_populations"), agreement)


def _with_causes(together: Average, causes: Causes, grid: Grid, weight: float) -> Average:
    """Blend in a model that fits each cause separately and multiplies their survival curves."""
    if not (share := weight * causes.apart):
        return together
    each = [_weighed(group, grid, library().for_one_cause()) for group in causes.groups]
    rows = np.arange(DRAWS)
    apart = in_series([e.draws.table.rows(rows * (1 + 30 * n) % DRAWS) for n, e in enumerate(each)])
    return _blended(together, in_series([e.law for e in each]), apart, share)


def _blended(found: Average, law: Tabulated, draws: Tabulated, share: float) -> Average:
    """Mix another distribution into the model, with the probability `share`."""
    taken, own = SHUFFLE[SHUFFLE] < share * DRAWS, found.draws.table
    table = replace(
        own,
        head=np.where(taken, draws.head, own.head),
        log_rates=np.where(taken[:, None], draws.log_rates, own.log_rates),
    )
    chance = (1 - share) * found.two_populations
    return Average(mixture(found.law, law, share), Draws(table), chance, found.agreement)
