"""Train a classifier. Only workers import this module, since scikit-learn is slow to load."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.svm import LinearSVC

from reliability.numerics.descriptions.calibration import SURE, calibrate, vouched_share
from reliability.numerics.descriptions.classifier import (
    NO_GUESS,
    Classifier,
    Floats,
    Guess,
    Scorer,
    Text,
)
from reliability.numerics.descriptions.features import vectors_of, vocabulary_of

LEAST_EXAMPLES = 10
# These bound the time and the memory, whatever the size of the log.
MOST_EXAMPLES, MOST_CODES, MOST_GRAMS, MOST_COMPARED = 5000, 300, 20_000, 5000
FOLDS, ENOUGH_HELD_OUT = 10, 1000
PENALTY = 2.0  # for a misplaced example: the support vector machine's C
PRECEDENT_PRIOR = 2  # the events' worth of a guess, against those coded with the same wording


class Example(NamedTuple):
    text: Text
    code: str
    by_word: bool = False  # coded with all that hold some word, so too easy to be tested on


def train(coded: Sequence[Example], uncoded: Sequence[Text]) -> Classifier | None:
    """Learn from coded events, oldest first. None if they are too few, or all have one code.

    Each wording counts once, so that none is tested on its own twin. The held-out ones are runs of
    neighbours in time, since a week's entries are more alike than next year's will be.
    """
    examples = _chosen(coded)
    wordings = dict.fromkeys(each.text.wording for each in examples if not each.by_word)
    if len(wordings) < LEAST_EXAMPLES or not (scorer := _fit(examples)):
        return None
    folds = {wording: at * FOLDS // len(wordings) for at, wording in enumerate(wordings)}
    leads, right = _held_out(examples, folds)
    known = {each.text.wording for each in coded}
    new = [text for text in uncoded if text.wording not in known]
    _codes, compared = scorer.best(new[:: len(new) // MOST_COMPARED + 1])
    # What an operator types next may be like either, in the proportions of the log.
    mixed = np.r_[leads, np.resize(compared, min(len(leads) * len(new) // len(known), 10**5))]
    codes = len(scorer.codes)
    return Classifier(
        scorer, calibrate(leads, right, compared, codes), calibrate(leads, right, mixed, codes)
    )


def suggest(
    classifier: Classifier | None, coded: Sequence[Example], uncoded: Sequence[Text]
) -> list[Guess]:
    """The classifier's guesses, weighed against how people have coded the very same wording."""
    precedents: dict[str, Counter[str]] = defaultdict(Counter)
    for each in coded:
        if not each.by_word:
            precedents[each.text.wording][each.code] += 1
    guesses = classifier.guess(uncoded) if classifier else [NO_GUESS] * len(uncoded)
    return [
        _weighed(guess, text, precedents[text.wording]) if text.wording in precedents else guess
        for guess, text in zip(guesses, uncoded, strict=True)
    ]


def _held_out(examples: Sequence[Example], folds: Mapping[str, int]) -> tuple[Floats, Floats]:
    """The lead of each example's guess when its fold is left out, and whether that is right."""
    leads: list[float] = []
    right: list[bool] = []
    for fold in reversed(range(FOLDS)):
        tested = [each for each in examples if folds.get(each.text.wording) == fold]
        codes, its_leads = [""] * len(tested), np.zeros(len(tested))
        if scorer := _fit([each for each in examples if folds.get(each.text.wording) != fold]):
            codes, its_leads = scorer.best([each.text for each in tested])
        leads += list(its_leads)
        right += [code == each.code for code, each in zip(codes, tested, strict=True)]
        if len(leads) >= ENOUGH_HELD_OUT:
            break
    return np.array(leads), np.array(right, float)


def _weighed(guess: Guess, text: Text, precedents: Counter[str]) -> Guess:
    choices = precedents if text.choices is None else text.choices
    allowed = Counter({code: count for code, count in precedents.items() if code in choices})
    if not allowed:
        return guess
    ((code, agreeing),) = allowed.most_common(1)
    prior = max(guess.confidence, 0.5) if guess.code == code else 0.5
    confidence = (agreeing + PRECEDENT_PRIOR * prior) / (allowed.total() + PRECEDENT_PRIOR)
    is_unopposed = guess.sure and guess.code == code and len(allowed) == 1
    is_vouched = bool(vouched_share(agreeing, allowed.total()) >= SURE)
    return Guess(code, confidence, is_unopposed or is_vouched)


def _chosen(coded: Sequence[Example]) -> list[Example]:
    """The newest wordings of each code in turn, so that a rare code is not crowded out."""
    latest = {(each.text.wording, each.code): at for at, each in enumerate(coded)}
    by_code: dict[str, list[int]] = defaultdict(list)
    for at in sorted(latest.values(), key=lambda at: (coded[at].by_word, -at)):
        by_code[coded[at].code].append(at)
    commonest = sorted(by_code.values(), key=len, reverse=True)[:MOST_CODES]
    in_turn = [at for at in chain.from_iterable(zip_longest(*commonest)) if at is not None]
    return [coded[at] for at in sorted(in_turn[:MOST_EXAMPLES])]


def _fit(examples: Sequence[Example]) -> Scorer | None:
    codes = sorted({each.code for each in examples})
    if len(codes) < 2:
        return None
    wordings, column = [e.text.wording for e in examples], {e: at for at, e in enumerate(codes)}
    vocabulary = vocabulary_of(wordings, MOST_GRAMS)
    # An empty text is an example of no code. Without it, whatever is unlike one of two codes would
    # pass for the other, and a text unlike all would get the commonest.
    vectors = sparse.vstack([vectors_of(wordings, vocabulary), vectors_of([""], vocabulary)])
    classes = [*(column[each.code] for each in examples), len(codes)]
    weights = np.r_[np.ones(len(examples)), len(examples) / 10]
    machine = LinearSVC(C=PENALTY, dual=True, tol=0.05, max_iter=200, random_state=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # calibration measures what that costs
        warnings.filterwarnings("ignore", "The number of unique classes")  # usual at the start
        machine.fit(vectors, classes, weights)
    learnt = np.vstack([machine.coef_.T, machine.intercept_])[:, :-1]
    return Scorer(codes, vocabulary, np.ascontiguousarray(learnt, np.float32))
