"""How often suggested codes are right, on the work orders of five excavators.

    .venv/bin/python -m benchmarks.suggestion_study [FILE] [--seeds N]

The data are Hodkiewicz and Ho's (2016, University of Western Australia). Their labels seem to have
been assigned by rules, so they are easier to predict than the codes that people give.
"""

import argparse
import csv
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

from benchmarks.timing import print_table
from reliability.numerics.descriptions.classifier import Guess, Text
from reliability.numerics.descriptions.features import wording_of
from reliability.numerics.descriptions.questions import asking_order
from reliability.numerics.descriptions.training import Example, suggest, train

FILE = Path(__file__).resolve().parents[2] / "shared" / "data" / "logs" / "excavators-cleaned.csv"
SYSTEM, OTHER_COLUMNS = "MajorSystem", ("Part", "FM", "Action", "FuncLocation")
NO_LABEL = "NA"
QUESTIONS_ON_A_PAGE = 20
HEADINGS = [
    *("Labels", "Coded rows", "Right", "Plain SVM", "Mean confidence"),
    *("Called sure", "Sure and right", "In the worst run"),
]


class Row(NamedTuple):
    description: str
    label: str


Split = tuple[list[Row], list[Row]]  # the coded rows, oldest first, and the rest
Choice = Callable[[list[Row], int, np.random.Generator], Split]


def labelled_rows(file: Path, column: str, unlabelled_too: bool = False) -> list[Row]:
    """The rows that have a label in this column, oldest first."""
    with file.open(encoding="utf-8", errors="replace", newline="") as lines:
        rows = sorted(csv.DictReader(lines), key=lambda row: row["BscStartDate"])
    every = [Row(each["OriginalShorttext"], each[column] or NO_LABEL) for each in rows]
    return [row for row in every if unlabelled_too or row.label != NO_LABEL]


def split(rows: list[Row], places: Sequence[int]) -> Split:
    coded = set(places)
    return [rows[at] for at in sorted(coded)], [e for at, e in enumerate(rows) if at not in coded]


def at_random(rows: list[Row], size: int, random: np.random.Generator) -> Split:
    return split(rows, random.permutation(len(rows))[:size].tolist())


def earliest(rows: list[Row], size: int, random: np.random.Generator) -> Split:
    return rows[:size], rows[size:]


def noisy(share: float) -> Choice:
    """That share of the coded rows get another row's label. The rest are judged by their own."""

    def choose(rows: list[Row], size: int, random: np.random.Generator) -> Split:
        coded, rest = at_random(rows, size, random)
        for at in random.permutation(size)[: round(share * size)]:
            others = [row.label for row in coded if row.label != coded[at].label]
            coded[at] = coded[at]._replace(label=others[random.integers(len(others))])
        return coded, rest

    return choose


def two_codes(rows: list[Row], size: int, random: np.random.Generator) -> Split:
    """Only two of the four commonest labels are in use, so any guess at another row is wrong."""
    commonest = [label for label, _count in Counter(e.label for e in rows).most_common(4)]
    used = set(random.permutation(commonest)[:2])
    return split(
        rows, [at for at in random.permutation(len(rows)) if rows[at].label in used][:size]
    )


def among_strangers(rows: list[Row], size: int, random: np.random.Generator) -> Split:
    """The rows with no label stay uncoded, and any guess at one of them is wrong."""
    labelled = [at for at in random.permutation(len(rows)) if rows[at].label != NO_LABEL]
    return split(rows, labelled[:size])


def as_asked(rows: list[Row], size: int, random: np.random.Generator) -> Split:
    """After a page of rows at random, one row is coded for each question that Review asks first."""
    places = random.permutation(len(rows))[:QUESTIONS_ON_A_PAGE].tolist()
    while len(places) < size:
        groups: dict[str, list[int]] = {}
        for at in sorted(set(range(len(rows))) - set(places)):
            groups.setdefault(wording_of(rows[at].description), []).append(at)
        guesses = guesses_for(split(rows, places)[0], list(groups))
        sizes, firsts = [len(e) for e in groups.values()], [e[0] for e in groups.values()]
        order = asking_order(list(groups), sizes, [guess.confidence for guess in guesses])
        places += [firsts[at] for at in order[:QUESTIONS_ON_A_PAGE]]
    return split(rows, places)


