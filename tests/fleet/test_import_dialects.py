"""Random logs in random dialects are read back equal, or bring a question: never another value."""

import csv
import random
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import transaction

from fleet.importer.errors import Question, Refused
from tests.sheets import delimited, load, logged, xls, xlsx

WORDS = {
    "cp1250": ["Zażółć", "gęślą", "Łódź", "był", "Plzeň", "část", "Győr", "München"],
    "cp1251": ["отказ", "двери", "и", "Северное", "ТО"],
    "cp1252": ["München", "Genève", "señal", "£5", "m³", "cœur", "Århus"],
}
PLAIN = ["door", 'a "quoted" word', "one, two; three", "two\nlines", "-", '5" pipe', "it's"]
DATES = {
    "dmy": ["%d.%m.%Y", "%d/%m/%Y", "%d-%m-%y", "%d/%m/%Y %H:%M"],
    "mdy": ["%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y"],
    "ymd": ["%Y-%m-%d", "%y-%m-%d", "%Y%m%d", "%d %b %Y", "%B %d, %Y", "%Y-%m-%dT%H:%M:%S"],
}
NUMBERS = {"point": [",", " ", "'", ""], "comma": [".", " ", "\xa0", ""]}
FIELDS = "vehicle__number", "date", "odometer", "downtime_hours", "cost", "description"
HEAD = ["vehicle", "date", "odometer", "downtime_hours", "cost", "description", "event"]


def random_log(rng, words):
    def amount(most):
        return rng.choice([None, Decimal(rng.randrange(most)), Decimal(rng.randrange(most)) / 100])

    return [
        (
            rng.choice(["007", "101"]),
            date(2020, 1, 1) + timedelta(rng.randrange(2000)),
            *map(amount, (2_000_000, 3000, 20_000)),
            rng.choice(words),
        )
        for _ in range(rng.choice([1, 2, 3, 12]))
    ]


def number_writer(rng, units):
    mark = rng.choice(list(NUMBERS))
    group, unit, places = rng.choice(NUMBERS[mark]), rng.choice(units), rng.choice([",f", ",.2f"])
    signs = str.maketrans({",": group, ".": "." if mark == "point" else ","})
    return mark, lambda n: "" if n is None else unit % format(n, places).translate(signs)


def written(rng, log, code_page):
    """The file, and the true answer to each question that it may bring."""
    order = rng.choice(list(DATES))
    spelling = rng.choice(DATES[order])
    columns = {
        "odometer": number_writer(rng, ["%s", "%s km"]),
        "downtime_hours": number_writer(rng, ["%s", "%sh"]),
        "cost": number_writer(rng, ["%s", "€%s", "%s EUR"]),
    }
    rows = [
        [
            rng.choice([vehicle, vehicle.lstrip("0"), f" {vehicle} "]),
            day.strftime(spelling),
            *(write(n) for (_mark, write), n in zip(columns.values(), numbers, strict=True)),
            text,
            rng.choice(["other", "OTHER"]),
        ]
        for vehicle, day, *numbers, text in log
    ]
    shuffled = rng.sample(range(len(HEAD)), len(HEAD))
    rows = [
        [row[at] for at in shuffled] for row in [[rng.choice([e, e.upper()]) for e in HEAD], *rows]
    ]
    rows = rng.choice([[], [["Log of 2020"], []]]) + rows + rng.choice([[], [[], ["Total"]]])
    answers = {f"decimal.{name}": mark for name, (mark, _write) in columns.items()}
    answers |= {"dates.date": order, "encoding": code_page}
    if rng.random() < 0.08:
        return rng.choice([xls, xlsx])(Log=rows), answers
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    text = delimited(rows, rng.choice(",;\t|"), quoting=quoting)
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", code_page, code_page])), answers


def load_answering(content, answers):
    """How many questions it took."""
    options, asked = {"decimal": {}, "dates": {}}, 0
    while True:
        try:
            load(content, **options)
            return asked
        except Refused as refusal:
            for question in refusal.problems:
                assert isinstance(question, Question), question
                assert answers[question.option] in dict(question.choices), question
                option, _dot, column = question.option.partition(".")
                true = answers[question.option]
                options[option] = options[option] | {column: true} if column else true
                asked += 1
            assert asked <= len(answers)


@pytest.mark.parametrize("seed", range(3))
def test_a_random_log_in_a_random_dialect_is_read_back_equal(depot, seed):
    depot.vehicle("007"), depot.vehicle("101")
    rng, unasked = random.Random(seed), 0
    for _round in range(60):
        code_page = rng.choice(list(WORDS))
        log = random_log(rng, WORDS[code_page] + PLAIN)
        content, answers = written(rng, log, code_page)
        with transaction.atomic():
            unasked += not load_answering(content, answers)
            assert logged(*FIELDS) == log, content
            transaction.set_rollback(True)
    assert unasked > 25
