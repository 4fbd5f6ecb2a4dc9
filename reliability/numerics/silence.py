"""How much of a silence at one end of a vehicle's log the vehicle was still in service.

Logs seldom say when a vehicle came or went. Counting the years after it left as faultless would
make all the others look bad.
"""

import numpy as np

from reliability.numerics.distributions import Floats
from reliability.numerics.sample import Flags

# Of the vehicles, the share that leave unannounced. The first holds unless the log refutes it.
SHARES = np.array([0.01, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9])
EVIDENT = 2.0  # a gain in log-likelihood
SURELY_GONE = 0.9
FLEET_WEIGHT = 3.0  # in events, of the fleet's pace in a vehicle's own


def paces(counts: Floats, spans: Floats, watched: Floats) -> Floats:
    """Each vehicle's events per day, from their number and the days from its first to its last."""
    between = np.maximum(counts - 2, 0)
    overall = counts.sum() / watched.sum()  # all there is, where each logs only once or twice
    fleet = (between.sum() + 1) / (spans.sum() + 1 / overall)
    return np.asarray((between + FLEET_WEIGHT) / (spans + FLEET_WEIGHT / fleet))


def days_in_service(silences: Floats, pace: Floats, watched: Floats) -> tuple[Floats, Flags]:
    """Return the likely days in service within each silence, and which vehicles surely left.

    `watched` is the length of each vehicle's whole log, within which it may have left on any day.
    """
    quiet = np.exp(-pace * silences)
    stayed = np.outer(1 - SHARES, quiet)
    left = np.outer(SHARES, (1 - quiet) / (pace * watched))
    fits = np.log(stayed + left).sum(axis=1)
    best = int(fits.argmax()) if fits.max() - fits[0] > EVIDENT else 0
    gone = left[best] / (stayed[best] + left[best])
    until_leaving = 1 / pace - silences * quiet / np.maximum(1 - quiet, 1e-12)
    likely = gone * until_leaving + (1 - gone) * silences
    return np.where(best or gone > 0.5, likely, silences), gone > SURELY_GONE
