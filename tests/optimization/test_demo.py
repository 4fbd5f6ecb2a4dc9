from datetime import date

from fleet.demo import truth
from fleet.demo.loading import load_demo
from optimization.models import Advice
from optimization.numerics.decisions import Overhaul, Replacement
from reliability.models import Finding
from reliability.numerics.distributions import Weibull
from resurs import jobs


def test_the_demos_advice_lands_near_that_from_its_true_parameters(db):
    load_demo(date(2025, 6, 30))
    jobs.finish_all()
    found = {advice.analysis.component.name: advice for advice in Advice.objects.all()}
    verdicts = {name: advice.verdict for name, advice in found.items()}
    assert verdicts.pop("control electronics") == "no_wear_evidence"
    assert verdicts.pop("passenger display") == "does_not_pay"
    assert verdicts.pop("traction motor") == "too_few_failures"
    assert verdicts.pop("main generator") == "no_failures"
    assert verdicts["air conditioning"] == "overhaul"
    assert set(verdicts.values()) == {"replace", "overhaul"}

    for series in truth.FLEET:
        for part in (part for part in series.parts if part.name in verdicts):
            law, interval = Weibull(part.shape, part.scale), found[part.name].interval
            costs = (
                part.cost_failure + series.withdrawal_cost_failure,
                part.cost_planned + series.withdrawal_cost_planned,
            )
            decision = Overhaul(*costs, ()) if part.repaired else Replacement(*costs)
            best = decision.best(law)
            assert 0.75 < interval / best.interval < 1.25, part.name
            assert decision.rate(law, interval) < 1.03 * best.cost_rate, part.name
    assert [finding.reason for finding in Finding.objects.all()] == ["unconfirmed"]
