"""Vehicles, inspections and fleets played out event by event, with none of Resurs's code.

Each runs many independent cycles, from all new to all new again. A long-run rate is then the ratio
of two means, with no start-up to discard.
"""

import math
from dataclasses import dataclass

import numpy as np

CYCLES = 150_000


@dataclass(frozen=True)
class Estimate:
    value: float
    variance: float

    def __add__(self, other):
        return Estimate(self.value + other.value, self.variance + other.variance)

    def agrees_with(self, expected):
        """Within four standard errors, which must be small enough to show a fault."""
        error = math.sqrt(self.variance)
        return abs(self.value - expected) <= 4 * error <= 0.02 * abs(expected)


NOTHING = Estimate(0.0, 0.0)


def ratio(amounts, lengths):
    value = amounts.sum() / lengths.sum()
    return Estimate(value, np.var(amounts - value * lengths) / lengths.mean() ** 2 / len(lengths))


def lives(random, law, size):
    match law["family"]:
        case "weibull":
            return law["scale"] * random.weibull(law["shape"], size)
        case "gamma":
            return random.gamma(law["shape"], law["scale"], size)
        case "exponential":
            return random.exponential(law["scale"], size)
        case "lognormal":
            return random.lognormal(law["mu"], law["sigma"], size)
    drawn = random.normal(law["mean"], law["sd"], size)
    while (unborn := drawn <= 0).any():
        drawn[unborn] = random.normal(law["mean"], law["sd"], unborn.sum())
    return drawn


def each_part(components):
    return [component for component in components for _ in range(component["count"])]


def service(random, vehicle, parts, visits, restarts=False, joint=False):
    """Cost per unit of use. `visits` lists each mark of a cycle with the parts renewed there.

    A failure renews its part, or all of them if `joint`. If `restarts`, it also ends the cycle.
    """
    failure, planned = (np.array([e[f"cost_{k}"] for e in parts]) for k in ("failure", "planned"))
    fails_at = np.column_stack([lives(random, each["distribution"], CYCLES) for each in parts])
    cost, now, running = np.zeros(CYCLES), np.zeros(CYCLES), np.arange(CYCLES)

    def renew(rows, at):
        fails_at[rows, at] = now[rows] + lives(random, parts[at]["distribution"], len(rows))

    for mark, renewed in visits:
        while len(rows := running[fails_at[running].min(axis=1) < mark]):
            failed = fails_at[rows].argmin(axis=1)
            now[rows] = fails_at[rows, failed]
            cost[rows] += vehicle["withdrawal_cost_failure"] + failure[failed]
            if joint:
                cost[rows] += planned.sum() - planned[failed]
            for at in range(len(parts)):
                renew(rows if joint else rows[failed == at], at)
            if restarts:
                running = np.setdiff1d(running, rows, assume_unique=True)
        now[running] = mark
        cost[running] += vehicle["withdrawal_cost_planned"] + planned[list(renewed)].sum()
        for at in renewed:
            renew(running, at)
    return ratio(cost, now)


def group(random, vehicle, parts, interval, by_age=False, joint=False):
    if interval is None and not joint and len(parts) > 1:
        return sum((group(random, vehicle, [each], None) for each in parts), NOTHING)
    visits = [(interval or math.inf, range(len(parts)))]
    return service(random, vehicle, parts, visits, by_age or interval is None, joint)


def nested_cycle(random, vehicle, base, multipliers):
    levels = zip(vehicle["components"], multipliers, strict=True)
    parts = each_part([each | {"level": level} for each, level in levels])
    planned = [each for each in parts if each["level"]]
    visits = [
        (number * base, [at for at, each in enumerate(planned) if number % each["level"] == 0])
        for number in range(1, max(each["level"] for each in planned) + 1)
    ]
    unplanned = (group(random, vehicle, [each], None) for each in parts if not each["level"])
    return sum(unplanned, service(random, vehicle, planned, visits))


def inspections(random, given, interval):
    life = lives(random, given["distribution"], 6 * CYCLES)
    failed, worked = life < interval, np.minimum(life, interval)
    stopped = np.where(failed, given["time_repair"], given["time_planned"])
    loss = stopped * np.where(failed, given["loss_repair"], given["loss_planned"])
    loss = loss + given["loss_hidden"] * (interval - worked)
    ready = np.clip(life - given["mission_time"], 0, interval)  # to start a mission and finish it
    return {
        "availability": ratio(worked, interval + stopped),
        "mission_availability": ratio(ready, interval + stopped),
        "profit": ratio(given["income"] * worked - loss, interval + stopped),
        "cost": ratio(loss, worked),
    }


def fleet(random, given):
    """The share of time with enough vehicles fit. Each vehicle has its own clock."""
    vehicles, required, cycles = given["vehicles"], given["required"], CYCLES // 2
    up, repair = 1 / given["failure_rate"], 1 / given["repair_rate"]
    left = random.exponential(up, (cycles, vehicles))  # of its life, or of its repair
    fit = np.ones(left.shape, dtype=bool)
    served, length, rows = np.zeros(cycles), np.zeros(cycles), np.arange(cycles)
    while len(rows):
        enough = fit.sum(axis=1) >= required
        working = fit & (enough | given["fails_while_short"])[:, None]
        if given["reserve"] == "cold":
            working &= fit.cumsum(axis=1) <= required
        ticking = working | (~fit & ((~fit).cumsum(axis=1) <= given["crews"]))
        waits = np.where(ticking, left, np.inf)
        step, changed = waits.min(axis=1), (np.arange(len(rows)), waits.argmin(axis=1))
        length[rows] += step
        served[rows] += step * enough
        left -= step[:, None] * ticking
        fit[changed] = ~fit[changed]
        left[changed] = random.exponential(np.where(fit[changed], up, repair))
        going_on = ~fit.all(axis=1)
        rows, fit, left = rows[going_on], fit[going_on], left[going_on]
    return ratio(served, length)
