"""The depot schedule, against an independent checker and exhaustive search."""

import itertools
import math
import os
from dataclasses import replace

import numpy as np
import pytest

from planning.numerics.scheduler import clocks, integer_programme, prices, search
from planning.numerics.scheduler.problem import Car, Case, Plan, Shop, Work, days_of
from planning.numerics.scheduler.solver import earliest_due_first, solve
from tests.planning import checker

NEVER = math.inf
AMPLE = 10**8  # steps; these cases end by proof, long before


def random_case(seed, cars, works, days, hours=10):
    random = np.random.default_rng(seed)

    def maybe(chance, value):
        return value if random.random() < chance else None

    def shop():
        bays = random.choice([0, 1, 1, 2, 3], days)
        return Shop(bays.tolist(), (hours * random.uniform(0.5, 1.5, days) * (bays > 0)).tolist())

    def work():
        due, length = random.integers(-2, days), int(random.choice([1, 1, 1, 2, 3]))
        costs = random.uniform(0.5, 20) * abs(np.arange(days) - due) ** 1.5
        costs[random.random(days) < 0.1] = NEVER
        return Work(
            int(random.integers(cars)),
            float(random.uniform(0, 8) * length),
            length,
            costs.tolist(),
            last_day=maybe(0.3, int(random.integers(-1, days + 1))),
            pinned=maybe(0.1, int(random.integers(days))),
            optional=maybe(0.2, random.uniform(0, 150)),
        )

    return Case(
        [shop(), shop()],
        [Car(*random.integers(2, size=2).tolist(), random.uniform(0, 100)) for _ in range(cars)],
        [work() for _ in range(works)],
        [maybe(0.7, random.choice([0, 1, 1, 2, 3], days).tolist()) for _ in range(2)],
    )


def exhaustive(case):
    plans = itertools.product(*(checker.choices(case, work) for work in case.works))
    return min(checker.merit(case, plan) for plan in plans if not checker.overfull(case, plan))


def one_shop(works, bays=(1, 1, 1), hours=8, spare=None):
    cars = [Car(0, 0, 100)] * (1 + max(work.car for work in works))
    return Case([Shop(bays, [hours] * len(bays))], cars, works, [spare])


def solved(case):
    plan = solve(case, gap=0, steps=AMPLE)
    assert checker.broken(case, plan) == []
    assert (plan.gap, plan.timed_out) == (0, False)
    return plan


@pytest.fixture
def without_highs(monkeypatch):
    """Take the way of a large case."""
    monkeypatch.setattr(search, "SMALL", -1)
    monkeypatch.setattr(search, "LARGE", -1)


@pytest.mark.parametrize("seed", range(40))
def test_small_cases_match_exhaustive_search(seed):
    case = random_case(seed, cars=3, works=6, days=5)
    (counts, cost), best = checker.merit(case, solved(case).starts), exhaustive(case)
    assert (counts, cost) == (best[0], pytest.approx(best[1]))


