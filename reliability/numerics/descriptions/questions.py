"""Choose the uncoded descriptions whose codes would teach the classifier most."""

from collections.abc import Sequence

import numpy as np

from reliability.numerics.descriptions.features import vectors_of, vocabulary_of

MOST_COMPARED, MOST_GRAMS, MOST_PICKED = 2000, 20_000, 60


def asking_order(
    wordings: Sequence[str], sizes: Sequence[int], confidences: Sequence[float]
) -> list[int]:
    """The places of the groups of events, with the one to ask about first at the front.

    A group's doubt is the number of its events that would be coded wrongly. An answer settles that,
    and some of the doubt of each group that is worded alike. Each pick settles the most that those
    before it have left, so that the first questions differ from each other.
    """
    doubts = np.asarray(sizes) * (1 - np.asarray(confidences))
    order = np.argsort(-doubts, kind="stable")
    compared = order[:MOST_COMPARED]
    if not len(compared):
        return []
    texts = [wordings[at] for at in compared]
    vectors = vectors_of(texts, vocabulary_of(texts, MOST_GRAMS)).astype(np.float32)
    unsettled = (vectors @ vectors.T).toarray() ** 2  # squared, since a slight likeness says little
    weights, picked = doubts[compared].astype(np.float32), []
    for _ in range(min(MOST_PICKED, len(compared))):
        pick = int(np.argmax(unsettled @ weights))
        picked.append(int(compared[pick]))
        unsettled -= unsettled[pick].copy()
        np.maximum(unsettled, 0, out=unsettled)
    return list(dict.fromkeys([*picked, *order.tolist()]))
