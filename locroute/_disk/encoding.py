"""A file's bytes as UTF-8, from the encoding that it marks, that the user states, or a guess."""

import codecs
import re
from pathlib import Path

from .._core.errors import InputError
from .._core.warn import warn_of_input

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_SAMPLE_BYTES = 1 << 20
_ASCII = bytes(range(128))

_LETTER = "A-Za-zÀ-ÖØ-öø-ÿŠšŽž"
_SIGNS_OF_ANOTHER_CODE_PAGE = re.compile(
    "|".join(
        [
            # Chinese, Japanese, Korean, Cyrillic and Greek leave few ASCII letters.
            r"[\xa1-\xff]{4}|(?<![A-Za-z])[\xc0-\xff]{3}(?![A-Za-z])|[\xa1-\xbf][\xc0-\xff]{2}",
            r"(?<![\w\xa1-\xff])[\xc0-\xff][\xa1-\xff](?![\w\xa1-\xff])|[ƒ\u201a†‡\u02c6‰]\S",
            r"[\u0152-\u0192\u02c6-\u2122]{4}",
            # Polish, Slovak, Romanian and Baltic letters turn into symbols within a word.
            rf"[{_LETTER}][£¥¦ª¯±³¶¹º¼¾¿¡¢¤§¨©¬®]+[{_LETTER}]|[a-zà-ÿ]{{2}}(?<!m)[³¹¾¿¼Ÿ]",
            rf"(?<![{_LETTER}])[£¯¥¼ªŒ](?!u)[a-zà-ÿ]{{2}}|œ(?![ui])|Ÿ",
            # Czech, Hungarian, Polish, Croatian and Turkish ones stand where no Western word has
            # them, as in Plzeò, Pøerov, Gyõr, Gdañsk, Èeské, Nikšiæ and Eskiþehir.
            r"ì[a-z]|[eaoá]ò|[PTBDKHptbdkv]ø[eiíaá]|[yl]õ\b|yõ|ñ(?![aeiouáéíóú])[a-z]|\bÈ[aeiou]",
            r"[aeiouíá]è\b|[aiouíá]è[aeiouíkn]|iæ\b|[a-z]þ|\bÝ[sz]|ý[a-z]*ý|ý[rk]\b|ù[vr]",
            r"[a-z]ñ\b|[zjk]ê[a-z]|[a-z]ê[bd][iz]",
        ]
    )
)


def checked_encoding(name: str, encoding: object) -> str | None:
    if encoding is None:
        return None
    try:
        if isinstance(encoding, str) and "a".encode(encoding).decode(encoding) == "a":
            return codecs.lookup(encoding).name.removesuffix("-sig")
    except LookupError, ValueError:
        pass
    raise InputError(f'{name} must be an encoding such as "cp1250" or "gbk", got {encoding!r}')


def to_utf8(
    path: Path, data: bytes, stated: str | None, example: str | None, may_cut: bool
) -> bytes:
    """Return the text in UTF-8, without a byte-order mark or padding after its last line.

    Args:
        stated: The encoding that the user gives. A byte-order mark counts before it, and so does
            text that is plainly UTF-8, since one encoding may be stated for several files.
        example: Shows how the user can state it, if there is a way.
        may_cut: Whether padding ends the file even if stale text follows it, as in some published
            instances. Those state their sizes, so a true loss would be noticed, unlike in a
            table.
    """
    advice = "save it as UTF-8"
    if example is not None:
        advice += f", or give its code page, such as gbk or cp1250, as in {example}"
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and stated is not None and not _is_plainly_utf8(data):
        encoding = stated
    if encoding is None and 0 in data[:2] and data.strip(b"\0")[1:]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding in (None, "utf-8"):
        data = _as_utf8_or_western(path, data, encoding is None, advice)
    else:
        data = _transcoded(path, data, str(encoding), advice)
    if (first := data.find(b"\0")) >= 0:
        if data[first:].strip(b"\0\x1a\r\n "):
            line = data.count(b"\n", 0, first) + 1
            if not (may_cut and data[:first].endswith(b"\n")):
                raise InputError(
                    f"{path}: is not text in UTF-8, UTF-16 or Windows-1252, since line {line} "
                    "holds NUL bytes"
                )
            warn_of_input(f"{path}, line {line}: NUL bytes end the text, and the rest is ignored")
        data = data[:first]
    while data.startswith(codecs.BOM_UTF8):
        data = data.removeprefix(codecs.BOM_UTF8)
    return data


def _as_utf8_or_western(path: Path, data: bytes, may_guess: bool, advice: str) -> bytes:
    if (stray := _first_stray_byte(data)) is None:
        return data
    if not may_guess or _is_mostly_utf8(data):
        line = data.count(b"\n", 0, stray) + 1
        raise InputError(f"{path}, line {line}: a stray byte in UTF-8 text; {advice}")
    text = data.decode("cp1252", "replace")
    sign = _SIGNS_OF_ANOTHER_CODE_PAGE.search(text, max(stray - 9, 0), stray + _SAMPLE_BYTES)
    if "\N{REPLACEMENT CHARACTER}" in text or (sign is not None and "\0" in text):
        raise InputError(f"{path}: is not text in UTF-8, UTF-16 or Windows-1252; {advice}")
    if sign is not None:
        before = re.split(r'[\s,;|"]', text[max(sign.start() - 20, 0) : sign.start()])[-1]
        word = before + re.split(r'[\s,;|"]', text[sign.start() : sign.start() + 20])[0]
        line = text.count("\n", 0, sign.start()) + 1
        warn_of_input(
            f"{path}, line {line}: the file is not UTF-8, and as Windows-1252 it holds {word!r}, "
            f"which looks garbled; {advice}"
        )
    return text.encode()


def _transcoded(path: Path, data: bytes, encoding: str, advice: str) -> bytes:
    unit = {"utf-16": 2, "utf-32": 4}.get(encoding[:6], 1)
    if (spare := len(data) % unit) and not any(data[-spare:]):  # padding that ends within a unit
        data = data[:-spare]
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{path}, line {line}: is not text in {encoding}; {advice}") from None


def _first_stray_byte(data: bytes) -> int | None:
    """Return where the data stops being UTF-8. A large file is never held as text."""
    start = len(data) if data.isascii() else 0
    while start < len(data):
        end = start + _SAMPLE_BYTES
        try:
            start += codecs.utf_8_decode(data[start:end], "strict", end >= len(data))[1]
        except UnicodeDecodeError as error:
            return start + error.start
    return None


def _is_plainly_utf8(data: bytes) -> bool:
    """A few characters of another encoding can be valid UTF-8 by chance, but hardly Latin ones."""
    if data.isascii() or _first_stray_byte(data) is not None:
        return False
    beyond_ascii = data.translate(None, _ASCII)[:100].decode("utf-8", "ignore")
    return len(beyond_ascii) >= 8 or all(each < "\u0180" or each == "€" for each in beyond_ascii)


def _is_mostly_utf8(data: bytes) -> bool:
    """Reading such a file as Windows-1252 would garble every accent in it."""
    text = data.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return 2 * text.count("\N{REPLACEMENT CHARACTER}") <= beyond_ascii
