"""Rank a vehicle type's strategies, and make its components' advice follow the best one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fleet.models import VehicleType
from optimization.advice import component as advising
from optimization.advice import steps
from optimization.advice.comparison import best_cycle, compare_strategies, describe_vehicle
from optimization.advice.grading import grade
from optimization.models import Advice, Exclusion, Status, StrategyRanking, Verdict
from optimization.numerics.decisions import FEWEST_LAWS, Together
from optimization.numerics.groups import Group
from optimization.numerics.parts import Part, Withdrawal
from optimization.numerics.replacement import LEAST_WORTHWHILE_SAVING
from optimization.numerics.strategies import STRATEGIES, Sharing, Strategy, Vehicle
from reliability.numerics.age_exploration import is_past
from reliability.numerics.errors import InvalidInput

AT_LIMIT = 1 - 1e-6
DRAWS = 2 * FEWEST_LAWS  # each is a whole optimisation, so fewer than for a part alone


def rank_strategies(
    vehicle_type: VehicleType, all_advice: Sequence[Advice], yearly_use: float | None
) -> StrategyRanking:
    excluded = {advice.analysis.component.pk: _exclusion(advice) for advice in all_advice}
    members = [each for each in all_advice if not excluded[each.analysis.component.pk]]
    ranking = StrategyRanking(
        type=vehicle_type,
        yearly_use=yearly_use,
        members=[each.analysis.component.pk for each in members],
        excluded=[[pk, reason] for pk, reason in excluded.items() if reason],
    )
    if not members:
        return ranking
    withdrawal = withdrawal_of(vehicle_type)
    vehicle = Vehicle(tuple(part_of(advice, withdrawal) for advice in members), withdrawal)
    ranking.vehicle = describe_vehicle(vehicle)
    ranking.comparison = compare_strategies(vehicle, LEAST_WORTHWHILE_SAVING)
    ranking.cycle = best_cycle(vehicle)

    strategy, intervals = STRATEGIES[ranking.best["id"]], ranking.best["intervals"]
    shares = [members] if strategy.sharing == Sharing.VEHICLE else [[each] for each in members]
    for (group, _times), interval, sharing in zip(
        vehicle.groups(strategy), intervals, shares, strict=True
    ):
        if _differs_from_alone(strategy, group, interval, sharing[0]):
            _follow(strategy, group, interval, sharing)
    return ranking


def withdrawal_of(vehicle_type: VehicleType) -> Withdrawal:
    costs = vehicle_type.withdrawal_cost_failure, vehicle_type.withdrawal_cost_planned
    return Withdrawal(*map(float, costs))


def part_of(advice: Advice, withdrawal: Withdrawal) -> Part:
    """Build a `Part` from advice that has a lifetime distribution and both costs."""
    analysis = advice.analysis
    component, law = analysis.component, analysis.law
    if law is None:
        raise ValueError(f"{component} has no lifetime model")
    return Part(
        name=component.name,
        distribution=analysis.nearest_family or law,
        model=law if analysis.model else None,
        cost_failure=max(0.0, round((advice.cost_failure or 0) - withdrawal.failure, 6)),
        cost_planned=max(0.0, round((advice.cost_planned or 0) - withdrawal.planned, 6)),
        count=component.count,
        current_interval=advice.current_interval,
        longest_seen=advice.longest_seen if advice.longest_step else None,
        longest_step=advice.longest_step,
        **component.limits,
    )


def _exclusion(advice: Advice) -> str:
    analysis = advice.analysis
    scope = analysis.basis.get("scope", {})
    if advice.status != Status.OK:
        return Exclusion.NO_ADVICE
    if analysis.repaired or analysis.is_mixed:
        return Exclusion.REPAIRED if analysis.repaired else Exclusion.MIXED
    if not advising.is_known_to_wear(analysis) or analysis.details.get("never_wears"):
        return Exclusion.NO_WEAR
    if advice.cost_rate is None:
        return Exclusion.NO_ADVICE
    if analysis.is_discredited:
        return Exclusion.DOUBTED
    return Exclusion.NARROWED if scope.get("depot") or scope.get("cause") else ""


def _differs_from_alone(
    strategy: Strategy, group: Group, interval: float | None, alone: Advice
) -> bool:
    has_company = sum(part.count for part in group.parts) > 1
    if has_company and strategy.is_joint:
        return True
    if interval is None:
        return alone.interval is not None
    return has_company or strategy.policy == "block"


def _follow(
    strategy: Strategy, group: Group, interval: float | None, members: Sequence[Advice]
) -> None:
    """The group's cost is shared out as today's is, so that its members all save the same share."""
    decision = Together(group.limit, LEAST_WORTHWHILE_SAVING)
    today = decision.today(group, None)
    takes_step = any(is_past(advice.longest_seen, interval) for advice in members)
    ratio, vouched = (
        decision.rate(group, each) / today if today else 1.0
        for each in (interval, group.vouched(interval) if takes_step else interval)
    )
    certainty = decision.certainty(_plausible(group, members), interval, None)
    bound = (e.name for e in group.parts if interval and e.limit and interval >= AT_LIMIT * e.limit)
    limited_by = next(bound, "")
    for advice in members:
        advice.shares_saving, advice.limited_by = len(members) > 1, limited_by
        advice.verdict, advice.strategy, advice.interval = Verdict.GROUPED, strategy.id, interval
        advice.policy = strategy.policy if interval else "run_to_failure"
        advice.rounded_interval = interval and decision.rounded(group, interval)
        advice.near_best = list(decision.near_best(group, interval)) if interval else None
        advice.limit_price = None  # the vehicle's page prices the limits of a group
        own = advice.current_cost_rate or 0.0
        advice.step, advice.cost_rate = is_past(advice.longest_seen, interval), own * ratio
        advice.vouched_cost_rate = own * vouched if takes_step else None
        if not any(map(steps.has_untyped_plan, members)):
            advice.saving_share = 1 - vouched
            advice.saving_per_year = advice.per_year(own * (1 - vouched))
        else:
            advice.saving_share = advice.saving_per_year = None
        advice.cautions = [each for each in advice.cautions if each["code"] not in advising.REACH]
        advising.set_certainty(advice, certainty, own / today if today else 0.0)
        advice.grade = grade(advice)


def _plausible(group: Group, members: Sequence[Advice]) -> Iterator[Group]:
    """The group under each draw of its parts' distributions. A supplied one stays as it is."""
    draws = [() if each.analysis.supplied else each.analysis.plausible for each in members]
    measured = [len(each.analysis.plausible) for each in members if not each.analysis.supplied]
    for number in range(min(DRAWS, *measured) if measured else 0):
        try:
            # All parts' draws come in one order, so each part starts elsewhere in its own.
            parts = tuple(
                replace(
                    part,
                    model=laws[(number + 53 * at) % len(laws)] if laws else part.model,
                    longest_step=None,
                    longest_interval=part.limit,
                    least_reliability=None,
                )
                for at, (part, laws) in enumerate(zip(group.parts, draws, strict=True))
            )
        except InvalidInput:  # too extreme to describe a life
            continue
        yield replace(group, parts=parts)
