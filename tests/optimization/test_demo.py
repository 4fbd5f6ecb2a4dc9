from datetime import date

import numpy as np
import pytest
from pytest import approx

from fleet.demo import truth, vans
from fleet.demo.loading import load_demo
from optimization.models import Advice, Retirement, StrategyRanking
from optimization.numerics.decisions import Overhaul, Replacement
from optimization.numerics.parts import Part, Withdrawal
from optimization.numerics.retirement import Ownership
from optimization.numerics.strategies import STRATEGIES, Vehicle, cheapest
from reliability.models import Finding
from reliability.numerics.distributions import Exponential, Weibull
from reliability.numerics.imperfect_repair import until_replaced
from reliability.numerics.tabulated import Tabulated, in_series, mixture
from resurs import jobs

UNPLANNED = {
    "passenger display": "does_not_pay",
    "traction motor": "too_few_failures",
    "main generator": "no_failures",
}


STEPS = "air compressor", "control electronics"  # their plans hide the older parts
GRID = Tabulated(1.0, 0.02, np.array(1.0), np.zeros(800))


def true_part(part):
    law = Weibull(part.shape, part.scale)
    if part.bad_fittings:
        laws = (Tabulated.like(GRID, each) for each in (law, Weibull(*truth.EARLY_LIFE)))
        law = mixture(*laws, part.bad_fittings)
    if part.accidents:
        law = in_series([Tabulated.like(GRID, e) for e in (law, Exponential(part.accidents))])
    return Part(part.name, law, part.cost_failure, part.cost_planned, part.count)


def check_overhaul(part, withdrawal, advice):
    decision = Overhaul(*withdrawal.added_to(part))
    best = decision.best(part.life)
    assert advice.verdict == "overhaul"
    assert 0.75 < advice.interval / best.interval < 1.25
    assert decision.rate(part.life, advice.interval) < 1.03 * best.cost_rate


def check_mixed(part, withdrawal, advice):
    repairs = part.repaired_share / (1 - part.repaired_share)  # for each replacement
    failure = part.cost_failure + repairs * part.cost_repair + (1 + repairs) * withdrawal.failure
    decision = Replacement(failure, part.cost_planned + withdrawal.planned)
    life = until_replaced(Weibull(part.shape, part.scale), 1 - part.repaired_share)
    assert (advice.verdict, advice.analysis.is_mixed) == ("replace", True)
    assert decision.regret(life, advice.interval) < 0.03


def check_strategy(vehicle, advised, found):
    """Each component's advice, priced under its true life. The tram's two best strategies tie."""
    best = vehicle.optimised(STRATEGIES[advised["id"]])
    assert best.cost_rate < 1.005 * cheapest(vehicle.compare()).cost_rate
    groups = vehicle.groups(STRATEGIES[best.id])
    for part, (group, _times), interval in zip(vehicle.parts, groups, best.intervals, strict=True):
        advice = found[part.name]
        shares = sum(each.count for each in group.parts) > 1
        assert advice.verdict == ("grouped" if shares else UNPLANNED.get(part.name, "replace"))
        assert advice.strategy == (best.id if shares else "")
        if part.name in STEPS:
            assert group.rate(advice.interval) < group.rate(advice.current_interval)
            continue
        assert group.rate(advice.interval) < 1.03 * group.rate(interval), part.name
        if part.name not in UNPLANNED:
            assert 0.75 < advice.interval / interval < 1.25, part.name


def check_vans(result):
    invoices = vans.INVOICES_WHEN_NEW + vans.MORE_EACH_YEAR * (np.arange(30) + 0.5)
    costs = invoices * (vans.INVOICE + vans.HOURS * float(vans.TYPE["downtime_cost"]))
    true = Ownership(**result.life["ownership"]).life(costs)
    soonest, latest = result.life["best_age_range"]
    assert soonest <= true.best_age <= latest
    assert true.annual_costs[result.life["best_age"] - 1] < 1.02 * true.annual_cost


@pytest.mark.slow
def test_the_demos_advice_lands_near_that_from_its_true_parameters(db):
    load_demo(date(2025, 6, 30))
    jobs.finish_all()
    found = {advice.analysis.component.name: advice for advice in Advice.objects.all()}
    assert {name: found[name].verdict for name in UNPLANNED} == UNPLANNED
    assert found["brake pads"].verdict == found["injector"].verdict == "grouped"
    assert {name for name, advice in found.items() if advice.step} == set(STEPS)
    assert found["water pump"].analysis.details["pattern"]["early_share"] == approx(0.1, abs=0.04)
    causes = found["alternator"].analysis.details["causes"]
    assert {each["cause"]: each["wears"] for each in causes} == {"WEAR": True, "DIRT": False}

    for series in truth.FLEET:
        withdrawal = Withdrawal(series.withdrawal_cost_failure, series.withdrawal_cost_planned)
        for part in (part for part in series.parts if part.repaired):
            check_overhaul(true_part(part), withdrawal, found[part.name])
        for part in (part for part in series.parts if part.repaired_share):
            check_mixed(part, withdrawal, found[part.name])
        fitted = [
            true_part(part)
            for part in series.parts
            if not part.repaired and UNPLANNED.get(part.name) in (None, "does_not_pay")
            if part.shape > 1 and not part.repaired_share
        ]
        ranking = StrategyRanking.objects.get(type__name=series.name)
        assert len(ranking.members) == len(fitted)
        check_strategy(Vehicle(tuple(fitted), withdrawal), ranking.best, found)
    check_vans(Retirement.objects.get(type__name=vans.TYPE["name"]))
    # The slipped digit, and the reports that wait for a code.
    assert set(Finding.objects.values_list("reason", "event__component__name")) == {
        ("uncoded", None),
        ("unconfirmed", None),
    }