@pytest.mark.parametrize("seed", range(10))
def test_random_plans_break_no_constraint(seed):
    case = random_case(seed, cars=8, works=20, days=10, hours=(7, 25)[seed % 2])
    plan, baseline = solved(case), earliest_due_first(case)
    assert checker.broken(case, baseline) == []
    counts, cost = checker.merit(case, baseline.starts)
    assert checker.merit(case, plan.starts) <= (counts, cost + 1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_the_search_for_large_cases_is_sound_and_its_bound_true(seed, request, monkeypatch):
    case = random_case(seed, cars=(2, 6)[seed % 2], works=16, days=9, hours=(9, 25)[seed // 2 % 2])
    best = checker.merit(case, solved(case).starts)
    request.getfixturevalue("without_highs")
    monkeypatch.setattr(prices, "STEPS", 10)
    plan = solve(case, gap=0, steps=700)
    assert checker.broken(case, plan) == []
    counts, cost = checker.merit(case, earliest_due_first(case).starts)
    found = checker.merit(case, plan.starts)
    assert found <= (counts, cost + 1e-6)
    if found[0] == best[0]:
        assert plan.bound == 0 or plan.bound + plan.waiting <= best[1] + 1e-4
    else:
        assert (plan.gap, plan.timed_out) == (None, True)


def test_the_search_for_large_cases_improves_on_the_baseline(without_highs):
    case = random_case(1, cars=12, works=40, days=28, hours=25)
    plan = solve(case, steps=3000)
    assert checker.broken(case, plan) == []
    assert plan.cost < 0.95 * earliest_due_first(case).cost


def test_a_budget_of_steps_stops_highs_too_and_never_reads_the_time(monkeypatch):
    real, limits = integer_programme.milp, []

    def watched(*arguments, options, **others):
        limits.append(dict(options))  # SciPy takes them out of the dictionary
        return real(*arguments, options=options, **others)

    monkeypatch.setattr(integer_programme, "milp", watched)
    monkeypatch.setattr(clocks, "time", None)
    case = random_case(2, cars=12, works=40, days=14, hours=12)
    plan = solve(case, gap=0, steps=12)
    assert plan.timed_out
    assert checker.broken(case, plan) == []
    assert plan == solve(case, gap=0, steps=12)
    assert limits
    assert all(each["node_limit"] <= 12 and "time_limit" not in each for each in limits)


def test_with_no_time_the_plan_is_the_baseline():
    case = random_case(3, cars=40, works=150, days=28)
    plan = solve(case, 0)
    assert checker.broken(case, plan) == []
    assert plan.starts == earliest_due_first(case).starts
    assert plan.left_out
    assert (plan.gap, plan.timed_out) == (None, True)


def in_currency(case, rate):
    works = [
        replace(w, costs=[rate * c for c in w.costs], optional=w.optional and rate * w.optional)
        for w in case.works
    ]
    cars = [replace(car, withdrawal=rate * car.withdrawal) for car in case.cars]
    return replace(case, cars=cars, works=works)


@pytest.mark.parametrize("large", [False, True])
def test_the_currency_has_no_say(large, request):
    if large:
        request.getfixturevalue("without_highs")
    case = random_case(5, cars=8, works=20, days=10)
    steps = 1000 if large else AMPLE
    plans = [solve(in_currency(case, rate), steps=steps) for rate in (1, 1e-9, 3e11)]
    assert plans[0].starts == plans[1].starts == plans[2].starts
    assert plans[2].bound == pytest.approx(3e11 * plans[0].bound)


def test_works_join_to_save_a_withdrawal_and_share_a_bay():
    plan = solved(one_shop([Work(0, 2, 1, [0, 10, 50]), Work(0, 2, 1, [50, 10, 0])]))
    assert (plan.starts, plan.cost) == ([1, 1], 120)


def test_long_work_skips_closed_days_and_may_outlast_the_horizon():
    case = one_shop([Work(0, 24, 3, [0] * 4)], bays=(1, 0, 1, 1))
    assert days_of(case, case.works[0], 0) == [0, 2, 3]
    assert days_of(case, 0, 3) == [3, 4, 5]


def test_the_earlier_legal_limit_wins_even_against_more_and_cheaper_work():
    works = [
        Work(0, 16, 2, [900, 0], last_day=0),
        Work(1, 8, 1, [0, 0], last_day=1),
        Work(2, 8, 1, [0, 0], last_day=1),
        Work(3, 8, 1, [0, 0]),
    ]
    assert solved(one_shop(works, bays=(1, 1))).starts == [0, None, None, None]


def test_urgent_work_is_not_left_out_for_being_dear():
    works = [Work(0, 8, 1, [0, 0, 1]), Work(1, 8, 1, [500, 1000, 2000])]
    plan = solved(one_shop(works, bays=(0, 1, 0)))
    assert (plan.starts, plan.cost, plan.waiting) == ([None, 1], 1100, 1)


def test_optional_work_is_done_only_where_it_pays():
    works = [Work(car, 1, 1, [5] * 3, optional=50) for car in (0, 1)] + [Work(0, 1, 1, [0, 9, 9])]
    plan = solved(one_shop(works))
    assert (plan.starts, plan.cost, plan.left_out) == ([0, None, 0], 155, {})


def test_pins_hold_on_closed_and_overfull_days_but_not_past_a_legal_limit():
    free = [0, 1, 2]
    works = [
        Work(0, 30, 1, free, pinned=0),
        Work(1, 30, 1, free, pinned=0),
        Work(2, 1, 1, [0, NEVER, 0], pinned=1),
        Work(3, 1, 1, free),
        Work(4, 1, 1, free, last_day=1, pinned=2),
    ]
    plan = solved(one_shop(works, bays=(1, 0, 1)))
    assert (plan.starts, plan.left_out) == ([0, 0, 1, 2, None], {4: "no_day"})


@pytest.mark.parametrize(
    ("reason", "work", "limits"),
    [
        ("no_day", Work(1, 1, 1, [NEVER]), {}),
        ("no_day", Work(1, 1, 1, [0], last_day=-1), {}),
        ("too_long", Work(1, 9, 1, [0]), {}),
        ("hours", Work(1, 5, 1, [0]), {}),
        ("bays", Work(1, 1, 1, [0]), {"bays": [1]}),
        ("required", Work(1, 1, 1, [0]), {"spare": [1]}),
    ],
)
@pytest.mark.parametrize("claim", [{"last_day": 0}, {"pinned": 0}])
def test_says_why_work_is_left_out(reason, work, limits, claim):
    case = one_shop([Work(0, 4, 1, [0], **claim), work], **{"bays": [2], **limits})
    assert solved(case).left_out == {1: reason}


def test_empty_cases():
    assert solved(Case([], [], [], [])).cost == 0
    assert solved(one_shop([Work(0, 1, 1, [])], bays=())).left_out == {0: "no_day"}


@pytest.mark.parametrize(
    "change",
    [{"costs": [0]}, {"costs": [0, math.nan, 0]}, {"days": 0}, {"hours": -1}, {"pinned": 3}],
)
def test_a_malformed_work_is_named(change):
    with pytest.raises(ValueError, match=f"work 0: {next(iter(change))}"):
        solve(one_shop([replace(Work(0, 1, 1, [0, 0, 0]), **change)]), 1)


def test_what_highs_prints_goes_nowhere(monkeypatch, capfd):
    real, calls = integer_programme.milp, []

    def noisy(*arguments, **options):
        calls.append(os.write(1, b"debugging\n"))
        return real(*arguments, **options)

    monkeypatch.setattr(integer_programme, "milp", noisy)
    solved(random_case(0, cars=3, works=6, days=5))
    os.write(1, b"restored")
    assert calls
    assert capfd.readouterr() == ("restored", "")


@pytest.mark.parametrize(
    ("fault", "starts", "limits"),
    [
        ("bays", [0, 0], {"hours": 10}),
        ("hours", [0, 0], {"bays": (2, 2, 2)}),
        ("required", [0, 0], {"bays": (2, 2, 2), "hours": 10, "spare": [1, 1, 1]}),
        ("may not start", [2, 0], {}),
        ("may not start", [0, 1], {"bays": (1, 0, 1)}),
        ("cost", [0, 2], {}),
        ("left_out", [0, None], {}),
    ],
)
def test_the_checker_notices(fault, starts, limits):
    case = one_shop([Work(0, 5, 1, [0, 0, 0], last_day=1), Work(1, 5, 1, [0, 0, 7])], **limits)
    faults = checker.broken(case, Plan(starts, 200, None, None, False, {}))
    assert any(fault in each for each in faults)
