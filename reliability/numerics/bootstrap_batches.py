"""The bootstrap's samples as the rows of one table, fitted and checked all at once.

Each column is one life, with the same entry age in every row. No failure is bracketed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability.numerics.coordinates import all_at, location_and_spread
from reliability.numerics.distributions import (
    Distribution,
    Exponential,
    Floats,
    Weibull,
    floats,
    parameter_names,
)
from reliability.numerics.sample import Flags, Sample

MOST_STEPS, SETTLED = 10, 1e-3  # after a step this small, the error is about its square
WIDTH = 1e-3  # of the differences, in spreads


@dataclass(frozen=True, eq=False)
class Batch:
    ages: Floats
    failed: Flags
    entries: Floats  # one for each column

    def sample(self, row: int) -> Sample:
        ages = self.ages[row]
        return Sample(ages, self.failed[row], self.entries, np.ones(len(ages)), ages)

    def rows(self, wanted: Flags) -> "Batch":
        return self if wanted.all() else Batch(self.ages[wanted], self.failed[wanted], self.entries)

    @cached_property
    def failures(self) -> Floats:
        return floats(self.failed.sum(axis=1))

    @cached_property
    def late(self) -> Floats:
        """The entry ages that truncate."""
        return self.entries[self.entries > 0]

    def refits(self, law: Distribution) -> list[Distribution | None]:
        """Each row's likeliest law, searched from `law`. None where that did not settle."""
        with np.errstate(all="ignore"):
            if isinstance(law, Exponential):
                scales = (self.ages - self.entries).sum(axis=1) / self.failures
                table, settled = scales[:, None], self.failures > 0
            else:
                found, settled = self._weibulls(law) if isinstance(law, Weibull) else self._any(law)
                table = np.column_stack([getattr(found, n) for n in parameter_names(law.family)])
                settled &= self.failures > 1
            settled &= np.isfinite(table).all(axis=1) & (table[:, -1] > 0)
        rows = zip(table.tolist(), settled.tolist(), strict=True)
        return [type(law)(*row) if is_settled else None for row, is_settled in rows]

    def distances(self, laws: Distribution) -> Floats:
        """Kolmogorov's D of each row from its own law in the stack."""
        # The bits of positive numbers sort as they do. The last says that the life went on.
        keys = np.sort(self.ages.view(np.int64) & ~1 | ~self.failed, axis=1)
        ages, failed = (keys & ~1).view(np.float64), keys & 1 == 0
        at_risk = floats(np.arange(ages.shape[1], 0, -1))
        if len(self.late):
            at_risk = at_risk - (len(self.late) - np.searchsorted(np.sort(self.late), ages))
        after = np.cumprod(1 - failed / np.maximum(at_risk, 1), axis=1)
        logs, start = laws.log_survival(ages), self.entries.min()
        model = np.exp(logs - laws.log_survival(start) if start else logs)
        gaps = np.abs(model - after)
        last = gaps[:, -1].copy()
        gaps[:, 0] = np.maximum(gaps[:, 0], 1 - model[:, 0])
        gaps[:, 1:] = np.maximum(gaps[:, 1:], np.abs(model[:, 1:] - after[:, :-1]))
        return floats(np.maximum((gaps * failed).max(axis=1), last))

    def _weibulls(self, law: Weibull) -> tuple[Distribution, Flags]:
        """Newton's method on the profile, as for one sample."""
        logs, entries = np.log(self.ages / law.scale), np.log(self.late / law.scale)
        mean_failure = np.einsum("ij,ij->i", logs, self.failed) / self.failures
        shapes, squares = np.full(len(logs), law.shape), logs * logs
        for _ in range(MOST_STEPS):
            ends, starts = np.exp(shapes[:, None] * logs), np.exp(shapes[:, None] * entries)
            exposure = ends.sum(axis=1) - starts.sum(axis=1)
            mean = (np.einsum("ij,ij->i", ends, logs) - starts @ entries) / exposure
            second = (np.einsum("ij,ij->i", ends, squares) - starts @ entries**2) / exposure
            bend = mean * mean - second - shapes**-2
            steps = (1 / shapes + mean_failure - mean) / (bend * shapes)
            before, shapes = shapes, shapes / (1 + np.clip(steps, -0.75, 3.0))
            settled = (np.abs(steps) < SETTLED) & (bend < 0)
            if (settled | np.isnan(steps)).all():
                break
        log_exposure = np.log(exposure / self.failures) + mean * (shapes - before)
        return all_at(law, np.log(law.scale) + log_exposure / shapes, 1 / shapes), settled

    def _any(self, law: Distribution) -> tuple[Distribution, Flags]:
        """Newton's method by differences, in the shift and the ln stretch from `law`."""
        location, spread = location_and_spread(law)
        points, settled = np.zeros((2, len(self.ages))), np.zeros(len(self.ages), dtype=bool)
        going = ~settled
        for _ in range(MOST_STEPS):
            some, (shift, stretch) = self.rows(going), points[:, going]
            centre, right, left, up, down, both = (
                some._heights(law, location + spread * (shift + a), spread * np.exp(stretch + b))
                for a, b in WIDTH * floats([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1]])
            )
            slope_a, slope_b = (right - left) / 2, (up - down) / 2
            aa, bb = right + left - 2 * centre, up + down - 2 * centre
            ab = both - right - up + centre
            whole = aa * bb - ab * ab
            steps = (
                WIDTH * floats([ab * slope_b - bb * slope_a, ab * slope_a - aa * slope_b]) / whole
            )
            size, is_top = np.abs(steps).max(axis=0), (aa < 0) & (whole > 0)
            points[:, going] += steps / np.maximum(1, 2 * size)
            settled[going] = is_top & (size < 10 * SETTLED)
            going[going] = is_top & ~settled[going]
            if not going.any():
                break
        return all_at(law, location + spread * points[0], spread * np.exp(points[1])), settled

    def _heights(self, law: Distribution, locations: Floats, spreads: Floats) -> Floats:
        """Each row's log-likelihood."""
        laws = all_at(law, locations[:, None], spreads[:, None])
        rows, _columns = self._survivors
        running = all_at(law, locations[rows], spreads[rows]).log_survival(
            self.ages[self._survivors]
        )
        total = np.where(self.failed, laws.log_density(self.ages), 0.0).sum(axis=1)
        total += np.bincount(rows, running, len(total))
        return floats(total - laws.log_survival(self.late).sum(axis=1))

    @cached_property
    def _survivors(self) -> tuple[np.ndarray, ...]:
        return np.nonzero(~self.failed)
