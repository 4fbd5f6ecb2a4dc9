"""Codes are learnt from descriptions, and a guess is called sure only where that is earned."""

import subprocess
import sys

import numpy as np
import pytest

from benchmarks import suggestion_study as study
from reliability.numerics.descriptions import training
from reliability.numerics.descriptions.calibration import calibrate
from reliability.numerics.descriptions.classifier import NO_GUESS, Classifier, Text
from reliability.numerics.descriptions.features import wording_of
from reliability.numerics.descriptions.questions import asking_order
from reliability.numerics.descriptions.terms import frequent_terms
from reliability.numerics.descriptions.training import Example, suggest, train
from tests.descriptions import PARTS, descriptions


def examples(pairs, **options):
    return [Example(Text(wording_of(said)), part, **options) for said, part in pairs]


def texts(pairs):
    return [Text(wording_of(said)) for said, _part in pairs]


def guesses(coded, uncoded):
    return suggest(train(coded, uncoded), coded, uncoded)


@pytest.mark.parametrize("language", ["pl", "ru"])
def test_a_form_of_a_word_that_was_never_coded_is_recognised(language):
    coded = examples(descriptions(100, language, forms=slice(2)))
    rest = descriptions(100, language, forms=slice(2, 3), seed=1)
    assert [each.code for each in guesses(coded, texts(rest))] == [part for _said, part in rest]


@pytest.mark.parametrize(
    ("language", "typed", "proper"),
    [("pl", "LOZYSKO, halas!", "łożysko hałas"), ("ru", "ТОКОПРИЕМНИК", "токоприёмник")],
)
def test_case_and_accents_do_not_matter(language, typed, proper):
    classifier = train(examples(descriptions(100, language)), [])
    hurried, careful = classifier.guess([Text(wording_of(typed)), Text(wording_of(proper))])
    assert hurried == careful
    assert hurried.code == proper.split()[0]


def test_words_keep_their_vowel_signs_and_need_no_spaces():
    assert wording_of("इंजन, खराब") == "इंजन खराब"
    parts, faults = ["发动机", "车门", "制动器"], ["故障", "异响", "更换", "检查", "漏油", "过热"]
    coded = examples((f"{part}{fault}", part) for part in parts for fault in faults)
    assert guesses(coded, [Text("左侧车门损坏")])[0].code == "车门"


def test_a_text_unlike_any_other_is_never_sure():
    classifier = train(examples(descriptions(200)), [])
    unknown, strange, known = classifier.guess(
        [Text("шум"), Text("replace windscreen wiper blade"), Text("left door noisy again")]
    )
    assert unknown == NO_GUESS
    assert not strange.sure and strange.confidence < 0.5
    assert known.sure and known.code == "door"


def test_two_codes_in_use_do_not_claim_the_other_parts():
    coded = examples(descriptions(200, parts=["door", "brake"]))
    rest = descriptions(500, seed=1)
    found = guesses(coded, texts(rest))
    strangers = [
        e for e, (_said, part) in zip(found, rest, strict=True) if part not in "door brake"
    ]
    assert not any(each.sure for each in strangers)
    assert np.mean([each.confidence for each in strangers]) < 0.1


def test_two_codes_that_cover_the_log_can_be_sure():
    coded, rest = (descriptions(200, parts=["door", "brake"], seed=seed) for seed in (0, 1))
    assert np.mean([each.sure for each in guesses(examples(coded), texts(rest))]) > 0.8


def test_nothing_is_learnt_from_one_code_or_a_handful_of_descriptions():
    assert train(examples(descriptions(200, parts=["door"])), []) is None
    assert train(examples(descriptions(9)), []) is None


def test_codes_that_the_descriptions_do_not_explain_are_never_sure():
    pairs = zip(descriptions(300), descriptions(300, seed=1), strict=True)
    coded = examples((said, part) for (said, _own), (_other, part) in pairs)
    found = train(coded, []).guess(texts(descriptions(300, seed=2)))
    assert not any(each.sure for each in found)
    assert np.mean([each.confidence for each in found]) < 0.3


def test_events_coded_by_a_word_teach_but_prove_nothing():
    by_word = examples(descriptions(300), by_word=True)
    assert train(by_word, []) is None
    classifier = train(by_word + examples(descriptions(12, parts=["door"], seed=1)), [])
    (guess,) = classifier.guess([Text("brake hot loose again")])
    assert classifier.for_uncoded.tested == 12
    assert guess.code == "brake" and not guess.sure


def test_only_a_code_among_the_choices_is_suggested():
    classifier = train(examples(descriptions(200)), [])
    on_tram, on_bus, on_new_type = classifier.guess(
        [Text("pantograph broken", each) for each in (set(PARTS["en"]), {"door", "wheel"}, set())]
    )
    assert on_tram.code == "pantograph"
    assert on_bus.code != "pantograph" and on_bus.confidence < 0.5
    assert on_new_type == NO_GUESS


