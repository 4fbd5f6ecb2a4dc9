"""How often the advice is right, on simulated fleets whose true lives are known.

    .venv/bin/python -m benchmarks.advice_study [--fleets 200] [PART ...]

The parts are lives, tried, plans, borrowing and effects. Each fleet goes through the code that the
worker runs on a component's lives. The fleets and their true costs come from advice_fleets.py,
which has none of that code.
"""

import argparse
import math
import os
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import django
import numpy as np

from benchmarks.advice_fleets import FURTHER, KNOWN, PLANNED, TRIED, Life, Truth, generator, weibull
from benchmarks.timing import print_table

RATIOS, FAILURES = (3, 5, 10), (10, 30, 150)
ROUNDS, FAILURES_A_ROUND = 5, 30
LENDERS, LENT_FAILURES = 3, 30
BORROWERS = {  # the part's own truth, and its lenders'
    **{f"like types: {name}": (KNOWN[name], KNOWN[name]) for name in KNOWN},
    "half the lenders' life": (Truth(weibull(2.5, 500)), KNOWN["Weibull"]),
    "0.7 of their life": (Truth(weibull(2.5, 700)), KNOWN["Weibull"]),
    "twice their life": (Truth(weibull(2.5, 2000)), KNOWN["Weibull"]),
    "random, where they wear": (KNOWN["random"], KNOWN["Weibull"]),
    "wears, where they are random": (KNOWN["Weibull"], KNOWN["random"]),
    "a quiet start, where they have a bathtub": (KNOWN["quiet start"], KNOWN["bathtub"]),
}
POSITIONS, DEPOTS, SHORTER = 4, 3, 0.65

Each = Callable[..., Any]  # runs a function on every fleet, and gives an array of its results


def sample_of(lives: Sequence[Life]) -> Any:
    from reliability.numerics.sample import Sample

    return Sample.of([each.age for each in lives], [each.failed for each in lives])


def analysed(lives: Sequence[Life], lenders: Sequence[Any] = ()) -> Callable[..., Any]:
    """Gives the advice for a cost ratio and today's interval."""
    from optimization.advice.component import advise
    from optimization.advice.costs import Cost
    from optimization.advice.from_lives import Terms, advise_on_lives
    from reliability.numerics.averaging.model import Knowledge

    analysis = advise_on_lives(sample_of(lives), Terms(), known=Knowledge(lenders)).analysis

    def advice(ratio: float, current: float | None = None) -> Any:
        analysis.component.current_interval = current
        return advise(analysis, Cost(ratio, "planner"), Cost(1.0, "planner"), None)

    return advice


def unplanned_fleet(name: str, failures: int, fleet: int) -> list[list[float]]:
    """For each ratio: the extra cost, whether the range held, and whether it was graded strong."""
    truth = (KNOWN | TRIED | FURTHER)[name]
    advice_at, rows = analysed(truth.lives(failures, generator(name, failures, fleet))), []
    for ratio in RATIOS:
        advice = advice_at(ratio)
        low, high = (end or math.inf for end in (advice.certainty or {}).get("interval", (1, 1)))
        held = low <= truth.best(ratio)[0] <= high
        rows.append([truth.extra_cost(advice.interval, ratio), held, advice.grade == "strong"])
    return rows


def lives(each: Each) -> None:
    _report(each, {"The nine kinds": KNOWN, "Kinds chosen afterwards": FURTHER})


def tried(each: Each) -> None:
    _report(each, {"Kinds tried on a draft": TRIED})


def _report(each: Each, sets: dict[str, dict[str, Truth]]) -> None:
    for title, truths in sets.items():
        # By truth, failures, fleet, ratio and measure.
        found = np.array([[each(unplanned_fleet, name, n) for n in FAILURES] for name in truths])
        means, five = found.mean(axis=2), RATIOS.index(5)
        rows = [
            [f"{name}, ratio 5", *_cells(own[:, five])]
            for name, own in zip(truths, means, strict=True)
        ]
        rows += [
            [f"**mean, ratio {r}**", *_cells(means[:, :, at].mean(axis=0))]
            for at, r in enumerate(RATIOS)
        ]
        print_table([title, "Extra cost, %", "Range held, %", "Graded strong, %"], rows)
        worst = [[r, _listed(means[:, :, at, 1].min(axis=0), 0)] for at, r in enumerate(RATIOS)]
        print_table(["Ratio", "Range held for the worst kind, %"], worst)
        errors = found[..., five, 0].std(axis=2, ddof=1) / math.sqrt(found.shape[2])
        of_mean = np.sqrt((errors**2).sum(axis=0)) / len(truths)
        print(f"Standard errors at ratio 5: {_listed(of_mean, 2)} for the mean, ", end="")
        print(f"{_listed(errors[0], 2)} for the first kind.")
        strong = found[..., 0][found[..., 2] > 0]
        print(f"Of {len(strong):,} strong grades, {(strong > 0.05).mean():.2%} are over 5% dear.\n")


def planned_fleet(name: str, failures: int, fleet: int) -> list[list[float]]:
    """For each ratio: whether the advice is over 10% dearer than the plan, and claims a saving."""
    truth = PLANNED[name]
    advice_at = analysed(truth.lives(failures, generator(name, failures, fleet), truth.plan))
    rows = []
    for ratio in RATIOS:
        advice = advice_at(ratio, truth.plan)
        dearer = truth.rate(advice.interval, ratio) / truth.rate(truth.plan, ratio) - 1
        rows.append([dearer > 0.1, dearer > 0 and (advice.saving_share or 0) >= 0.01])
    return rows


