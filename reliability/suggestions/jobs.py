"""The job that learns from the coded events, and suggests a code for each group of the others."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from django.db.models import Q
from django.utils import timezone

from reliability.models import BulkCoding, Learning, Suggestion, Target, Term
from reliability.numerics.descriptions.classifier import Guess, Text
from reliability.numerics.descriptions.features import wording_of
from reliability.numerics.descriptions.questions import asking_order
from reliability.numerics.descriptions.terms import frequent_terms
from reliability.numerics.descriptions.training import LEAST_EXAMPLES, Example, suggest, train
from reliability.suggestions import selectors
from reliability.suggestions.freshness import inputs
from resurs.forms.editing import version_of
from resurs.jobs import Store

# These bound the time and the memory. What is left over is offered once the rest has been coded.
MOST_READ = 100_000  # of the newest coded events, and again of the uncoded ones
MOST_STORED = 5000  # sure groups, and again questions
MOST_TERMS = 40


@dataclass
class Group:
    """Uncoded events that have one wording and the same choice of codes."""

    type: int | None
    text: Text
    description: str
    events: list[int] = field(default_factory=list)


def run_suggestion_job(subject: int) -> Store:
    target, seen = Target(subject), inputs()
    choices = selectors.Choices(target)
    examples, accepted = _read_coded(choices)
    groups = _read_uncoded(choices)
    texts = [group.text for group in groups]
    # Without those that were accepted, the uncoded ones would look ever less like the coded ones.
    classifier = train(examples, texts + accepted)
    guessed = list(zip(groups, suggest(classifier, examples, texts), strict=True))

    sure = sorted((e for e in guessed if e[1].sure), key=lambda each: -len(each[0].events))
    unsure = [each for each in guessed if not each[1].sure]
    order = asking_order(
        [group.text.wording for group, _guess in unsure],
        [len(group.events) for group, _guess in unsure],
        [guess.confidence for _group, guess in unsure],
    )
    kept = sure[:MOST_STORED] + [unsure[at] for at in order[:MOST_STORED]]
    rows = [_suggestion(target, *each, rank) for rank, each in enumerate(kept)]
    terms = _terms([group for group, _guess in unsure]) if target == Target.COMPONENT else []
    learnt: dict[str, Any] = {
        "inputs": seen,
        "classifier": classifier.to_bytes() if classifier else b"",
        "summary": {
            "codes": len({each.code for each in examples}),
            "examples": len({each.text.wording for each in examples if not each.by_word}),
            "least_examples": LEAST_EXAMPLES,
            "is_partial": len(kept) < len(groups)
            or sum(len(e.events) for e in groups) >= MOST_READ,
            "test": classifier and vars(classifier.for_uncoded),
        },
    }

    def store() -> None:
        now, old = timezone.now(), Suggestion.objects.filter(target=target)
        since = {(key, code): at for key, code, at in old.values_list("key", "code", "sure_since")}
        for row in rows[: min(len(sure), MOST_STORED)]:
            row.sure_since = since.get((row.key, row.code)) or now
        old.delete()
        Suggestion.objects.bulk_create(rows, batch_size=1000)
        if target == Target.COMPONENT:
            Term.objects.all().delete()
            Term.objects.bulk_create(terms)
        Learning.objects.update_or_create(target=target, defaults=learnt | {"computed_at": now})

    return store


_wording_of = lru_cache(maxsize=2000)(wording_of)  # a log repeats itself


def _read_coded(choices: selectors.Choices) -> tuple[list[Example], list[Text]]:
    """The examples to learn from, oldest first, and the texts whose suggestions were accepted.

    Those are no examples: a classifier that learnt from its own guesses would grow sure of them.
    """
    coded: Any = selectors.coded_events(choices.target)
    rows = coded.values_list("start", "vehicle__type", f"{choices.target.field}__key", "way")
    taught = rows.filter(Q(way=None) | Q(way=BulkCoding.Way.WORD))[:MOST_READ]
    examples = [
        Example(Text(wording, choices.of(type_id)), code, by_word=way is not None)
        for description, type_id, code, way in taught.iterator()
        if code in choices.of(type_id) and (wording := _wording_of(description))
    ]
    accepted = {
        (_wording_of(description), choices.scope(type_id)): None
        for description, type_id, *_ in rows.filter(way=BulkCoding.Way.SUGGESTION)[:MOST_READ]
    }
    return examples[::-1], [Text(wording, choices.of(type_id)) for wording, type_id in accepted]


def _read_uncoded(choices: selectors.Choices) -> list[Group]:
    uncoded: Any = selectors.uncoded_events(choices.target)
    groups: dict[tuple[int | None, str], Group] = {}
    for pk, description, type_id in uncoded.values_list("pk", "start", "vehicle__type")[:MOST_READ]:
        if wording := _wording_of(description):
            scope = choices.scope(type_id)
            group = Group(scope, Text(wording, choices.of(scope)), description)
            groups.setdefault((scope, wording), group).events.append(pk)
    return list(groups.values())


def _suggestion(target: Target, group: Group, guess: Guess, rank: int) -> Suggestion:
    return Suggestion(
        key=version_of((target.value, group.type, group.text.wording)),
        target=target,
        type=group.type,
        description=group.description,
        events=group.events,
        size=len(group.events),
        code=guess.code,
        confidence=guess.confidence,
        rank=rank,
    )


def _terms(groups: list[Group]) -> list[Term]:
    sizes: Counter[str] = Counter()
    for group in groups:
        sizes[group.text.wording] += len(group.events)
    terms = [Term(word=e[0], forms=e, events=[]) for e in frequent_terms(sizes, MOST_TERMS)]
    term_of = {form: term for term in terms for form in term.forms}
    for group in sorted(groups, key=lambda each: -len(each.events)):
        for term in {term_of[word] for word in group.text.wording.split() if word in term_of}:
            term.events += group.events
            term.size, term.example = len(term.events), term.example or group.description
    return terms