def test_a_wording_is_as_sure_as_people_have_been_about_it():
    coded = examples(descriptions(200) + [("e17", "door")] * 60)
    coded += examples([("door broken", "door")] * 30 + [("door broken", "brake")] * 20)
    agreed, disputed = guesses(coded, [Text("e17"), Text("door broken")])
    assert agreed.code == "door" and agreed.sure
    assert not disputed.sure and disputed.confidence == pytest.approx(0.6, abs=0.03)


def test_confidence_follows_the_true_chance_of_being_right():
    random = np.random.default_rng(0)
    leads, uncoded = random.uniform(0, 2, (2, 5000))
    chance = lambda lead: 1 - 0.8 * np.exp(-2.5 * lead)  # noqa: E731
    found = calibrate(leads, 1.0 * (random.random(5000) < chance(leads)), uncoded, codes=9)
    at = np.linspace(0.2, 1.9, 9)
    assert np.interp(at, found.leads, found.confidences) == pytest.approx(chance(at), abs=0.05)
    assert chance(found.sure_from) == pytest.approx(0.95, abs=0.02)


def test_strangers_lower_the_confidence_by_their_share():
    random = np.random.default_rng(0)
    leads, like_them = random.uniform(0, 2, (2, 4000))
    uncoded = np.r_[like_them, random.uniform(0, 0.5, 3000)]  # three of four below 0.5
    found = calibrate(leads, np.ones(4000), uncoded, codes=9)
    confidences = np.interp([0.35, 1.5], found.leads, found.confidences)
    assert confidences == pytest.approx([0.25, 1], abs=0.08)
    assert found.strangers == pytest.approx(3 / 7, abs=0.07)


def test_a_stored_classifier_guesses_as_before_and_holds_no_pickle():
    classifier, rest = train(examples(descriptions(100)), []), texts(descriptions(50, seed=1))
    stored = classifier.to_bytes()
    for old, new in zip(
        *(e.guess(rest) for e in (classifier, Classifier.from_bytes(stored))), strict=True
    ):
        assert (new.code, new.confidence) == (old.code, pytest.approx(old.confidence, abs=0.01))
    assert b"'descr': '<f2'" in stored
    assert Classifier.from_bytes(b"[999," + stored[3:]) is None
    assert Classifier.from_bytes(b"") is None


def test_a_rare_code_survives_the_limit_on_examples(monkeypatch):
    monkeypatch.setattr(training, "MOST_EXAMPLES", 50)
    old = descriptions(5, parts=["pantograph"])
    classifier = train(examples(old + descriptions(500, parts=["door", "brake"])), [])
    assert classifier.for_uncoded.tested == 50
    assert classifier.guess([Text("pantograph broken")])[0].code == "pantograph"


def test_the_first_questions_are_common_doubtful_and_unlike_each_other():
    wordings = ["door stuck", "door stuck again", "doors stuck", "lamp out", "horn", "brake hot"]
    order = asking_order(wordings, [9, 8, 7, 6, 1, 50], [0, 0, 0, 0, 0, 0.99])
    assert [wordings[at] for at in order[:2]] == ["door stuck", "lamp out"]
    assert sorted(order) == list(range(6))
    assert asking_order([], [], []) == []


def test_terms_join_the_endings_that_the_log_shows_to_be_inflections():
    said = "pump pumps hose hoses door doors brake brakes clam clamp the 2019"
    terms = frequent_terms({said: 3, "pump": 9, "rare": 1}, most=9)
    assert terms[0] == ["pump", "pumps"]
    assert sorted(terms[-2:]) == [["clam"], ["clamp"]] and len(terms) == 6
    said = "насос насоса тормоз тормоза компрессор компрессора подшипник подшипника"
    assert ["тормоз", "тормоза"] in frequent_terms({said: 3}, most=9)


@pytest.mark.slow
def test_web_processes_do_not_load_scikit_learn():
    script = "import resurs.wsgi, sys; sys.exit('sklearn' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.slow
@pytest.mark.parametrize(("coded", "least_right"), [(200, 0.80), (1000, 0.88)])
def test_the_excavators_systems(public_data, coded, least_right):
    rows = study.labelled_rows(public_data / "logs" / "excavators-cleaned.csv", study.SYSTEM)
    runs = [study.run(*study.at_random(rows, coded, np.random.default_rng(e))) for e in range(4)]
    assert np.mean([each.right for each in runs]) >= least_right
    assert sum(each.sure for each in runs) > 0.1 * sum(each.rows for each in runs)
    assert all(each.sure_and_right >= 0.95 * each.sure for each in runs)
