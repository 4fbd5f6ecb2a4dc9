"""Find the words that a log uses most, each with its inflected forms, in any language."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import combinations

from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

LEAST_LETTERS, LEAST_EVENTS, MOST_WORDS = 3, 3, 3000
LEAST_STEM, LONGEST_ENDING, LEAST_STEMS = 4, 2, 4


def frequent_terms(sizes: Mapping[str, int], most: int) -> list[list[str]]:
    """Take the number of events of each wording. A term is its forms, with the commonest first."""
    counts: Counter[str] = Counter()
    for wording, size in sizes.items():
        counts.update(dict.fromkeys(filter(_may_be_a_name, wording.split()), size))
    words = [word for word, _count in counts.most_common(MOST_WORDS)]
    related, terms, taken = _related_forms(words), [], set[str]()
    for word in words:
        if word not in taken:
            forms = [word, *sorted(related[word] - taken, key=lambda e: (-counts[e], e))]
            taken.update(forms)
            terms.append((sum(counts[form] for form in forms), forms))
    terms.sort(key=lambda term: -term[0])
    return [forms for count, forms in terms[:most] if count >= LEAST_EVENTS]


def _may_be_a_name(word: str) -> bool:
    has_digits = any(letter.isdigit() for letter in word)
    return LEAST_LETTERS <= len(word) <= 50 and not has_digits and word not in ENGLISH_STOP_WORDS


def _related_forms(words: list[str]) -> dict[str, set[str]]:
    """Two words are forms of one if they differ by a pair of endings that several stems take.

    So the log itself tells that "pump" and "pumps" are one word, and "clam" and "clamp" two.
    """
    endings: dict[str, list[str]] = defaultdict(list)
    for word in words:
        for cut in range(max(LEAST_STEM, len(word) - LONGEST_ENDING), len(word) + 1):
            endings[word[:cut]].append(word[cut:])
    stems: dict[tuple[str, str], list[str]] = defaultdict(list)
    for stem, its_endings in endings.items():
        for one, other in combinations(sorted(its_endings), 2):
            if one[:1] != other[:1]:  # otherwise the pair is counted under a longer stem
                stems[one, other].append(stem)
    related: dict[str, set[str]] = defaultdict(set)
    for (one, other), its_stems in stems.items():
        for stem in its_stems if len(its_stems) >= LEAST_STEMS else ():
            related[stem + one].add(stem + other)
            related[stem + other].add(stem + one)
    return related
