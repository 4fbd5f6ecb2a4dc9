"""The monthly report's sentences, and its figures as people read them."""

from collections.abc import Iterator
from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fleet.models import Unit
from optimization.views.overview import totals
from planning.reporting.figures import FAILURES, Figure, Name, Omission
from planning.reporting.report import MonthlyReport
from resurs import formats

MOST_NAMED = 3


def month_name(day: date) -> str:
    return date_format(day, "F Y")


def label(name: str, unit: str | None) -> str:
    if name == FAILURES:
        return _("Failures")
    if name == Name.COST_PER_USE and unit:
        per = _("vehicle and day") if unit == Unit.DAYS else Unit(unit).label
        return _("Cost per %s") % per
    if name == Name.USE_BETWEEN_FAILURES and unit:
        names: dict[str, str] = {
            Unit.H: _("Operating hours between failures"),
            Unit.DAYS: _("Days between a vehicle's failures"),
        }
        return names.get(unit) or _("Distance between failures (%s)") % Unit(unit).label
    return str(Name(name).label)


def amount(figure: Figure, value: float | None, currency: str) -> str:
    """Three digits, or more where those would hide which side of its target the value is on."""
    for more in range(4):
        shown = _amount(figure, value, currency, more)
        if figure.value in (None, figure.target) or value not in (figure.value, figure.target):
            break
        if len({_amount(figure, e, currency, more) for e in (figure.value, figure.target)}) > 1:
            break
    return shown


def _amount(figure: Figure, value: float | None, currency: str, more: int) -> str:
    if figure.name == FAILURES:
        return formats.number(
            value if value is None or value < 10 else round(value),
            None if value == figure.value else 3,
        )
    if not figure.unit:
        return formats.percent(value, more + 2 * (figure.name == Name.AVAILABILITY))
    unit = currency if figure.name == Name.COST_PER_USE else Unit(figure.unit).label
    return formats.with_unit(formats.number(value, 3 + more), unit)


def summary(report: MonthlyReport, currency: str) -> list[str]:
    """The short paragraphs with which the report opens."""
    month, now = report.month, report.month.indicators
    values = {"month": month_name(month.period.first), "count": formats.number(month.failures)}
    if not now.vehicles:
        return [_("The log does not cover %(month)s, so there is no report on it.") % values]
    text = ngettext(
        "In %(month)s, a fleet of %(vehicles)s had %(count)s failure.",
        "In %(month)s, a fleet of %(vehicles)s had %(count)s failures.",
        month.failures,
    )
    is_only_unit = len(now.by_unit) == 1
    paragraphs = [
        [text % (values | {"vehicles": formats.number(now.vehicles)}), *_coverage(report)],
        *(_change(each, is_only_unit) for each in report.figures),
        _targets(report.figures),
        _vehicles(report),
        [savings(report, currency)] if report.savings else [],
    ]
    return list(filter(None, map(" ".join, paragraphs)))


def _coverage(report: MonthlyReport) -> Iterator[str]:
    if count := report.month.doubted:
        yield ngettext(
            "Another %s is logged with a doubtful vehicle number or date, and is in no rate.",
            "Another %s are logged with a doubtful vehicle number or date, and are in no rate.",
            count,
        ) % formats.number(count)
    if report.month.is_idle:
        yield _("That is so few that the fleet is taken to have been out of service.")
    alike: dict[tuple[date | None, date | None], list[str]] = {}
    for each in report.month.shortfalls:
        alike.setdefault((each.logged_from, each.logged_to), []).append(each.vehicle_type)
    for (first, last), types in alike.items():
        if not first:
            text = _("Nothing is logged for %(types)s, so the figures leave that out.")
        elif len(types) == len(report.measured.type_ids):
            text = _("This is a part month: the log covers only %(first)s to %(last)s.")
        else:
            text = _("This is a part month for %(types)s, logged from %(first)s to %(last)s.")
        yield text % {"first": first, "last": last, "types": ", ".join(types)}
    if report.month.is_part and not any(first for first, _last in alike):
        yield _("This is a part month, since it is not over yet.")


def _change(figure: Figure, is_only_unit: bool) -> Iterator[str]:
    if figure.name != Name.USE_BETWEEN_FAILURES or figure.value is None:
        return
    text = _("There was a failure every %(value)s.")
    if figure.unit == Unit.DAYS:
        text = _("On average, a vehicle failed every %(value)s.")
    if not is_only_unit:
        text = _("On average, a vehicle that is counted in %(unit)s failed every %(value)s.")
    changes = {
        "better": _("That is better than the usual %(usual)s, by more than chance."),
        "worse": _("That is worse than the usual %(usual)s, by more than chance."),
        "within_chance": _("That is within chance of the usual %(usual)s."),
    }
    values = {"value": amount(figure, figure.value, ""), "usual": amount(figure, figure.usual, "")}
    yield text % (values | {"unit": Unit(figure.unit or "").label})
    if figure.change and figure.usual:
        yield changes[figure.change] % values
    elif "unread" in figure.doubts:
        yield _("That is an estimate, since odometer readings are missing.")
    if "few" in figure.doubts:
        yield _("So few failures say little about a trend.")


