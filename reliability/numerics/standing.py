"""Which vehicles fail, or cost, more than luck explains. docs/overview.md states the rule."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from reliability.numerics.distributions import Floats
from reliability.numerics.peers import Expectation, expect
from reliability.numerics.sample import Flags

FALSE_ALARMS = 0.10  # at most: the chance of naming any vehicle in a fleet of like ones
LEAST_EXCESS = 1.25  # times the expected; less is not worth naming, however certain
EVIDENT = 0.01  # the level at which clusters, or unlike vehicles, are taken to be real
SUSPECTED = 0.07  # the level at which the test allows for unlike vehicles all the same
CLUSTER_DAYS = 0, 7, 30, 60
EXCEPTIONS = 0.1  # of the vehicles. More bad ones than this are a kind of their own.
MID_P = 0.25  # of an event. Counts are whole, which would make the test more cautious than asked.
FEWEST_PEERS = 5
LEAST_VARIANCE = 0.01  # of the vehicles' true rates, so that even a like fleet has an order
ODD_VARIANCE = 0.25  # of those that stand out, which a large, even fleet would shrink to nothing
MOST_CAPPED = 0.1  # of the bills


class Fleet(NamedTuple):
    """One type's vehicles in the rows, and slices of time in the columns."""

    edges: NDArray[Any]  # the day on which each slice begins, and the day after the last
    days: Floats  # in service
    use: Floats
    ages: Floats  # NaN where unknown


@dataclass(frozen=True)
class Comparison:
    """The arrays have a value for each vehicle."""

    expected: Floats  # NaN for a vehicle with no use, or with none to be compared with
    ratio: Floats  # its likely true rate over the others', which is shrunk towards 1
    p_value: Floats
    stands_out: Flags
    is_peer: Flags  # the rest have no use, or log too little to be a fair yardstick
    vehicles_differ: bool  # by more than chance, even without those that stand out
    allows_for_age: bool


def compare_failures(fleet: Fleet, vehicles: NDArray[Any], days: NDArray[Any]) -> Comparison:
    """Compare the vehicles by their failures, which are given in order of vehicle and day."""
    return _compare(fleet, vehicles, days, np.ones(len(days)), np.ones(len(days)))


def compare_costs(
    fleet: Fleet, vehicles: NDArray[Any], days: NDArray[Any], costs: Floats
) -> Comparison:
    """Compare the vehicles by their costs. One great bill is bad luck, so bills are capped.

    The cap is such that the average vehicle has at most one bill above it.
    A credit lowers all of its vehicle's bills in proportion.
    """
    billed = costs > 0
    net, gross = (np.bincount(vehicles, each, len(fleet.use)) for each in (costs, costs * billed))
    vehicles, days = vehicles[billed], days[billed]
    bills = costs[billed] * np.maximum(net[vehicles], 0) / gross[vehicles]
    great = min(int((gross > 0).sum()), math.ceil(MOST_CAPPED * len(bills)), len(bills) - 1)
    capped = np.minimum(bills, np.sort(bills)[-great - 1]) if len(bills) else bills
    return _compare(fleet, vehicles, days, capped / (capped.mean() if capped.any() else 1), bills)


