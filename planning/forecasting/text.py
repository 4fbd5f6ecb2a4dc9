"""The sentences that state forecasts and backtests, with figures rounded to their precision."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from planning.forecasting.backtest_report import BacktestReport, outcome
from planning.forecasting.measures import MEASURES
from planning.forecasting.outlook import Outlook, Range
from planning.forecasting.years import Year
from reliability.numerics.distributions import floats
from resurs import formats

MANY_ROWS = 12  # so many get a digit more than their total
NOTABLE_USE = 0.1  # the share by which use must differ from what was assumed, to be mentioned


class Cell(NamedTuple):
    label: Any
    amount: str
    range: str
    partial: bool = False


def about(figure: Range) -> str:
    if 0 < figure.mean < 0.05 and not _is_exact(figure):
        return f"<{formats.number(0.1)}"
    return formats.number(round(figure.mean / _last_place(figure)) * _last_place(figure))


def _is_exact(figure: Range) -> bool:
    return figure.lower == figure.upper == figure.mean


def _last_place(figure: Range) -> float:
    """Three digits, so that the rows of a total can add up to it, but no finer than a tenth."""
    if _is_exact(figure) or figure.mean < 100:
        return 0.1
    return float(10.0 ** (math.floor(math.log10(figure.mean)) - 2))


def _shares_of(total: Range, figures: Sequence[Range]) -> list[str]:
    """Rounded by the largest remainder, so that they add up to the total as it is shown."""
    place = _last_place(total)
    unit = max(place / 10, 0.1) if len(figures) >= MANY_ROWS else place
    units, sizes = round(round(total.mean / place) * place / unit), floats(figures)[:, 0] / unit
    free = np.array([not _is_exact(each) for each in figures]) | (abs(sizes - sizes.round()) > 1e-6)
    if sizes[~free].sum() > units or not sizes[free].any():
        free[:] = True
    sizes[free] *= (units - sizes[~free].sum()) / (sizes[free].sum() or 1.0)
    counts = np.floor(sizes + 1e-6)
    counts[np.argsort(counts - sizes, kind="stable")[: round(units - counts.sum())]] += 1
    return [
        formats.number(count * unit) if count or not each.mean else f"<{formats.number(unit)}"
        for count, each in zip(counts.tolist(), figures, strict=True)
    ]


def between(figure: Range) -> str:
    if figure.lower == figure.upper:
        return "" if figure.lower == figure.mean else formats.number(figure.lower)
    ends = figure.lower, figure.upper
    are_counts = figure.upper < 1000 and not any(each % 1 for each in ends)
    lower, upper = map(formats.number, ends if are_counts else formats.round_range(*ends))
    return _("%(lower)s to %(upper)s") % {"lower": lower, "upper": upper}


def cell(figure: Range | None, label: Any = "", partial: bool = False) -> Cell:
    if figure is None:
        return Cell(label, _("not known"), "")
    return Cell(label, about(figure), between(figure), partial)


def label_of(measure: str, currency: str) -> str:
    label = str(MEASURES[measure])
    return f"{label} ({currency})" if measure == "cost" and currency else label


def cells(outlook: Outlook, figures: Mapping[str, Any], currency: str) -> list[Cell]:
    partial = outlook.incomplete
    return [cell(figures[name], label_of(name, currency), name in partial) for name in MEASURES]


def table(
    whole: Outlook, rows: Sequence[tuple[Outlook, Mapping[str, Any]]], currency: str
) -> list[list[Cell]]:
    """The cells of the parts or the months of a whole. Each column adds up to its total."""
    found, total = [cells(outlook, figures, currency) for outlook, figures in rows], whole.total
    for column, name in enumerate(MEASURES):
        known = {at: figures[name] for at, (_outlook, figures) in enumerate(rows) if figures[name]}
        if known and total[name]:
            for at, amount in zip(known, _shares_of(total[name], [*known.values()]), strict=True):
                found[at][column] = found[at][column]._replace(amount=amount)
    return found


def headline(outlook: Outlook, currency: str) -> str:
    total, partial = outlook.total, outlook.incomplete
    failures, cost = total["failures"], total["cost"]
    if failures is None:
        return _("Failures cannot be forecast yet.")
    whole = failures._replace(mean=round(failures.mean)) if failures.mean >= 10 else failures
    values = {"count": about(whole), "last": outlook.periods.last}
    if not failures.mean and "failures" not in partial:
        text = _("Expect no failures by %(last)s.")
    elif failures.mean < 0.05:
        text = _("A failure by %(last)s is unlikely, among the parts that can be forecast.")
    elif "failures" in partial:
        text = _("Expect about %(count)s failures by %(last)s, of the parts that can be forecast.")
    else:
        text = _("Expect about %(count)s failures by %(last)s.")
    sentences = [text % values, *_left_out(outlook)]
    if not (cost and cost.mean):
        return " ".join(sentences)
    values["cost"] = formats.with_unit(about(cost), currency)
    price = _("Failures and planned work will cost about %(cost)s.")
    if "cost" in partial:
        price = _("The work will cost about %(cost)s, besides what is left out.")
    return " ".join([*sentences, price % values])


def _left_out(outlook: Outlook) -> Iterator[str]:
    if (year := outlook.last_year).is_partly_outside:
        yield _(
            "The forecast leaves out failures that name no component, or one that it cannot "
            "forecast. Those were %(outside)s of the last year's %(all)s."
        ) % {"outside": formats.number(year.outside), "all": formats.number(year.failures)}


def year_cautions(outlook: Outlook, year: Year) -> Iterator[str]:
    """Say why a year's total is only a floor."""
    if likely := year.failures_not_logged:
        yield _(
            "The days between the log's end and %(first)s are in no row. At the last year's rate, "
            "their failures would number about %(count)s. Bring the log up to date to count them."
        ) % {"first": year.forecast_from, "count": formats.number(likely, 2 if likely >= 10 else 1)}
    yield from _left_out(outlook)


