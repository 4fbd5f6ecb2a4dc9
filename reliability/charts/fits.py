"""Charts for judging a fit, with the families side by side."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from fleet.models import Family
from reliability.charts.lifetimes import age_title, ages_to, level_at_entry, thinned
from reliability.numerics.distributions import Distribution, Floats, floats
from reliability.numerics.kaplan_meier import KaplanMeier, kaplan_meier
from reliability.numerics.sample import Sample
from resurs import charts
from resurs.charts import Chart

STYLES = {
    "weibull": (charts.BLUE, "solid", "circle"),
    "exponential": (charts.GREY, "dot", "x"),
    "gamma": (charts.GREEN, "dash", "square"),
    "lognormal": (charts.ORANGE, "dashdot", "diamond"),
    "normal": (charts.PURPLE, "longdash", "triangle-up"),
}
SHARES = (0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99)


@dataclass(frozen=True)
class FitCharts:
    sample: Sample  # with at least one failure
    laws: Sequence[Distribution]  # the one that is used comes first
    unit: str

    def all(self) -> Iterator[Chart]:
        yield self.histogram()
        yield self.quantiles()
        if chart := self.weibull_plot():
            yield chart
        yield from self.functions()

    @cached_property
    def seen(self) -> KaplanMeier:
        return kaplan_meier(self.sample)

    @cached_property
    def survival(self) -> Floats:
        """Before the first failure, and after each."""
        return floats(level_at_entry(self.laws[0], self.seen) * np.append(1, self.seen.survival))

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        """Ages at failure, each with the share failed at the middle of its step."""
        shares = 1 - (self.survival[:-1] + self.survival[1:]) / 2
        kept = thinned(len(shares))
        kept = kept[(shares[kept] > 0) & (shares[kept] < 1)]
        return self.seen.ages[kept], shares[kept]

    def histogram(self) -> Chart:
        bins = int(np.clip(np.ceil(np.log2(self.sample.failures)) + 2, 4, 20))
        edges = np.linspace(self.seen.start, 1.0001 * self.sample.ages.max(), bins + 1)
        if self.sample.is_complete:
            edges = np.linspace(0.9999 * self.seen.ages[0], edges[-1], bins + 1)
        shares, _edges = np.histogram(self.seen.ages, edges, weights=-np.diff(self.survival))
        figure = charts.figure(age_title(self.unit), _("Share of parts failing in the band"))
        width = edges[1] - edges[0]
        figure.add_bar(
            x=(edges[:-1] + width / 2).tolist(),
            y=shares.tolist(),
            width=width,
            name=_("Lives"),
            marker={"color": charts.BLUE_WASH, "line": {"color": charts.GREY, "width": 1}},
        )
        self._add_laws(figure, lambda law, ages: width * law.density(ages))
        figure.update_yaxes(tickformat=".0%", hoverformat=".1%", range=[0, 1.5 * shares.max()])
        reading = _("A good model runs through the bars' tops. They allow for parts still running.")
        return Chart("histogram", _("Histogram of lives"), reading, figure)

    def quantiles(self) -> Chart:
        ages, shares = self.points
        figure = charts.figure(_("Age that the model expects"), age_title(self.unit))
        top = 1.15 * float(self.sample.ages[self.sample.failed].max())
        charts.add_line(figure, [0, top], [0, top], _("Perfect fit"), charts.INK, width=1)
        for law in self.laws:
            colour, _dash, symbol = STYLES[law.family]
            expected, name = law.positive().quantile(shares), Family(law.family).label
            charts.add_dots(figure, expected, ages, name, colour, symbol, law is not self.laws[0])
        figure.update_xaxes(range=[0, top])
        reading = _("Each dot is a failure. The nearer to the line, the better the model.")
        return Chart("quantiles", _("Quantile–quantile plot"), reading, figure)

    def weibull_plot(self) -> Chart | None:
        ages, shares = self.points
        if not len(ages):
            return None
        figure = charts.figure(age_title(self.unit), _("Failed by that age"))
        charts.add_dots(figure, ages, _stretched(shares), _("Lives"), charts.INK, "circle")
        grid = np.geomspace(0.8 * ages[0], 1.2 * ages[-1], 60)
        self._add_laws(figure, lambda law, at: np.log(-law.log_survival(at)), grid)
        figure.update_xaxes(type="log", minorloglabels="complete", rangemode="normal")
        figure.update_yaxes(
            tickvals=_stretched(np.array(SHARES)).tolist(),
            ticktext=[f"{100 * share:g}%" for share in SHARES],
            range=(_stretched(shares[[0, -1]]) + np.array([-0.7, 0.7])).tolist(),
            rangemode="normal",
        )
        figure.update_layout(hovermode=False)
        reading = _("Weibull lives fall on a straight line. A bend suggests two kinds of failure.")
        return Chart("weibull", _("Weibull probability plot"), reading, figure)

    def functions(self) -> Iterator[Chart]:
        apart = _("Where the models part, the lives cannot tell which is right.")
        for name, title, axis, reading in (
            ("survival", _("Reliability, R"), _("Still working"), apart),
            ("failure_probability", _("Unreliability, F"), _("Failed"), _("This is 1 − R.")),
            ("density", _("Density, f"), _("Per unit of use"), _("Failures gather at its peak.")),
            ("hazard", _("Failure rate, λ"), _("Per unit of use"), _("A rise means wear.")),
        ):
            figure = charts.figure(age_title(self.unit), axis)
            self._add_laws(figure, partial(_function, name))
            if name in ("survival", "failure_probability"):
                figure.update_yaxes(tickformat=".0%", hoverformat=".1%")
            else:
                figure.update_yaxes(exponentformat="power", hoverformat=".3e")
            yield Chart(f"all-{name}", title, reading, figure)

    def _add_laws(
        self,
        figure: go.Figure,
        height: Callable[[Distribution, Floats], Floats],
        ages: Floats | None = None,
    ) -> None:
        ages = ages_to(1.25 * float(self.sample.ages.max())) if ages is None else ages
        for law in self.laws:
            colour, dash, _symbol = STYLES[law.family]
            with np.errstate(all="ignore"):
                heights = height(law.positive(), ages)
            width = 3 if law is self.laws[0] else 1.5
            name = Family(law.family).label
            charts.add_line(figure, ages, heights, name, colour, dash=dash, width=width)


def _stretched(shares: Floats) -> Floats:
    return np.log(-np.log1p(-shares))


def _function(name: str, law: Distribution, ages: Floats) -> Floats:
    return floats(getattr(law, name)(ages))