def _compare(
    fleet: Fleet, vehicles: NDArray[Any], days: NDArray[Any], weights: Floats, amounts: Floats
) -> Comparison:
    """The test goes by the events' `weights`, and `expected` is in terms of their `amounts`."""
    cells = vehicles * fleet.use.shape[1] + np.searchsorted(fleet.edges[1:-1], days, "right")
    counts = np.bincount(cells, weights, fleet.use.size).reshape(fleet.use.shape)
    own, peers = counts.sum(axis=1), np.asarray(fleet.use.any(axis=1))
    unequal = float(weights @ weights / weights.sum()) if weights.any() else 1.0

    found = expect(counts / unequal, fleet.use, fleet.ages, peers)
    if (seldom := _seldom_seen(own / unequal, found.total, peers)).any():
        peers = peers & ~seldom
        found = expect(counts / unequal, fleet.use, fleet.ages, peers)
    clustering = _clustering(fleet, found, vehicles, days, weights * peers[vehicles]) / unequal
    dispersion = unequal * (1 + clustering)  # a vehicle's variance over its mean
    share = found.by_slice.sum(axis=1)
    judged = share > 0
    mean = np.where(judged, share * unequal * (found.others + 0.5), 1.0)

    def tail(spread: float) -> Floats:
        """The chance of at least as much, by the negative binomial distribution."""
        excess = dispersion - 1 + mean * (spread + found.doubt * (1 + clustering))
        chances = special.betainc(own + MID_P, mean / excess, excess / (1 + excess))
        return np.where(judged & (own > 0), chances, 1.0)

    level, plain = FALSE_ALARMS / max(peers.sum(), 1), tail(0.0)
    most = math.ceil(EXCEPTIONS * peers.sum())
    suspects = (plain < level) & (plain.argsort().argsort() < most)
    spread, chance = _spread(own, mean, dispersion, peers & judged & ~suspects)
    p_value = tail(spread) if chance < SUSPECTED else plain

    # One freak bill would raise what is expected of everyone, so it counts as the next greatest.
    usual = np.minimum(amounts, np.partition(amounts, -2)[-2]) if len(amounts) > 1 else amounts
    actual, usual = (np.bincount(vehicles, each, len(own)) for each in (amounts, usual))
    expected = np.where(judged, share * (usual[peers].sum() - usual * peers), np.nan)
    stands_out = (p_value < level) & (actual >= LEAST_EXCESS * expected)
    variance = _spread(own, mean, dispersion, peers & judged)[0]
    prior = dispersion / np.maximum(variance, np.where(stands_out, ODD_VARIANCE, LEAST_VARIANCE))
    shrunk, logged = (
        (own + prior) / (mean + prior),
        actual / np.where(expected > 0, expected, np.nan),
    )
    shrunk = np.where(expected > 0, np.clip(shrunk, np.fmin(logged, 1), np.fmax(logged, 1)), shrunk)
    return Comparison(
        expected=expected,
        ratio=np.where(judged, shrunk, np.nan),
        p_value=p_value,
        stands_out=stands_out,
        is_peer=peers,
        vehicles_differ=chance < EVIDENT,
        allows_for_age=bool(found.ages[peers].sum() > peers.sum() / 2),
    )


def _seldom_seen(own: Floats, expected: Floats, peers: Flags) -> Flags:
    """Find vehicles that log far less than the one at which half of all events are reached.

    They may be another model, stand-ins or mistyped numbers, and would make the rest look bad.
    """
    ratios = own / np.where(expected > 0, expected, np.inf)
    order = ratios.argsort()
    usual = expected * ratios[order][np.searchsorted(own[order].cumsum(), own.sum() / 2)]
    seldom = peers & (own < usual / 3) & (special.gammaincc(own + 1, usual) < EVIDENT / 10)
    left = (peers & ~seldom).sum()
    return np.asarray(seldom & (left >= FEWEST_PEERS and left > EXCEPTIONS * peers.sum()))


def _clustering(
    fleet: Fleet, found: Expectation, vehicles: NDArray[Any], days: NDArray[Any], weights: Floats
) -> Floats:
    """What clusters add to the variance of a total, per unit of it, as the other vehicles show.

    It is twice the number of pairs of events that lie close together, less those of chance.
    """

    def sums(values: Floats) -> Floats:
        return np.bincount(vehicles, values, len(fleet.use)).astype(float)

    def of_others(values: Floats) -> Floats:
        return np.asarray(values.sum() - values)

    total, squares, running = sums(weights), sums(weights**2), np.append(0, weights.cumsum())
    pairs, square_pairs = (total**2 - squares) / 2, (squares**2 - sums(weights**4)) / 2
    profile = found.by_slice / np.maximum(found.by_slice.sum(axis=1, keepdims=True), 1e-300)
    same_day = (profile**2 / np.maximum(fleet.days, 1)).sum(axis=1)
    moments, added = vehicles.astype(np.int64) * 10**7 + days, np.zeros(len(total))
    for within in CLUSTER_DAYS:
        close = sums(weights * (running[:-1] - running[np.searchsorted(moments, moments - within)]))
        chance = 1 - (1 - np.minimum((within + 0.5) * same_day, 1)) ** 2
        excess = of_others(close - chance * pairs)
        error = np.sqrt(np.maximum(of_others(chance * (1 - chance) * square_pairs), 0))
        is_real = excess > -special.ndtri(EVIDENT) * error + 1e-9
        estimate = 2 * (excess + error) / np.maximum(of_others((1 - chance) * total), 1)
        added = np.maximum(added, estimate * is_real)
    return added


def _spread(own: Floats, mean: Floats, dispersion: Floats, among: Flags) -> tuple[float, float]:
    """Estimate the variance of the true rates, and the chance that like vehicles differ so much."""
    own, mean, dispersion = own[among], mean[among], dispersion[among]
    if len(own) < 2 or not own.any():
        return 0.0, 1.0
    mean = mean * own.sum() / mean.sum()
    pearson, freedom = float(((own - mean) ** 2 / (dispersion * mean)).sum()), len(own) - 1
    sizes = mean / dispersion
    variance = (pearson - freedom) / (sizes.sum() - sizes @ sizes / sizes.sum())
    return max(float(variance), 0.0), float(special.chdtrc(freedom, pearson))
