"""Choose the one model of a part that advice, limits, the schedule and the forecast all use."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from reliability.models import FEWEST_FAILURES, Analysis
from reliability.numerics.averaging import borrowing, maker_prior
from reliability.numerics.averaging.model import Knowledge, average_models
from reliability.numerics.averaging.pattern import pattern_of
from reliability.numerics.distributions import Distribution
from reliability.numerics.errors import NO_SPREAD
from reliability.numerics.goodness_of_fit import failure_count_test
from reliability.numerics.repairable import History, pooled
from reliability.text.cautions import caution

LEAST_AGREEMENT = 0.25  # for a lender to be named, and its failures to count as evidence
# A fleet has many components, so at 5% some would always be warned of by chance.
CONTRADICTION_LEVEL = 0.001


def model_lives(analysis: Analysis, family: str | None, known: Knowledge) -> None:
    """Call this after the fits. A family that the planner has set borrows nothing."""
    sample = analysis.sample
    if family:
        maker = known.maker
        if maker and (worth := _makers_worth(analysis, *maker_prior.count_test(maker, sample))):
            _take(analysis, maker_prior.fit_with_maker(sample, family, maker, worth))
    elif _can_average(analysis, known):
        _average(analysis, known)
    _trust_never_wears(analysis, known)


def model_repairs(analysis: Analysis, histories: Sequence[History], known: Knowledge) -> None:
    if known.maker:
        _failures, entries, ends = pooled(histories)
        tested = failure_count_test(known.maker, entries, ends, analysis.failures)
        if worth := _makers_worth(analysis, *tested):
            _take(analysis, maker_prior.process_with_maker(histories, known.maker, worth))
    _trust_never_wears(analysis, known)


def _can_average(analysis: Analysis, known: Knowledge) -> bool:
    sample = analysis.sample
    if known.maker and sample.failures < FEWEST_FAILURES:  # it stands until something tests it
        expected, _chance = maker_prior.count_test(known.maker, sample)
        return bool(maker_prior.evidence_in(expected, sample.failures) or known.lenders)
    if {"family": "weibull", "reason": NO_SPREAD} in analysis.not_fitted and not known.lenders:
        return False
    return analysis.failures + sum(each.failures for each in known.lenders) >= FEWEST_FAILURES


def _average(analysis: Analysis, known: Knowledge) -> None:
    sample = analysis.sample
    found = average_models(sample, replace(known, never_wears=False))
    lenders = [at for at, share in enumerate(found.agreement) if share >= LEAST_AGREEMENT]
    lent = sum(known.lenders[at].failures for at in lenders)
    if not known.maker and analysis.failures + lent < FEWEST_FAILURES:
        return
    oldest = max([analysis.oldest, *(float(known.lenders[at].ages.max()) for at in lenders)])
    pattern = pattern_of(found.with_hazards_times(known.replaced_share), oldest)
    if known.never_wears and pattern.wear_age is None:
        found = average_models(sample, known)
    analysis.model, analysis.plausible = found.law.as_dict(), found.draws
    analysis.details |= {"wears": pattern.wear_age is not None, "oldest_known": oldest}
    if known.lenders:
        analysis.details["agreement"] = found.agreement
    if analysis.failures + lent >= FEWEST_FAILURES:
        analysis.details["pattern"] = asdict(pattern)
    if known.maker and borrowing.need(analysis.failures):
        analysis.details["leans_on_maker"] = True


def _makers_worth(analysis: Analysis, expected: float, chance: float) -> float:
    """How many failures the maker's figures count as. None, if the log rules them out."""
    if not maker_prior.evidence_in(expected, analysis.failures) or chance < CONTRADICTION_LEVEL:
        return 0.0
    return maker_prior.WORTH * borrowing.need(analysis.failures)


def _take(analysis: Analysis, law: Distribution | None) -> None:
    if law:
        analysis.model, analysis.details["leans_on_maker"] = law.as_dict(), True


def _trust_never_wears(analysis: Analysis, known: Knowledge) -> None:
    """The planner's word holds unless the lives show wear."""
    if known.never_wears:
        analysis.details["never_wears"] = not analysis.wears_out
        analysis.cautions += caution("wears_anyway" if analysis.wears_out else "never_wears")
