"""Gather what a forecast needs of one component: its likely lifetime models, and its task."""

import logging
import zlib
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleet.models import Component, Kind
from optimization.numerics.parts import limit_of
from planning.due.positions import positions_of
from planning.forecasting.notes import Notes
from planning.forecasting.usage import Run
from planning.models import Task
from planning.numerics.forecasting.distributions import DistributionBatch, likely_ages
from reliability.analysis.component import analyse_component
from reliability.models import FEWEST_FAILURES, Analysis, Assumptions
from reliability.numerics.distributions import Distribution, Floats, Weibull, floats
from reliability.numerics.imperfect_repair import until_replaced
from reliability.selectors.lives import renewals_of
from reliability.selectors.scope import Reader
from reliability.text.cautions import DISCREDITING

logger = logging.getLogger(__name__)

SEED = 1
DOUBTS = (
    *DISCREDITING,
    "poor_fit",
    "pinned",
    "worsening",
    "improving",
    "no_position",
    "duplicate",
    "changed",
    "repairs_by_age",
)


def generator(*names: str) -> np.random.Generator:
    """Seeded by names, so that the same records give the same forecast on any installation."""
    return np.random.default_rng([SEED, *(zlib.crc32(name.encode()) for name in names)])


@dataclass(frozen=True, eq=False)
class Fit:
    task: Task
    analysis: Analysis
    law: Distribution | None = None  # of one position; None where there is no usable one
    plausible: Sequence[Distribution] = ()
    limit: float | None = None

    @property
    def component(self) -> Component:
        return self.task.component

    @property
    def as_process(self) -> bool:
        """A failure leaves the position as old as it was."""
        return self.analysis.repaired or bool(self.analysis.as_system and not self.supplied)

    @property
    def repair_chance(self) -> float:
        """The chance that a failure leaves the position as old as it was."""
        return 1.0 if self.as_process else 1 - self.analysis.replaced_share

    @property
    def supplied(self) -> bool:
        return self.analysis.supplied

    @cached_property
    def names(self) -> tuple[str, str]:
        return self.component.type.name, self.component.name

    def laws(self, paths: int) -> DistributionBatch | None:
        if not self.law:
            return None
        # Types that are pooled share one fit, and so must err together.
        pooled = self.analysis.basis["scope"]["pooled_types"]
        rng = generator("laws", *([self.component.key] if pooled else self.names))
        return DistributionBatch.drawn(self.plausible or [self.law], paths, rng)

    def ages(self, runs: Sequence[Run], notes: Notes) -> Floats:
        """By vehicle, position, and equally likely value."""
        life = self.law and until_replaced(self.law, self.analysis.replaced_share)
        found = [age for run in runs for age in self._ages_on(run, life)] if life else []
        table = np.zeros((len(runs) * self.component.count, max(map(len, found), default=1)))
        for row, age in zip(table, found, strict=False):
            row[:] = np.maximum(age, 0)
        if table.shape[1] > 1:
            notes.add("unknown_age", self.component.name)
        return table.reshape(len(runs), self.component.count, table.shape[1])

    def _ages_on(self, run: Run, law: Distribution) -> list[Floats]:
        seen, component = run.seen, self.component
        if (
            self.as_process and not self.analysis.repaired
        ):  # only renewing the whole set makes it new
            whole = [
                seen.places[entry.id].use or 0.0
                for entry in renewals_of(seen, component)
                if entry.kind == Kind.PLANNED and not (entry.position or entry.repaired)
            ]
            fitted = max(whole, default=seen.start if seen.new_at is None else seen.new_at)
            return [floats([run.use - fitted])] * component.count
        before = None if seen.new_at is None else seen.start - seen.new_at
        interval = self.task.on(seen.vehicle.pk).interval(run.daily)
        ages = []
        for position in positions_of(seen, component):
            since = run.use - position.fitted.use
            if self.analysis.whole_set and not self.as_process:  # any failure may have been its own
                ages.append(likely_ages(law, 0.0, since, interval, False))
            elif position.age_known:
                ages.append(floats([since]))
            else:
                ages.append(likely_ages(law, since, before, interval, self.as_process))
        return ages


def fit_of(task: Task, read: Reader, notes: Notes, **settings: object) -> Fit:
    """Fit a component over all causes and depots. `settings` overrule the planner's own."""
    component, name = copy(task.component), task.component.name
    wanted = copy(Assumptions.of(component))
    if wanted.cause_id or wanted.depot_id:
        notes.add("widened", name)
    for field, value in {"cause": None, "depot": None, **settings}.items():
        setattr(wanted, field, value)
    component.assumptions = wanted
    try:
        analysis, _log = analyse_component(component, read)
        return _usable(task, analysis, notes)
    except Exception:  # one component's failure is its own result, and stops no other
        logger.exception("Could not fit %s", component)
        notes.add("no_fit", name)
        return Fit(task, Analysis(component=component))


def _usable(task: Task, analysis: Analysis, notes: Notes) -> Fit:
    component, law = task.component, analysis.law
    if not (law and analysis.is_telling and (analysis.supplied or analysis.plausible)):
        few = "too_few" if analysis.logged_failures < FEWEST_FAILURES else "too_few_used"
        notes.add(few if analysis.failures < FEWEST_FAILURES else "no_fit", component.name)
        return Fit(task, analysis)
    lacks_lives = analysis.whole_set and not (analysis.repaired or analysis.supplied)
    limit = None if lacks_lives else limit_of(law, **component.limits)
    plausible = () if analysis.supplied and not analysis.is_averaged else analysis.plausible
    if lacks_lives or (analysis.whole_set and analysis.repaired):
        law, *plausible = (_of_one(each, component.count) for each in (law, *plausible))
    for code, applies in (
        ("supplied", analysis.supplied),
        ("no_positions", lacks_lives),
        ("may_be_repairs", analysis.may_be_repairs),
        ("doubted", analysis.is_cautioned(*DOUBTS)),
    ):
        if applies:
            notes.add(code, component.name)
    return Fit(task, analysis, law, plausible, limit)


def _of_one(process: Distribution, count: int) -> Distribution:
    """One position's even share of a set's failures."""
    shape = process.shape if isinstance(process, Weibull) else 1.0
    return process.rescaled(count ** min(1 / shape, 50))