def guesses_for(coded: list[Row], descriptions: list[str]) -> list[Guess]:
    """As the worker makes them."""
    examples = [Example(Text(wording_of(row.description)), row.label) for row in coded]
    wordings = [wording_of(each) for each in descriptions]
    texts = [Text(each) for each in dict.fromkeys(wordings)]
    guesses = dict(zip(texts, suggest(train(examples, texts), examples, texts), strict=True))
    return [guesses[Text(each)] for each in wordings]


class Run(NamedTuple):
    right: float  # the share of the uncoded rows; one with no suggestion counts as wrong
    confidence: float
    rows: int
    sure: int
    sure_and_right: int


def run(coded: list[Row], rest: list[Row]) -> Run:
    guesses = guesses_for(coded, [row.description for row in rest])
    right = np.array([guess.code == row.label for guess, row in zip(guesses, rest, strict=True)])
    sure = np.array([guess.sure for guess in guesses])
    confidence = float(np.mean([guess.confidence for guess in guesses]))
    return Run(float(right.mean()), confidence, len(rest), int(sure.sum()), int(right[sure].sum()))


def plain_share_right(coded: list[Row], rest: list[Row]) -> float:
    features = TfidfVectorizer(analyzer="char_wb", ngram_range=(2, 5), sublinear_tf=True)
    model = make_pipeline(features, LinearSVC(random_state=0))
    return float(model.fit(*zip(*coded, strict=True)).score(*zip(*rest, strict=True)))


def table_rows(file: Path, seeds: int) -> Iterator[list[str]]:
    cases: list[tuple[str, str, Choice, tuple[int, ...]]] = [
        (SYSTEM, "at random", at_random, (50, 200, 1000)),
        (SYSTEM, "as Review asks", as_asked, (200,)),
        (SYSTEM, "the earliest", earliest, (200, 1000)),
        (SYSTEM, "3% of them wrong", noisy(0.03), (200, 1000)),
        (SYSTEM, "10% of them wrong", noisy(0.1), (200, 1000)),
        (SYSTEM, "of two systems only", two_codes, (200,)),
        (SYSTEM, "at random, and rows of no system among the rest", among_strangers, (200, 1000)),
        *((column, "at random", at_random, (200, 1000)) for column in OTHER_COLUMNS),
        *((column, "the earliest", earliest, (1000,)) for column in OTHER_COLUMNS),
    ]
    for column, name, choose, sizes in cases:
        rows = labelled_rows(file, column, unlabelled_too=choose is among_strangers)
        for size in sizes:
            draws = range(1 if choose is earliest else seeds)
            splits = [choose(rows, size, np.random.default_rng(seed)) for seed in draws]
            runs = [run(*each) for each in splits]
            sure, sure_and_right = sum(e.sure for e in runs), sum(e.sure_and_right for e in runs)
            shares = [
                np.mean([each.right for each in runs]),
                np.mean([plain_share_right(*each) for each in splits]),
                np.mean([each.confidence for each in runs]),
                sure / sum(each.rows for each in runs),
                sure_and_right / sure if sure else None,
                min((e.sure_and_right / e.sure for e in runs if e.sure), default=None),
            ]
            shown = ["–" if share is None else f"{share:.1%}" for share in shares]
            yield [f"`{column}`", f"{size:,}, {name}", *shown]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=FILE)
    parser.add_argument("--seeds", type=int, default=10)
    given = parser.parse_args()
    if not given.file.is_file():
        print(f"Skipped: the excavators' work orders are not in {given.file}.")
        return
    print_table(HEADINGS, table_rows(given.file, given.seeds))


if __name__ == "__main__":
    main()
