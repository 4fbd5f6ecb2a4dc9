"""Find a text file's encoding, or ask.

Detectors that go by letter statistics give their best guess, and a wrong one misspells names in
silence. Here a code page is taken only once the others give no real words, or the same text.
"""

import codecs
import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path

from django.utils.translation import gettext as _

from fleet.importer.errors import Problem, Question, Refused, Where
from fleet.models import key_of

CODE_PAGES = ("cp1252", "cp1250", "cp1251")
LATIN_2 = "iso8859-2"  # so like Windows-1250 that it is only offered where that gives no words
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
MOST_WORDS = 20_000
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
# Punctuation that stands within real words, and reads the same in all three code pages.
_PUNCTUATION = re.compile("[\xa0\xad’‘“”„–—…·°«»•€™®©§±µ]")


class CodePageInDoubt(Refused):
    """The question need not be put if each of the code pages gives the same records."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.names = [name for name, _sample in question.choices]


def encoding_of(path: Path, given: str, known_words: Collection[str]) -> str:
    """`known_words` are those of our headings and units and of the fleet's names, in lower case."""
    with path.open("rb") as file:
        start = file.read(200)
    name = next((name for mark, name in MARKS if start.startswith(mark)), None)
    if not name and start.count(0) > len(start) / 4:
        name = "utf-16-be" if start[0] == 0 else "utf-16-le"
    # A file that is valid UTF-8 is UTF-8, whatever an earlier file of its kind was.
    if (row := _first_bad_row(path, name or "utf-8")) is None and (name or not _is_wide(given)):
        return name or "utf-8"
    if name or given:
        if name or (row := _first_bad_row(path, given)):
            raise Refused(Problem(_not_all() % (name or given).upper(), Where("", row or 1)))
        return given
    return _code_page(path, Where("", row or 1), known_words)


def blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(partial(file.read, 2**20), b"")


def _is_wide(name: str) -> bool:
    return bool(name) and codecs.lookup(name).name.startswith(("utf-16", "utf-32"))


def _first_bad_row(path: Path, name: str) -> int | None:
    decoder, row = codecs.getincrementaldecoder(name)(), 1
    try:
        for block in blocks(path):
            row += decoder.decode(block).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeError as error:
        before = bytes(getattr(error, "object", b""))[: getattr(error, "start", 0)]
        return row + before.count(b"\n")
    return None


def _code_page(path: Path, where: Where, known_words: Collection[str]) -> str:
    found: dict[bytes, None] = {}
    with path.open("rb") as file:
        for line in file:
            if not line.isascii() and len(found) < MOST_WORDS:
                found.update(dict.fromkeys(_WORD.findall(line)))
    if any(map(_is_word_in_utf_8, found)):  # two files were joined, or one was damaged
        raise Refused(Problem(_not_all() % "UTF-8", where))
    texts = {
        name: tuple(word.decode(name) for word in found)
        for name in CODE_PAGES
        if _first_bad_row(path, name) is None
    }
    real = {name: words for name, words in texts.items() if all(map(_could_be_word, words))}
    # Cyrillic under a Latin code page gives long words with no plain letter in them.
    if "cp1251" in real and any(re.search("[а-яё]{5}", word.lower()) for word in real["cp1251"]):
        return "cp1251"
    if len(set(real.values())) == 1:
        return next(iter(real))
    known = {name: {key_of(word) for word in real[name]} & set(known_words) for name in real}
    for name, own in known.items():
        if all(own > known[other] or real[other] == real[name] for other in real):
            return name
    choices = real or texts | {LATIN_2: tuple(word.decode(LATIN_2) for word in found)}
    telling = [at for at in range(len(found)) if len({e[at] for e in choices.values()}) > 1] or [0]
    samples = [(name, ", ".join(each[at] for at in telling[:3])) for name, each in choices.items()]
    message = _("The text is not UTF-8, and its letters can be read in more than one way.")
    flag = _(" or ").join(f"--encoding {name} ({sample})" for name, sample in samples)
    raise CodePageInDoubt(Question(message, where, "", "encoding", samples, flag or "--encoding"))


def _not_all() -> str:
    return _("The text is not all %s. Save the file again as UTF-8.")


def _is_word_in_utf_8(word: bytes) -> bool:
    text = word.decode(errors="replace")
    return len(text) > 2 and set(map(_letter_class, text)) in ({"L"}, {"C"})


def _could_be_word(text: str) -> bool:
    """No sign stands between its letters, and they are of one alphabet."""
    if re.search(r"[¦¶]\w|\w[¦¶]|\w±\w", text):  # Polish letters of ISO 8859-2
        return False
    for word in _PUNCTUATION.split(text):
        shape = "".join(_letter_class(character) for character in word)
        if re.search(r"[LC]\?+[LC]|LC|CL", shape) or re.search(r"[£¥][^\W\d]|\w[¿¡]", word):
            return False
    return True


def _letter_class(character: str) -> str:
    script = unicodedata.name(character, "").partition(" ")[0]
    return {"LATIN": "L", "CYRILLIC": "C"}.get(script, "?")
