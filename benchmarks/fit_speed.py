"""Fits and the best age, beside the peer libraries on the same simulated lives.

    python -m benchmarks.fit_speed PEERS_PYTHON

Both sides start from plain arrays, so checking the input is part of the time.
"""

import sys
from functools import partial
from typing import Any

import numpy as np
from scipy import integrate, optimize, stats

from benchmarks.timing import ask_peers, print_table, timed
from optimization.numerics.replacement import best_age
from reliability.numerics.distributions import Weibull
from reliability.numerics.fitting import fit
from reliability.numerics.sample import Sample
from reliability.numerics.weibull import WeibullProfile

SEED = 7
RIGHT_WITHIN = 1e-3  # of the greatest log-likelihood that any library reached


def lives_of(size: int) -> tuple[Any, Any]:
    """Weibull lives of shape 2.5, about 30% of them censored."""
    rng = np.random.default_rng([SEED, size])
    lives, watched = 1000 * rng.weibull(2.5, size), rng.uniform(0, 3000, size)
    return np.minimum(lives, watched), lives <= watched


def _asked(python: str, task: str, ages: Any, failed: Any) -> Any:
    return ask_peers(python, task, {"ages": ages.tolist(), "failed": failed.tolist()})


def _weibull(ages: Any, failed: Any) -> tuple[float, float]:
    law, _covariance = WeibullProfile.of(Sample.of(ages, failed)).with_covariance()
    return law.shape, law.scale


def _family(name: str, ages: Any, failed: Any) -> float:
    return fit(Sample.of(ages, failed), name).log_likelihood


def _row(work: str, ours: float, peer: str, theirs: float, note: str) -> list[str]:
    ratio = f"{theirs / ours:.0f}"
    return [work, f"{ours * 1e3:.3f}", peer, f"{theirs * 1e3:.1f}", ratio, note]


def weibull_row(python: str, size: int) -> list[str]:
    ages, failed = lives_of(size)
    ours, peers = timed(partial(_weibull, ages, failed)), _asked(python, "weibull", ages, failed)

    def height(found: dict[str, Any]) -> float:
        law = stats.weibull_min(found["answer"][0], scale=found["answer"][1])
        return float(law.logpdf(ages[failed]).sum() + law.logsf(ages[~failed]).sum())

    top = max(map(height, [ours, *peers.values()]))
    right = {name: e["seconds"] for name, e in peers.items() if top - height(e) < RIGHT_WITHIN}
    fastest = min(right, key=right.__getitem__)
    note = f"{height(ours) - height(peers[fastest]):+.0e}"
    return _row(f"Weibull, n = {size:,}", ours["seconds"], fastest, right[fastest], note)


def family_rows(python: str) -> list[list[str]]:
    ages, failed = lives_of(1000)
    rows = []
    for name, peer in _asked(python, "families", ages, failed).items():
        if name != "weibull":
            ours, work = timed(partial(_family, name, ages, failed)), f"{name.title()}, n = 1,000"
            note = f"{ours['answer'] - peer['answer']:+.0e}"
            rows.append(_row(work, ours["seconds"], "surpyval", peer["seconds"], note))
    return rows


def exact_age(shape: float, scale: float, failure: float, planned: float) -> float:
    """The root of the optimum's condition, by quadrature and with no code of Resurs."""
    law = stats.weibull_min(shape)

    def condition(age: float) -> float:
        used = integrate.quad(law.sf, 0, age, epsabs=0, epsrel=1e-13)[0]
        hazard = shape * age ** (shape - 1)
        return float(hazard * used - law.cdf(age) - planned / (failure - planned))

    return scale * optimize.brentq(condition, 1e-3, 5, xtol=1e-15)


def age_rows(python: str) -> list[list[str]]:
    cases = [
        {"shape": shape, "scale": 1000.0, "failure": failure, "planned": 1.0}
        for shape, failure in ((1.5, 10.0), (2.5, 5.0), (6.0, 2.0))
    ]
    rows = []
    for case, peer in zip(cases, ask_peers(python, "ages", cases), strict=True):
        law, exact = Weibull(case["shape"], case["scale"]), exact_age(**case)
        ours = timed(partial(best_age, law, case["failure"], case["planned"]))
        errors = (abs(age / exact - 1) for age in (ours["answer"].interval, peer["answer"]))
        work, note = f"Best age, shape {case['shape']:g}", "{:.0e}, peer {:.0e}".format(*errors)
        rows.append(_row(work, ours["seconds"], "repyability", peer["seconds"], note))
    return rows


def main() -> None:
    python = sys.argv[1]
    times = ["Work", "Resurs, ms", "Peer", "Peer, ms", "Times as fast"]
    fits = [weibull_row(python, size) for size in (50, 1000, 100_000)] + family_rows(python)
    print_table([*times, "Log-likelihood, less the peer's"], fits)
    print_table([*times, "Relative error"], age_rows(python))


if __name__ == "__main__":
    main()
