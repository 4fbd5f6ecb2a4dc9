"""What any log can tell, even one of only vehicles and dates. The overview shows this."""

from collections.abc import Sequence
from dataclasses import dataclass

from reliability.indicators import pareto
from reliability.indicators.ranking import Ranking, Standing, dearest_first, rank_type, worst_first
from reliability.indicators.repeats import MONTH, WEEK, Repeats, count_repeats
from reliability.indicators.scope import Period, Subjects
from reliability.indicators.trend import Trend, trend_of
from reliability.indicators.whole_log import ALL_TIME, logged_period, whole_logs

MOST_SHOWN = 5
NOTABLY = 1.15  # times the others' rate or cost


@dataclass(frozen=True)
class Summary:
    period: Period
    failures: int  # all that are logged
    left_out: int  # of those: on a doubtful number, or outside the time observed
    trend: Trend
    rankings: list[Ranking]
    repeats: tuple[Repeats, Repeats]  # within a week, and within a month
    components: list[pareto.Share]  # the greatest
    causes: list[pareto.Share]

    @property
    def standings(self) -> list[Standing]:
        return [standing for each in self.rankings for standing in each.standings]

    @property
    def has_components(self) -> bool:
        return any(each.name for each in self.components)

    @property
    def has_causes(self) -> bool:
        return any(each.name for each in self.causes)

    @property
    def has_costs(self) -> bool:
        return any(each.cost for each in self.components)

    @property
    def telling_repeats(self) -> Repeats:
        """Those within a month, unless only those within a week exceed chance."""
        week, month = self.repeats
        return week if week.exceeds_chance and not month.exceeds_chance else month

    @property
    def worst(self) -> list[Standing]:
        return worst_of(self.rankings)

    @property
    def dearest(self) -> list[Standing]:
        return dearest_of(self.rankings)


def summary() -> Summary | None:
    """Sum up the whole fleet's log, or return None if no failure was observed.

    Raises `NotPackedYet` while a large log waits for its analysis.
    """
    return summarise(whole_logs(at_once=True))


def summarise(subjects: Sequence[Subjects]) -> Summary | None:
    failures = sum(len(each.failed) for each in subjects)
    observed = sum(len(each.undoubted.failures(ALL_TIME).rows) for each in subjects)
    if not observed or not (period := logged_period(subjects)):
        return None
    return Summary(
        period=period,
        failures=failures,
        left_out=failures - observed,
        trend=trend_of(subjects, period),
        rankings=[rank_type(each, ALL_TIME) for each in subjects],
        repeats=(count_repeats(subjects, ALL_TIME, WEEK), count_repeats(subjects, ALL_TIME, MONTH)),
        components=_greatest(pareto.by_component(subjects, ALL_TIME)),
        causes=_greatest(pareto.by_cause(subjects, ALL_TIME)),
    )


def worst_of(rankings: Sequence[Ranking]) -> list[Standing]:
    """The vehicles in the fleet that stand out, and the worse ones of types that are unlike."""
    found = (
        each
        for ranking in rankings
        for each in ranking.standings
        if each.fails_more or (ranking.rates_differ and (each.ratio or 0) >= NOTABLY)
    )
    return sorted((each for each in found if each.in_fleet), key=worst_first)[:MOST_SHOWN]


def dearest_of(rankings: Sequence[Ranking]) -> list[Standing]:
    found = (
        each
        for ranking in rankings
        for each in ranking.standings
        if each.costs_more or (ranking.costs_differ and (each.cost_ratio or 0) >= NOTABLY)
    )
    return sorted((each for each in found if each.in_fleet), key=dearest_first)[:MOST_SHOWN]


def _greatest(shares: list[pareto.Share]) -> list[pareto.Share]:
    """The failures that name none come last."""
    named = [each for each in shares if each.name]
    return named[:MOST_SHOWN] + [each for each in shares if not each.name]
