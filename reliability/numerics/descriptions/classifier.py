"""A trained classifier. Using one needs no scikit-learn, and storing one needs no pickle."""

import io
import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.numerics.descriptions.features import vectors_of

FORMAT = 1  # raise it when the features or the stored arrays change, and all are learnt again
NO_EVIDENCE = -1.0  # a support vector machine's score for a text that is not of its class
LEAST_CONFIDENCE = 0.05  # a guess below this is not worth showing
BATCH = 2000

Floats = NDArray[np.float64]


class Text(NamedTuple):
    wording: str
    choices: Collection[str] | None = None  # the codes that it may be given; None for any


class Guess(NamedTuple):
    code: str  # empty where there is nothing to suggest
    confidence: float  # the chance that it is right
    sure: bool


NO_GUESS = Guess("", 0.0, False)


@dataclass(frozen=True)
class Calibration:
    """What a lead is worth: how far the best code's score is ahead of the next one's."""

    leads: list[float]  # rising
    confidences: list[float]  # at those leads
    sure_from: float | None  # the least lead of a sure guess; None if none is sure
    tested: int  # held-out descriptions
    share_right: float  # of those
    strangers: float  # the share of uncoded descriptions that are unlike the coded ones


@dataclass(frozen=True)
class Scorer:
    """One linear model for each code."""

    codes: list[str]
    vocabulary: dict[str, int]
    weights: NDArray[np.float32]  # a row for each letter sequence, and last the intercepts

    def best(self, texts: Sequence[Text]) -> tuple[list[str], Floats]:
        """Each text's best code among its choices, and that code's lead."""
        columns, leads = np.zeros(len(texts), int), np.zeros(len(texts))
        masks: dict[int, list[bool]] = {}
        for start in range(0, len(texts), BATCH):
            batch = texts[start : start + BATCH]
            vectors = vectors_of([text.wording for text in batch], self.vocabulary)
            scores = vectors.astype(np.float32) @ self.weights[:-1] + self.weights[-1]
            for row, (_wording, choices) in zip(scores, batch, strict=True):
                if choices is not None:
                    if id(choices) not in masks:
                        masks[id(choices)] = [code not in choices for code in self.codes]
                    row[masks[id(choices)]] = -np.inf
            ranked = np.sort(np.maximum(scores, NO_EVIDENCE), axis=1)
            columns[start : start + BATCH] = scores.argmax(axis=1)
            leads[start : start + BATCH] = (ranked[:, -1] - ranked[:, -2]) * (vectors.getnnz(1) > 0)
        return [self.codes[column] for column in columns], leads


@dataclass(frozen=True)
class Classifier:
    scorer: Scorer
    for_uncoded: Calibration  # for the log's uncoded descriptions
    for_new: Calibration  # for those that are yet to be typed

    def guess(self, texts: Sequence[Text], are_new: bool = False) -> list[Guess]:
        calibration = self.for_new if are_new else self.for_uncoded
        codes, leads = self.scorer.best(texts)
        sure_from = calibration.sure_from or np.inf
        confidences = np.interp(leads, calibration.leads, calibration.confidences)
        return [
            Guess(code, float(confidence), bool(lead >= sure_from))
            if lead > 0 and confidence >= LEAST_CONFIDENCE
            else NO_GUESS
            for code, lead, confidence in zip(codes, leads, confidences, strict=True)
        ]

    def to_bytes(self) -> bytes:
        """A line of JSON, and then the weights as a NumPy file."""
        scorer, file = self.scorer, io.BytesIO()
        calibrations = vars(self.for_uncoded), vars(self.for_new)
        head = [FORMAT, scorer.codes, list(scorer.vocabulary), *calibrations]
        file.write(json.dumps(head).encode() + b"\n")
        np.save(file, scorer.weights.astype(np.float16), allow_pickle=False)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, stored: bytes) -> "Classifier | None":
        """None for one that another release has stored in another format."""
        if not stored.startswith(f"[{FORMAT},".encode()):
            return None
        file = io.BytesIO(stored)
        _format, codes, grams, *calibrations = json.loads(file.readline())
        weights = np.load(file, allow_pickle=False).astype(np.float32)
        vocabulary = {gram: column for column, gram in enumerate(grams)}
        return cls(Scorer(codes, vocabulary, weights), *(Calibration(**e) for e in calibrations))
