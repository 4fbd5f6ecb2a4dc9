"""Simulated descriptions of failures. Each part has its words in several grammatical forms."""

import random

PARTS = {
    "en": {
        "engine": ["engine", "engines"],
        "wheel": ["wheel", "wheels"],
        "door": ["door", "doors"],
        "brake": ["brake", "brakes"],
        "pantograph": ["pantograph", "pantographs"],
    },
    "pl": {
        "silnik": ["silnik", "silnika", "silnikiem"],
        "sprężarka": ["sprężarka", "sprężarki", "sprężarce"],
        "hamulec": ["hamulec", "hamulca", "hamulców"],
        "łożysko": ["łożysko", "łożyska", "łożysku"],
        "pantograf": ["pantograf", "pantografu", "pantografie"],
    },
    "ru": {
        "двигатель": ["двигатель", "двигателя", "двигателем"],
        "компрессор": ["компрессор", "компрессора", "компрессоре"],
        "тормоз": ["тормоз", "тормоза", "тормозов"],
        "подшипник": ["подшипник", "подшипника", "подшипнике"],
        "токоприёмник": ["токоприёмник", "токоприёмника", "токоприёмнике"],
    },
}
OTHER_WORDS = {
    "en": "noisy broken replace check left right again failed hot loose driver reports",
    "pl": "awaria wymiana hałas uszkodzenie lewy prawy ponownie naprawa kontrola zgłasza luz brak",
    "ru": "отказ замена шум повреждение левый правый повторно ремонт осмотр течь люфт нагрев",
}


def descriptions(count, language="en", parts=None, forms=slice(None), seed=0):
    """Pairs of a description and its part."""
    draw, words = random.Random(seed), PARTS[language]
    pairs = []
    for part in draw.choices(parts or list(words), k=count):
        said = [draw.choice(words[part][forms]), *draw.sample(OTHER_WORDS[language].split(), 3)]
        pairs.append((" ".join(draw.sample(said, len(said))), part))
    return pairs
