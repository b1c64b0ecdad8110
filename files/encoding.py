"""Reads a file's bytes, works out their encoding and decodes them; marks text for Excel."""

from __future__ import annotations

import codecs
import re
from collections.abc import Collection
from pathlib import Path

from ..schemas.base import tidy_text
from ..schemas.errors import InputError
from ..schemas.limits import FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = (*(f"cp{number}" for number in range(1250, 1259)), "cp932", "gbk", "cp949", "cp950")

# A statistical detector needs far more text than the few accented names of a scenario, and would
# guess. A reading is believed here if all its letters belong to one language; failing any such,
# a mixture of Western ones will do.
_ALPHABETS = {
    "cp1252": (
        "àâçéèêëîïôùûüœ",  # French
        "äöüßé",  # German
        "áéíñóúü¡¿",  # Spanish
        "àáâãçéêíóôõú",  # Portuguese
        "àèéìòù",  # Italian
        "åäöæøé",  # Nordic
    ),
    "cp1250": (
        "ąćęłńóśźż",  # Polish
        "áčďéěíňóřšťúůýž",  # Czech
        "áéíóöőúüű",  # Hungarian
        "čćđšž",  # Croatian
    ),
}
_SIGNS = "\xa0\u2018’“”„«»–—…°€×·¼½¾†‡§"
_NOT_LATIN = r"(?<![a-zA-Z\x80-\xff])[\xc0-\xff]{2,}(?![a-zA-Z\x80-\xff])|[\xc2\xc3][\x80-\xbf]"


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(FILE_BYTES.most + 1)
    except (OSError, ValueError) as error:
        raise unreadable(str(path), error) from None
    FILE_BYTES.check(len(data), file=str(path))
    return data


def unreadable(file: str, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or str(error)
    return InputError(f"cannot be read: {reason.lower()}", "Check the path.", file=file)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes prove, by a byte-order mark or by UTF-16's zeros."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in head[:4]]
    if zeros in ([False, True] * 2, [True, False] * 2):
        return "utf-16-be" if zeros[0] else "utf-16-le"
    return None


def decode(
    data: bytes, file: str, *, encoding: str | None, option: str, names: Collection[str] = ()
) -> str:
    """The text of a file, tidied, with every line ending in a plain newline.

    `encoding` is what the user says it is, and `option` tells how to say so, with `{}` for the
    name. It is used only if the file is not Unicode. `names` are words that the file may hold,
    which can settle its code page.
    """
    marked = marked_encoding(data)
    if encoding:
        check_encoding(encoding, file)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise _undecodable(error, marked, file, "Save it again as UTF-8.") from None
        remedy = f"Save it as UTF-8, or name its code page with {option.format('windows-1252')}."
        try:
            text = data.decode(encoding or _code_page(data, names) or "utf-8")
        except UnicodeDecodeError as second:
            if encoding is None and b"\0" not in data:
                raise _ambiguous(second, file, remedy) from None
            raise _undecodable(second, encoding or "utf-8", file, remedy) from None
    text = tidy_text(text.replace("\r\n", "\n").replace("\r", "\n"))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is not a text file", "Save it as UTF-8 text.", file=file, line=line)
    # Text copied from a page may bring the fence that stood around it.
    return re.sub(r"\A```\w*(?=\n)|(?<=\n)```\s*\Z", "", text) if text[:3] == "```" else text


def for_excel(table: str) -> str:
    """CSV text with the byte-order mark that Excel needs to read it as UTF-8.

    Plain ASCII reads the same in every code page, and goes without, since a mark trips up scripts.
    """
    return table if table.isascii() else f"\ufeff{table}"


def check_encoding(encoding: str, file: str) -> None:
    try:  # Python also has codecs that are no encodings of text, such as base64 and idna.
        name = codecs.lookup(encoding).name
        usable = name.startswith("utf") or b"a,\\u\xff".decode(name, "ignore")[:2] == "a,"
    except (LookupError, ValueError):
        usable = False
    if not usable:
        remedy = "Name one like windows-1252, windows-1250 or shift-jis."
        raise InputError(f"'{encoding}' is not a known code page", remedy, file=file)


def _code_page(data: bytes, names: Collection[str]) -> str | None:
    """The code page of a file, if every believable one gives the same text."""
    clues = [name.casefold() for name in names if not name.isascii()][:100]
    readings = {}
    for page in _CODE_PAGES if clues else _ALPHABETS:
        try:
            readings[page] = data.decode(page)
        except UnicodeDecodeError:
            continue
    found = {page: sum(map(text.casefold().count, clues)) for page, text in readings.items()}
    best = max(found.values(), default=0)
    pages = [page for page in readings if found[page] == best]
    if not best or len({readings[page] for page in pages}) > 1:
        if re.search(_NOT_LATIN.encode(), data):
            return None
        western = "cp1252" in pages and _is_spelt(readings["cp1252"], "".join(_ALPHABETS["cp1252"]))
        pages = [
            page for page in pages if _is_spelt(readings[page], *_ALPHABETS.get(page, ()))
        ] or ["cp1252"] * western
    return pages[0] if len({readings[page] for page in pages}) == 1 else None


def _is_spelt(text: str, *alphabets: str) -> bool:
    letters = {letter.lower() for letter in set(text) if not letter.isascii()} - set(_SIGNS)
    return any(letters <= set(alphabet) for alphabet in alphabets)


def _ambiguous(error: UnicodeDecodeError, file: str, remedy: str) -> InputError:
    before = error.object[max(0, error.start - 20) : error.start]
    after = error.object[error.start : error.start + 20]
    word = re.split(rb"[\s,;\"]", before)[-1] + re.split(rb"[\s,;\"]", after)[0]
    readings: dict[str, int] = {}
    for number in (1252, 1250, 1251):
        readings.setdefault(word.decode(f"cp{number}", "replace"), number)
    choices = " or ".join(f"'{text}' (windows-{number})" for text, number in readings.items())
    cause = f"this is not UTF-8, and its encoding is uncertain: it could say {choices}"
    return InputError(cause, remedy, file=file, line=_line(error))


def _undecodable(error: UnicodeDecodeError, encoding: str, file: str, remedy: str) -> InputError:
    cause = f"this is not text in the encoding {encoding.removesuffix('-sig').upper()}"
    return InputError(cause, remedy, file=file, line=_line(error))


def _line(error: UnicodeDecodeError) -> int:
    return error.object.count(b"\n", 0, error.start) + 1
