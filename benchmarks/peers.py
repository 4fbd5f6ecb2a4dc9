"""The peer libraries' side of a benchmark: `peers.py TASK QUESTION ANSWER`, two JSON files.

It runs in an environment without Resurs, since one peer is also named `reliability`.
"""

import json
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

timed = import_module("timing").timed
surpyval, repyability = import_module("surpyval"), import_module("repyability")
FAMILIES = {
    "exponential": surpyval.Exponential,
    "weibull": surpyval.Weibull,
    "gamma": surpyval.Gamma,
    "lognormal": surpyval.LogNormal,
    "normal": surpyval.Normal,
}


def weibull(lives: dict[str, Any]) -> dict[str, Any]:
    """Each library's shape and scale. All but SciPy work out the covariance as they fit."""
    ages, failed = np.array(lives["ages"]), np.array(lives["failed"])
    lifelines, stats = import_module("lifelines"), import_module("scipy.stats")
    fitters, relife = import_module("reliability.Fitters"), import_module("relife.lifetime_models")

    def by_lifelines() -> Any:
        found = lifelines.WeibullFitter().fit(ages, failed)
        return found.rho_, found.lambda_

    def by_reliability() -> Any:
        quiet = {"show_probability_plot": False, "print_results": False}
        found = fitters.Fit_Weibull_2P(ages[failed], ages[~failed], **quiet)
        return found.beta, found.alpha

    def by_relife() -> Any:
        shape, rate = relife.Weibull().fit(ages, event=failed).get_params()
        return shape, 1 / rate

    def by_scipy() -> Any:
        return stats.weibull_min.fit(stats.CensoredData.right_censored(ages, ~failed), floc=0)[::2]

    calls: dict[str, Callable[[], Any]] = {
        "surpyval": lambda: _fit("weibull", ages, failed).params[::-1].tolist(),
        "lifelines": by_lifelines,
        "reliability": by_reliability,
        "relife": by_relife,
        "SciPy": by_scipy,
    }
    return {name: timed(call) for name, call in calls.items()}


def families(lives: dict[str, Any]) -> dict[str, Any]:
    """The answer is the log-likelihood."""
    ages, failed = np.array(lives["ages"]), np.array(lives["failed"])
    found = {name: timed(partial(_fit, name, ages, failed)) for name in FAMILIES}
    return {name: each | {"answer": -each["answer"].neg_ll()} for name, each in found.items()}


def ages(cases: list[dict[str, Any]]) -> list[dict[str, Any]]:
    laws = [surpyval.Weibull.from_params([case["scale"], case["shape"]]) for case in cases]
    return [timed(partial(_best_age, law, case)) for law, case in zip(laws, cases, strict=True)]


def fleet(components: list[dict[str, Any]]) -> float:
    """The seconds for five fits of each component, and the best age under its Weibull."""
    lives = [(np.array(each["ages"]), np.array(each["failed"])) for each in components]
    start = time.perf_counter()
    for component, (ages, failed) in zip(components, lives, strict=True):
        if failed.sum() >= 2:
            _best_age({e: _fit(e, ages, failed) for e in FAMILIES}["weibull"], component)
    return time.perf_counter() - start


def _fit(family: str, ages: Any, failed: Any) -> Any:
    return FAMILIES[family].fit(ages, c=(~failed).astype(int))


def _best_age(law: Any, costs: dict[str, Any]) -> float:
    part = repyability.NonRepairable(law)
    part.set_costs_planned_and_unplanned(costs["planned"], costs["failure"])
    return float(part.find_optimal_replacement())


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    task, question, answer = sys.argv[1:]
    found = globals()[task](json.loads(Path(question).read_text()))
    Path(answer).write_text(json.dumps(found))
