"""What a workbook's number format says about a number: its unit, its scale or its leading zeros.

The number keeps the decimals that the format hides. This runs in the workbook reader's own
process, so it imports no Django.
"""

import math
import operator
import re
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from fleet.importer.files.workbook_cells import Formatted, significant

LONGEST_DURATION = 10_000  # days; a larger number is the serial of a date

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|general|(?<=[0#?.])e[+-]0+|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = frozenset("0#?")


Shown = Formatted | timedelta | str | None  # None where the format adds nothing to the number


class _Section(NamedTuple):
    """One of a format's parts, which semicolons divide."""

    pieces: list[tuple[bool, str]]  # whether it stands for a digit, and its text
    condition: tuple[str, float] | None = None
    scale: int = 0  # the power of ten
    zeros: int = 0  # the least number of digits before the decimal mark
    is_time: bool = False
    has_year: bool = False


def in_words(number: Decimal, before: str, digits: str, after: str) -> Formatted:
    unit = re.sub(r"[-−+()\s]+", " ", f"{before} {after}").strip()
    return Formatted(number, unit, f"{before}{digits}{after}".strip())


def shown(number: float, code: str) -> Shown:
    sections = _sections(code)
    if not (sections and math.isfinite(number)):
        return None
    section = _section_for(number, sections)
    if section.is_time:
        is_duration = not section.has_year and not 0 <= number < 1
        return timedelta(number) if is_duration and abs(number) < LONGEST_DURATION else None
    places = [at for at, (is_digit, _text) in enumerate(section.pieces) if is_digit]
    texts = [text for _is_digit, text in section.pieces]
    if not places:  # such as a dash for zero. A number that is only hidden still counts.
        words = "".join(texts).strip()
        return words if words or not number else None
    value = significant(number).scaleb(section.scale).normalize()
    whole, point, fraction = f"{abs(value):f}".partition(".")
    whole, between = whole.zfill(section.zeros), section.pieces[places[0] : places[-1]]
    before, after = "".join(texts[: places[0]]), "".join(texts[places[-1] + 1 :])
    if value < 0 and not re.search("[-−(]", before):
        before = f"-{before}"
    if any(text.strip() for is_digit, text in between if not is_digit):  # a pattern, as 00-000
        for at in reversed(places):
            texts[at], whole = (whole, "") if at == places[0] else (whole[-1:], whole[:-1])
        return before + "".join(texts[places[0] : places[-1] + 1]) + point + fraction + after
    return in_words(value, before, whole + point + fraction, after)


def _section_for(number: float, sections: list[_Section]) -> _Section:
    """Without conditions, they are for positive numbers, negative ones and zero."""
    usual = [(">" if len(sections) > 2 else ">=", 0.0), ("<", 0.0)]
    for section, otherwise in zip(sections[:-1], usual, strict=False):
        sign, bound = section.condition or otherwise
        if _COMPARISONS[sign](number, bound):
            return section
    return sections[-1]


@lru_cache(maxsize=4096)
def _sections(code: str) -> list[_Section]:
    """None of them, if the format only groups or rounds, or shows a date."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    sections = [_section(tokens) for tokens in parts[:3] if "@" not in tokens]
    return sections if code and not all(map(_is_plain, sections)) else []


def _is_plain(section: _Section) -> bool:
    if section.is_time:
        return section.has_year
    only_digits = re.fullmatch(r"[ (-]*0[0 ]*[ )]*", "".join(text for _is, text in section.pieces))
    return bool(only_digits) and not section.scale and section.zeros <= 1


def _section(tokens: list[str]) -> _Section:
    found = (match for token in tokens if (match := _CONDITION.fullmatch(token)))
    condition = next(((match[1], float(match[2])) for match in found), None)
    bare = "".join(e for e in tokens if len(e) == 1 or re.fullmatch(r"\[(h+|m+|s+)\]", e, re.I))
    bare = re.sub(r"(?<=[s\]])[.,]0+", "", bare.lower())  # a fraction of a second
    if _DIGITS.isdisjoint(bare) and re.search("[dmyhs]", bare):
        return _Section([], condition, is_time=True, has_year="y" in bare)
    if fraction := re.search(r"[0#?]+/[\d#?]+", bare):  # 1 1/2 is read as 1.5
        tokens = [e for e in tokens if e not in set(fraction[0]) - _DIGITS]
    pieces: list[tuple[bool, str]] = []
    for token in tokens:
        if token in _DIGITS or token.lower() == "general":
            pieces.append((True, "0"))
        elif token not in ",." or (pieces and pieces[-1][1].isalpha()):
            pieces.append((False, _literal(token)))
    if not re.search("[0#]", bare) and '"-"' in tokens:  # any ? only makes room beside the dash
        pieces = [each for each in pieces if not each[0]]
    thousands = re.search(r"[0#?](,+)(?![0#?,])", bare)
    scale = 2 * bare.count("%") - 3 * len(thousands[1] if thousands else "")
    return _Section(pieces, condition, scale, bare.partition(".")[0].count("0"))


def _literal(token: str) -> str:
    if len(token) == 1:
        return token
    if currency := re.match(r"\[\$([^-\]]*)", token):  # [$€-407]
        return currency[1]
    return {'"': token.strip('"'), "\\": token[1:], "_": " "}.get(token[0], "")
