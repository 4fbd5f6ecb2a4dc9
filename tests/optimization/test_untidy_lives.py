"""Early failures, causes, groups and machines that differ, in the fits and on the pages."""

import csv
import re
from collections import defaultdict

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from fleet.models import CauseCode
from optimization.advice.from_lives import Terms, advise_on_repairs
from reliability.numerics.repairable import History
from tests.optimization.examples import fitted
from tests.records import change, text_of

EARLY = [1, 1, 2, 2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 27, 33, 40, 50, 60, 75, 90, 110, 140]
EARLY += [180, 230, 300, 400, 550, 800, 1200]
COSTS = {"cost_failure": 900, "cost_planned": 200}


def advice_on(systems):
    histories = [History(0, each["end"], tuple(each["failures"])) for each in systems]
    return advise_on_repairs(histories, Terms(**COSTS))


def rows_of(path, separator="\t"):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter=separator))


def weibull_of(found):
    return found["distribution"]["shape"], found["distribution"]["scale"]


def test_a_few_parts_fail_early_and_the_rest_show_no_wear():
    lives = {"ages": [*EARLY, 60_000], "failed": [True] * 30 + [False], "counts": [1] * 30 + [300]}
    found = fitted(**lives, **COSTS)
    assert found["recommendation"] == {"policy": "run_to_failure", "interval": None, "step": False}
    assert found["pattern"]["early_share"] == approx(30 / 330, abs=0.015)
    assert re.search("About 1 in (9|1[0-3]) fails soon after fitting", found["summary"])  # it is 11
    assert "The rest have shown no wear up to 60,000" in " ".join(found["summary"].split())
    assert found["grade"] != "strong"


def test_the_same_log_gives_a_page_and_a_forecast(depot, pages):
    change(depot.wheel, count=11)
    for age in EARLY:
        vehicle = depot.vehicle()
        depot.log(vehicle, 14, "failure", age, depot.wheel, position=1)
        depot.log(vehicle, 600, "reading", 60_000)
    assert depot.advice(depot.wheel).verdict == "no_wear_evidence"
    page = text_of(pages.get(depot.wheel.get_absolute_url()))
    assert "fails soon after fitting" in page
    assert "Check the fitting or the supplier." in page


def test_a_late_first_inspection_is_no_misfit():
    """These are the expected counts of a Weibull with shape 3 and scale 100,000."""
    ages = [100_000, 120_000, 140_000, 160_000, 180_000]
    counts = [126, 38, 23, 10, 3]
    found = fitted(ages=ages, last_good=[0, *ages[:-1]], failed=[True] * 5, counts=counts, **COSTS)
    assert found["cautions"] == []
    assert found["kolmogorov"]["p_value"] > 0.05


def test_device_g_wears_out_behind_its_surges(public_data):
    rows = rows_of(public_data / "lifetimes" / "DeviceG.txt")
    causes = [e["Mode"] if e["Mode"] in ("Surge", "Wearout") else None for e in rows]
    lives = {"ages": [float(e["Kilocycles"]) for e in rows], "failed": [bool(e) for e in causes]}
    found = fitted(**lives, causes=causes, family="weibull")
    assert weibull_of(found) == approx((0.92679, 242.59), rel=1e-4)
    assert [(e["cause"], e["failures"], weibull_of(e), e["wears"]) for e in found["causes"]] == [
        ("Surge", 15, approx((0.67099, 449.47), rel=1e-4), False),
        ("Wearout", 7, approx((4.33728, 340.38), rel=1e-4), True),
    ]
    assert fitted(**lives, causes=causes, **COSTS)["pattern"]["wear_age"]


@pytest.mark.parametrize(
    ("group", "expected"),
    [("MA_New", (5.83080, 18.390)), ("MB_Old", (1.53713, 150.10)), ("MC_Old", (1.10225, 158.01))],
)
def test_transformers_by_maker(public_data, group, expected):
    rows = rows_of(public_data / "lifetimes" / "transformers.csv", ",")
    rows = [each for each in rows if each["group"] == group]
    found = fitted(
        ages=[float(each["age"]) for each in rows],
        failed=[each["failure"] == "1" for each in rows],
        entries=[float(e["truncation.age"]) if e["truncation"] == "1" else 0 for e in rows],
        family="weibull",
    )
    assert weibull_of(found) == approx(expected, rel=1e-4)


def test_causes_must_be_one_for_each_life(api):
    given = {"ages": [1, 2], "failed": [True, True], "causes": ["a"]}
    assert "causes" in api.post("/api/v1/calculators/fit/", given, format="json").json()


def test_logged_causes_show_which_failures_a_plan_prevents(depot, api, pages):
    shares = (np.arange(30) + 0.5) / 30
    wear = stats.weibull_min(6, scale=90_000).ppf(shares)
    stones = np.random.default_rng(1).permutation(stats.expon(scale=120_000).ppf(shares))
    codes = {name: change(CauseCode(code=name)) for name in ("WEAR", "<b>STONE")}
    for worn, hit in zip(wear, stones, strict=True):
        cause = codes["WEAR" if worn < hit else "<b>STONE"]
        depot.engines_fail_at(round(min(worn, hit)), cause=cause)
    depot.advice()
    (result,) = api.get("/api/v1/results/?component=engine").json()["results"]
    assert {e["cause"]: e["wears"] for e in result["causes"]} == {"WEAR": True, "<b>STONE": False}
    page = pages.get(depot.engine.get_absolute_url())
    assert "Yes: these come with age." in text_of(page)
    assert "<b>STONE" not in page.text


def test_machine_h_is_not_overhauled_against_its_trend_test(public_data):
    machines = defaultdict(lambda: {"failures": []})
    for row in rows_of(public_data / "logs" / "MachineH.txt"):
        own, hours = machines[row["Unit"]], float(row["Hours"])
        own["failures"] += [hours] * (row["Event"] == "Action")
        own["end"] = max(own.get("end", 0), hours)
    found = advice_on(machines.values())
    assert found.analysis.details["trend"]["p_value"] == approx(0.18, abs=0.005)
    assert (found.verdict, found.recommendation["interval"]) == ("no_wear_evidence", None)


@pytest.mark.parametrize(("shape", "verdict"), [(1, "no_wear_evidence"), (2, "overhaul")])
def test_machines_that_differ_do_not_pass_for_ageing(shape, verdict):
    """The worse ones are watched for longer."""
    rng, systems = np.random.default_rng(3), []
    for rate in np.sort(rng.gamma(2, 0.5, 30)):
        end = 300 + 50 * len(systems)
        ages = end * rng.random(rng.poisson(10 * rate * (end / 1000) ** shape)) ** (1 / shape)
        systems.append({"failures": sorted(ages), "end": end})
    found = advice_on(systems)
    low, high = found.analysis.details["power_law"]["shape_bounds"]
    assert (found.verdict, low < shape < high) == (verdict, True)
    assert found.analysis.details["power_law"]["spread"] == approx(0.5**0.5, rel=0.35)
