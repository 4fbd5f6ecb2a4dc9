"""Turn descriptions into words, and words into vectors of letter sequences (character n-grams).

Letter sequences need no dictionary, and survive typing mistakes and the endings of inflected words.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np
from scipy import sparse

MOST_LETTERS = 300  # of one description; a long report says what it is about at its start
SIZES = 3, 4

# Hurried typists leave out the accents of Latin letters, and the dots of the Russian ё.
_ACCENTS = re.compile("(?<=[a-z])[\u0300-\u036f]+|(?<=е)\u0308")
_IDEOGRAPH = re.compile("([\u3400-\u9fff])")  # each is like a word, and no spaces part them


def words_of(description: str) -> list[str]:
    """The words, in lower case. Marks count as letters, since many scripts write vowels so."""
    text = unicodedata.normalize("NFKC", description[:MOST_LETTERS]).lower()
    return "".join(e if unicodedata.category(e)[0] in "LMN" else " " for e in text).split()


def wording_of(description: str) -> str:
    """What is left without case and punctuation. Descriptions with one wording are the same."""
    return " ".join(words_of(description))


def vocabulary_of(wordings: Iterable[str], most: int) -> dict[str, int]:
    """Give a column to each of the `most` letter sequences that occur in the most wordings."""
    counts = Counter(gram for wording in wordings for gram in _grams(wording))
    return {gram: column for column, (gram, _count) in enumerate(counts.most_common(most))}


def vectors_of(wordings: Sequence[str], vocabulary: Mapping[str, int]) -> sparse.csr_matrix:
    """One row for each wording, which would have length 1 if the vocabulary knew all of it.

    So unknown words weaken the known ones, and a text unlike any other is near zero.
    """
    columns: list[int] = []
    ends, weights = [0], []
    for wording in wordings:
        grams = _grams(wording)
        columns += [vocabulary[gram] for gram in grams if gram in vocabulary]
        ends.append(len(columns))
        weights.append(max(len(grams), 1) ** -0.5)
    values = np.repeat(weights, np.diff(ends))
    return sparse.csr_matrix((values, columns, ends), shape=(len(wordings), len(vocabulary)))


def _grams(wording: str) -> list[str]:
    words = _IDEOGRAPH.sub(r" \1 ", wording).split()
    return list(dict.fromkeys(gram for word in words for gram in _grams_of_word(word)))


@lru_cache(maxsize=5000)
def _grams_of_word(word: str) -> list[str]:
    bare = _ACCENTS.sub("", unicodedata.normalize("NFD", word.casefold())).replace("ł", "l")
    padded = f" {unicodedata.normalize('NFC', bare)} "
    return [padded[at : at + size] for size in SIZES for at in range(len(padded) - size + 1)]