def year_table(year: Year, currency: str) -> list[tuple[str, list[Cell]]]:
    """A row is shown only if it adds something: a year that has not begun has just its total."""
    labels = {"total": _("Total for %s") % year.name}
    if year.forecast_from > year.date_from or _holds_any(year.so_far):
        to_come = _("Still to come, from %s") % year.forecast_from
        labels = {"so_far": _("Already in the log"), "to_come": to_come, **labels}
    if _holds_any(year.backlog):
        labels["backlog"] = _("Overdue work, not in that total")
        labels["total_with_backlog"] = _("Total with the overdue work")

    def shown(part: str, name: str) -> Cell:
        figure, partial = getattr(year, part)[name], name in year.incomplete_in(part)
        if figure and part.startswith("total") and name in year.at_least:
            least = _("at least %s") % formats.number(_rounded_down(figure.lower))
            return Cell(label_of(name, currency), least, "", partial)
        if figure and _is_exact(figure) and figure.mean >= 100:
            figure = Range(*[round(figure.mean)] * 3)
        return cell(figure, label_of(name, currency), partial)

    return [(label, [shown(part, name) for name in MEASURES]) for part, label in labels.items()]


def _rounded_down(amount: float) -> float:
    place = max(_last_place(Range(amount, amount, math.inf)), 1.0)
    return amount // place * place


def _holds_any(figures: Mapping[str, Range | None]) -> bool:
    return any(each.mean for each in figures.values() if each)


def verdict(trial: BacktestReport) -> str:
    if not (total := trial.total):
        return _("No component could have been forecast from the log as it then stood.")
    texts = {
        "within": _("The forecast held: it gave %(range)s failures, and there were %(actual)s."),
        "above": _(
            "The forecast was too low: it gave %(range)s failures, and there were %(actual)s."
        ),
        "below": _(
            "The forecast was too high: it gave %(range)s failures, and there were %(actual)s."
        ),
    }
    figure = total["failures"]
    values = {"range": between(figure) or about(figure)}
    return texts[total["outcome"]] % (values | {"actual": formats.number(total["actual_failures"])})


def findings(trial: BacktestReport, unit: str) -> Iterator[str]:
    if not (total := trial.total):
        return
    plain = total["constant_rate"]
    held = outcome(plain, total["actual_failures"]) == "within"
    yield (
        _("Carrying on the earlier rate of failures gives %(range)s, which held.")
        if held
        else _("Carrying on the earlier rate of failures gives %(range)s, which missed.")
    ) % {"range": between(plain) or about(plain)}
    yield _(
        "Component by component, the forecast was off by %(own)s failures in all, and the "
        "constant rate by %(plain)s. Components within their range: %(held)d of %(all)d."
    ) % {
        "own": formats.number(round(trial.miss("failures"))),
        "plain": formats.number(round(trial.miss("constant_rate"))),
        "held": sum(each["outcome"] == "within" for each in trial.tested),
        "all": len(trial.tested),
    }
    planned, done = total["planned"], total["actual_planned"]
    if outcome(planned, done) != "within":
        yield _(
            "The programme asked for %(range)s planned renewals, and the log has %(done)s. "
            "Work that differs from the programme changes the failures too."
        ) % {"range": between(planned) or about(planned), "done": formats.number(done)}
    if trial.use_share is not None and abs(trial.use_share - 1) > NOTABLE_USE:
        uses = {
            name: formats.with_unit(formats.number(trial.result[f"use_{name}"], 2), unit)
            for name in ("actual", "assumed")
        }
        yield _("The vehicles ran %(actual)s, where both forecasts assumed %(assumed)s.") % uses