def followed_fleet(name: str, fleet: int) -> float:
    """The extra cost after so many rounds of adopting the advice, and logging more failures."""
    truth, rng = PLANNED[name], generator(name, "rounds", fleet)
    interval, log = truth.plan, list[Life]()
    for _ in range(ROUNDS):
        log += truth.lives(FAILURES_A_ROUND, rng, interval)
        advice = analysed(log)(5, interval if math.isfinite(interval) else None)
        interval = advice.rounded_interval or math.inf
    return truth.extra_cost(interval, 5)


def plans(each: Each) -> None:
    rows = []
    for name, truth in PLANNED.items():
        found = np.array([each(planned_fleet, name, n).mean(axis=0) for n in FAILURES])
        after = each(followed_fleet, name)
        rows.append(
            [
                *(name, *(_listed(found[:, at, 0], 1) for at in range(len(RATIOS)))),
                _listed(found[:, RATIOS.index(5), 1], 1),
                *(f"{e:.1%}" for e in (truth.extra_cost(truth.plan, 5), after.mean())),
            ]
        )
    dearer = [f"Over 10% dearer than the plan at ratio {ratio}, %" for ratio in RATIOS]
    others = ["A saving claimed that is a loss, %", "The plan's extra cost", "After five rounds"]
    print_table(["Plan in force", *dearer, *others], rows)


def borrowing_fleet(name: str, failures: int, fleet: int) -> list[float]:
    """The extra cost alone, and with lenders."""
    (own, theirs), rng = BORROWERS[name], generator(name, failures, fleet)
    log = own.lives(failures, rng)
    lenders = [sample_of(theirs.lives(LENT_FAILURES, rng)) for _ in range(LENDERS)]
    return [own.extra_cost(analysed(log, some)(5).interval, 5) for some in ((), lenders)]


def borrowing(each: Each) -> None:
    found = {
        name: [each(borrowing_fleet, name, n).mean(axis=0) for n in (5, 30)] for name in BORROWERS
    }
    like = [found.pop(name) for name in BORROWERS if name.startswith("like")]
    found = {
        "like them: the Weibull": like[0],
        "like them: mean of the nine": np.mean(like, 0),
    } | found
    print_table(
        ["The part", "5 failures: extra cost alone, and borrowing, %", "30 failures"],
        ([name, *(_listed(pair, 1) for pair in pairs)] for name, pairs in found.items()),
    )


def fleet_with_effect(name: str, failures: int, ratio: float, fleet: int) -> list[float]:
    """Whether any effect is reported, whether the true one is, and whether its range holds."""
    from reliability.numerics.effects import DEPOT, FITTED, POSITION, VEHICLE, find_effects

    log = KNOWN[name].lives(failures, generator(name, failures, "effects", fleet))
    vehicles, positions = np.divmod([each.place for each in log], POSITIONS)
    factors = {VEHICLE: vehicles, DEPOT: vehicles % DEPOTS, POSITION: positions}
    factors[FITTED] = np.array([each.fitted_at for each in log]).astype(np.int64)
    log = [e._replace(age=e.age * ratio) if e.place % POSITIONS == 1 else e for e in log]
    found = find_effects(sample_of(log), factors)
    true = [each for each in found if (each.factor, each.level) == (POSITION, 1)]
    return [bool(found), bool(true), any(each.lower <= ratio <= each.upper for each in true)]


def effects(each: Each) -> None:
    rows = []
    for failures in (30, 150, 600):
        false, true = (
            np.array([each(fleet_with_effect, name, failures, r).mean(axis=0) for name in KNOWN])
            for r in (1.0, SHORTER)
        )
        shares = false[:, 0].mean(), false[:, 0].max(), true[:, 1].mean()
        held = true[:, 2].sum() / true[:, 1].sum()
        rows.append([failures, *(f"{share:.1%}" for share in (*shares, held))])
    headings = [
        "No effect, and told of one",
        "The worst kind",
        "A real one found",
        "Its range held",
    ]
    print_table(["Failures", *headings], rows)


def _listed(shares: Any, places: int) -> str:
    return ", ".join(f"{100 * share:.{places}f}" for share in shares)


def _cells(by_failures: Any) -> list[str]:
    return [
        _listed(column, places) for column, places in zip(by_failures.T, (2, 0, 0), strict=True)
    ]


def main() -> None:
    parts = {part.__name__: part for part in (lives, tried, plans, borrowing, effects)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=200)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    asked = parser.parse_args()
    if unknown := set(asked.parts) - set(parts):
        parser.error(f"there is no part called {min(unknown)}")
    print(f"Where a cell has three figures, they are for {FAILURES} failures.\n")
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DJANGO_SETTINGS_MODULE="resurs.settings", RESURS_DATA_DIR=folder)
        with ProcessPoolExecutor(initializer=django.setup) as pool:

            def each(function: Callable[..., Any], *case: object) -> Any:
                found = pool.map(partial(function, *case), range(asked.fleets), chunksize=10)
                return np.array(list(found), dtype=float)

            for name in asked.parts or parts:
                parts[name](each)


if __name__ == "__main__":
    main()
