"""Random lives, as awkward as a fleet's: few, censored and truncated."""

import numpy as np
from scipy import stats

from reliability.numerics.sample import Sample


def random_sample(seed, truncate=True):
    rng = np.random.default_rng(seed)
    size, shape = int(rng.integers(8, 60)), rng.uniform(0.7, 6)
    life = [
        stats.weibull_min(shape, scale=100),
        stats.gamma(shape, scale=100 / shape),
        stats.lognorm(1 / shape, scale=100),
    ][seed % 3]
    entries = life.ppf(rng.uniform(0, 0.6, size)) * (rng.random(size) < rng.choice([0, 0.3, 0.8]))
    entries *= truncate
    ages = life.isf(life.sf(entries) * rng.random(size))
    limits = entries + rng.uniform(0, rng.choice([100, 300, 3000]), size)
    return Sample.of(np.minimum(ages, limits), ages <= limits, entries)


def scipy_law(law):
    match law["family"]:
        case "weibull":
            return stats.weibull_min(law["shape"], scale=law["scale"])
        case "gamma":
            return stats.gamma(law["shape"], scale=law["scale"])
        case "lognormal":
            return stats.lognorm(law["sigma"], scale=np.exp(law["mu"]))
        case "normal":
            return stats.norm(law["mean"], law["sd"])
    return stats.expon(scale=law["scale"])


def scipy_log_likelihood(sample, law):
    """For exact failures, with none of our own formulas."""
    peer, failed = scipy_law(law), sample.failed
    entered = peer.logsf(sample.entries[sample.entries > 0]).sum()
    return peer.logpdf(sample.ages[failed]).sum() + peer.logsf(sample.ages[~failed]).sum() - entered
