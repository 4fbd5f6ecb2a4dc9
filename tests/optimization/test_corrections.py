"""A back-dated, corrected or voided event leaves everything as if it had always been right."""

import random

import pytest

from fleet.odometer.selectors import odometers_of
from reliability.models import Finding
from resurs import jobs
from tests.filling import code, hidden_in, latest
from tests.records import Depot, day


def true_story(rng):
    """For each of four buses: (day, kind, odometer, component, position, cost)."""
    for bus in range(4):
        pace, failed = rng.randint(80, 120), 0
        for days in (400, 800, 1200, 1500):
            yield bus, days, "reading", pace * days, None, "", ""
        while (failed := failed + rng.randint(350, 550)) < 1500:
            odometer = rng.choice([pace * failed, pace * failed, ""])
            yield bus, failed, "failure", odometer, "engine", "", rng.randint(4000, 6000)
        days = rng.randint(100, 1400)
        yield bus, days, rng.choice(["failure", "planned"]), pace * days, "wheel", bus + 1, 300


class Fleet(Depot):
    def __init__(self, name, pages):
        super().__init__(name)
        self.pages = pages
        self.buses = [self.vehicle(f"{name}{number}") for number in range(4)]

    def send(self, row, address="/events/new/"):
        bus, days, kind, odometer, part, position, cost = row
        typed = {"vehicle": self.buses[bus].number, "date": day(days), "code": code(kind)}
        typed |= {"odometer": odometer, "position": position, "cost": cost}
        typed |= {"component": getattr(self, part).pk if part else "", "downtime_hours": cost and 8}
        answer = self.pages.post(address, typed)
        for _question in range(2):  # insists on the slip, and on the day's other reading
            if answer.status_code == 200:
                typed |= hidden_in(answer) | {"odometer_confirmed": "on", "keeps_both": "on"}
                answer = self.pages.post(address, typed)
        assert answer.status_code == 302, answer.context["form"].errors
        return latest().get_absolute_url()

    def outcome(self):
        numbers = {bus.pk: number for number, bus in enumerate(self.buses)}
        found = {"mileage": [(o.current, o.yearly_use) for o in odometers_of(self.buses).values()]}
        for part in (self.engine, self.wheel):
            advice = self.advice(part)
            analysis = advice.analysis
            lives = [
                e._replace(vehicle=numbers[e.vehicle], began=0, ended=0) for e in analysis.lives
            ]
            found[part.name] = lives, analysis.left_out, analysis.distribution, analysis.cautions
            found[part.name] += advice.verdict, advice.rounded_interval, advice.saving_share
        found["review"] = sorted(Finding.objects.filter(type=self.type).values_list("reason"))
        return found


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.slow
def test_a_log_that_was_put_right_gives_what_a_right_one_gives(pages, seed):
    rng = random.Random(seed)
    story = sorted(true_story(rng), key=lambda row: row[1])
    right, muddled = Fleet("A", pages), Fleet("B", pages)
    for row in story:
        right.send(row)

    corrections, strays = [], []
    for number, row in enumerate(rng.sample(story, len(story))):
        bus, days, kind, odometer, *rest = row
        slips = [
            (bus, days, kind, 10 * (odometer or 50_000), *rest),
            (bus, days + 200, kind, odometer, *rest),
            ((bus + 1) % 4, days, kind, odometer, *rest),
            (bus, days, "inspection", odometer, None, "", ""),
        ]
        if number % 8 < len(slips):
            corrections.append((row, muddled.send(slips[number % 8])))
        else:
            muddled.send(row)
            strays += [muddled.send(rng.choice([row, *slips]))] if number % 2 else []
    assert muddled.outcome() != right.outcome()

    for address in strays:
        pages.post(f"{address}void/", {"reason": "a slip"})
    for row, address in corrections:
        muddled.send(row, f"{address}edit/")
    jobs.finish_all()
    found = muddled.outcome()
    assert found["engine"][4] == "replace"
    assert found == right.outcome()