def _targets(figures: list[Figure]) -> Iterator[str]:
    judged = [each for each in figures if each.verdict]
    missed = [
        ", ".join(filter(None, [label(each.name, each.unit), qualifier(each)]))
        for each in judged
        if each.verdict == "missed"
    ]
    if judged:
        text = _("Targets met: %(met)d of %(all)d.")
        yield text % {"met": len(judged) - len(missed), "all": len(judged)}
    if missed:
        yield _("Missed: %s.") % "; ".join(missed)


def _vehicles(report: MonthlyReport) -> Iterator[str]:
    if named := [each.vehicle for each in report.measured.worst if each.fails_more]:
        yield ngettext(
            "Over twelve months, vehicle %s has failed more often than chance explains.",
            "Over twelve months, several vehicles have failed more often than chance explains, "
            "led by %s.",
            len(named),
        ) % ", ".join(named[:MOST_NAMED])


def savings(report: MonthlyReport, currency: str) -> str:
    found, count = totals(report.savings), len(report.savings)
    money = {k: formats.with_unit(formats.number(v, 2), currency) for k, v in found.items()}
    if not count:
        return _("No change of interval is advised, which may be because the log cannot tell yet.")
    if found["saving"] <= 0:
        text = ngettext("%d interval is worth changing.", "%d intervals are worth changing.", count)
        return text % count
    text = ngettext(
        "Changing %(count)d interval would save about %(saving)s a year.",
        "Changing %(count)d intervals would save about %(saving)s a year.",
        count,
    )
    if found["doubtful"]:
        text += " " + _("Of that, %(doubtful)s rests on weak evidence or an assumed life.")
    if report.scope.depot:
        text += " " + _("That is for these vehicle types in all depots.")
    return text % {"count": count, **money}


def qualifier(figure: Figure) -> str:
    """What qualifies a verdict, if anything does."""
    if figure.verdict and not figure.trend[-1].is_whole:
        return _("on incomplete figures")
    return _("perhaps by chance") if figure.verdict_by_chance else ""


def notes(figure: Figure, report: MonthlyReport) -> list[str]:
    """What the month's value rests on, and then each doubt about it."""
    doubts = {
        "unread": _("Odometer readings are missing for much of the month, so this may change."),
        "unpriced": _("Some events give no cost, so the true figure is higher."),
        "untimed": _("Some events give no downtime. Usual repair times stand in for failures'."),
        "log_start": _("Not all repeats can be known yet, since the weeks before are not logged."),
        "few": _("That is too few to go by."),
    }
    if figure.name == Name.AVAILABILITY and figure.value is None:
        return [_("Unknown, because some failures give no downtime.")]
    if figure.name == Name.COST_PER_USE and figure.value is None and "unpriced" in figure.doubts:
        return [_("Unknown, because the month's events give no cost.")]
    rates = (each for each in report.month.indicators.by_unit if each.unit == figure.unit)
    if share := sum(each.estimated_share for each in rates):
        doubts["unread"] = _(
            "Odometer readings are missing, so %s of the use is estimated from each vehicle's pace."
        ) % formats.percent(share)
    named = [code for code in reversed(doubts) if code in figure.doubts]
    named = [code for code in named if code != "few" or figure.value is not None]
    basis, *more = _basis(figure, report)
    return list(filter(None, [basis, *(doubts[code] for code in named), *more]))


def _basis(figure: Figure, report: MonthlyReport) -> list[str]:
    now = figure.trend[-1]
    values = {"amount": formats.number(now.amount), "out_of": formats.number(now.out_of)}
    if figure.name == FAILURES and (idle := sum("idle" in e.doubts for e in figure.trend[:-1])):
        text = ngettext(
            "Usual leaves out %d month in which the fleet seems not to have run.",
            "Usual leaves out %d months in which the fleet seems not to have run.",
            idle,
        )
        return [text % idle]
    if figure.name == Name.USE_BETWEEN_FAILURES and now.amount:
        text = ngettext(
            "%(out_of)s failure in %(use)s.", "%(out_of)s failures in %(use)s.", int(now.out_of)
        )
        use = amount(figure, now.amount, "")
        if figure.unit == Unit.DAYS:
            use = _("%s vehicle-days") % formats.number(now.amount)
        return [text % (values | {"use": use})]
    if figure.name == Name.REPEATS:
        text = _("%(amount)s of %(out_of)s failures came within 30 days of the one before.")
        chance = _("Chance alone would give about %s.")
        by_chance = formats.number(report.month.repeats.by_chance, 2)
        if not now.out_of:
            return [_("There were no failures.")]
        return [text % values, *([chance % by_chance] if now.amount else ())]
    if figure.name == Name.ON_TIME:
        text = (
            _("%(amount)s of %(out_of)s jobs.") if now.out_of else _("No job was done or missed.")
        )
        count = report.overdue_jobs
        overdue = ngettext(
            "%s was still overdue at the end.", "%s were still overdue at the end.", count
        )
        return [text % values, *([overdue % formats.number(count)] if count else ())]
    return [""]


def omission(left_out: Omission) -> str:
    texts = {
        "odometers": _("%s needs odometer readings, which the log does not have."),
        "downtime": _("%s needs each failure's hours out of service, or its part's repair time."),
        "costs": _("%s needs the cost of each event, which the log does not have."),
        "programme": _("%s needs intervals in the programme, and planned work in the log."),
        "analysis": _("%s will appear when the analysis has finished."),
    }
    return texts[left_out.lacks] % label(left_out.name, left_out.unit)
