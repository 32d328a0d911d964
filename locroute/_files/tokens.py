"""A text read as tokens between white space, which is how most benchmark formats are laid out."""

import itertools
import re

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.errors import InputError
from .._core.warn import warn_of_input
from .._disk.text import TextFile

_LARGEST = 1e30


class Tokens:
    """Reads a part of a file from left to right. `what` names the expected value in errors.

    Nothing is allocated for a size in a header until the file has proved to be that long.
    """

    def __init__(self, file: TextFile, start: int = 0, stop: int | None = None) -> None:
        self._file, self._start = file, start
        self._words, self._next = file.text[start:stop].split(), 0

    @property
    def left(self) -> int:
        return len(self._words) - self._next

    def word(self, what: str) -> str:
        return self._take(what, 1)[0]

    def expect(self, wanted: str) -> None:
        if (word := self.word(repr(wanted))).lower() != wanted.lower():
            raise self.error(self._next - 1, f"expected {wanted!r}, got {word[:30]!r}")

    def count(self, what: str) -> int:
        word = self.word(what)
        if not re.fullmatch("0*[1-9][0-9]{0,17}", word):
            message = f"{what} must be a positive whole number, got {word[:30]!r}"
            raise self.error(self._next - 1, message)
        return int(word)

    def numbers(
        self, what: str, rows: int, columns: int, *, signed: bool = False, placeholder: str = ""
    ) -> Floats:
        """Read the next numbers as a matrix. In the first column, `placeholder` reads as 0."""
        first, words = self._next, self._take(what, rows * columns)
        if placeholder:
            words[::columns] = ["0" if w.lower() == placeholder else w for w in words[::columns]]
        values = np.fromiter(map(_float_or_nan, words), float, len(words))
        fits = (values >= (-_LARGEST if signed else 0)) & (values <= _LARGEST)
        if not fits.all():
            at = int(np.argmin(fits))
            wanted = "a number" if signed else "a number of 0 or more"
            raise self.error(first + at, f"{words[at][:30]!r}, in {what}, is not {wanted}")
        return values.reshape(rows, columns)

    def end(self) -> None:
        if self.left:
            surplus = self._words[self._next][:30]
            raise self.error(self._next, f"{surplus!r} is more than the stated sizes call for")

    def end_with_stray_text(self, most: int) -> None:
        """End, but pass over text after the last line of data, with up to `most` numbers in it."""
        if not self.left or self._words[self._next].startswith(("\0", "\x1a")):
            return
        at = self._offset(self._next)
        numbers = sum(not np.isnan(_float_or_nan(word)) for word in self._words[self._next :])
        if numbers > most or self._file.text[self._file.text.rfind("\n", 0, at) : at].strip():
            self.end()
        if not np.isnan(_float_or_nan(self._words[self._next])):
            message = "these numbers are more than the stated sizes call for, and are passed over"
            warn_of_input(str(self.error(self._next, message)))

    def _take(self, what: str, count: int) -> list[str]:
        left = self.left
        if left < count:
            message = f"cut short in {what}: {count:,} values are due, and {left:,} are left"
            raise self.error(len(self._words) - 1, message)
        self._next += count
        return self._words[self._next - count : self._next]

    def error(self, index: int, message: str) -> InputError:
        """Make an error that names the line of the token at `index`."""
        return self._file.error(message, at=self._offset(index))

    def _offset(self, index: int) -> int:
        matches = re.compile(r"\S+").finditer(self._file.text, self._start)
        found = next(itertools.islice(matches, max(index, 0), None), None)
        return self._start if found is None else found.start()


def _float_or_nan(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
