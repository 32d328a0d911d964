"""Tells three formats of facility location apart, which start alike and hold only numbers.

After the two sizes, with m sites and n customers:

    orlib      m pairs of capacity and fixed cost; then each demand, followed by its m costs
    holmberg   the same pairs; then all n demands; then m rows of n costs
    avella     n demands; m capacities; m fixed costs; then m rows of n costs

The first two always hold as many numbers, and so does the third if m = n. Each part of a file
starts on a new line, so the line breaks show which it is.
"""

import itertools
import re

from .._core.warn import warn_of_input
from .._disk.text import TextFile
from .tokens import Tokens


def layout_of(file: TextFile) -> str:
    """Return the format's name. A damaged file gets the likeliest, whose reader finds the fault."""
    lines = _Lines(file)
    if name := lines.by_count():
        return name
    fitting = lines.by_breaks()
    if len(fitting) == 1:
        return fitting[0]
    rivals = fitting if len(fitting) > 1 else ["orlib", "holmberg"]
    names, advice = " and ".join(map(repr, rivals)), "give the right one as the option format"
    if (likeliest := lines.likeliest_of(fitting)) is None:
        raise file.error(f"its numbers and line breaks fit the formats {names} alike: {advice}")
    doubt = f"its line breaks do not tell {names} apart"
    warn_of_input(f"{file.path}: read as {likeliest!r}, but {doubt}: {advice}")
    return likeliest


class _Lines:
    """How a file's numbers are laid out. For "avella", `sites` and `customers` are swapped."""

    def __init__(self, file: TextFile) -> None:
        self._file = file
        self.lengths = [len(words) for line in file.text.split("\n") if (words := line.split())][1:]
        """How many numbers stand on each line after the sizes."""
        self.starts = {0, *itertools.accumulate(self.lengths)}
        """How many numbers come before each of those lines."""
        self.is_paired = self.lengths[:1] == [2]
        tokens, nouns = Tokens(file), ["sites", "customers"][:: 1 if self.is_paired else -1]
        self.sites, self.customers = (tokens.count(f"the number of {noun}") for noun in nouns)
        self.body = 2 * self.sites
        self.end = self.body + self.customers * (self.sites + 1)

    def by_count(self) -> str | None:
        """Return the format if the count of numbers settles it, or is too small for any."""
        sites, customers, count = self.sites, self.customers, sum(self.lengths)
        if not self.is_paired and count != self.end:
            return "avella"
        is_avella_count = count == self.end + customers - sites
        if sites == 2 and is_avella_count and self.is_paired and self.lengths[1:2] != [2]:
            return "avella"  # of two customers, whose demands look like a site's pair
        if re.search("capacity", self._file.text, re.IGNORECASE):
            return "orlib"
        if count >= self.end:
            return None
        is_holmberg = self.body + customers in self.starts and 3 * sites + 1 not in self.starts
        return "holmberg" if is_holmberg else "orlib"

    def by_breaks(self) -> list[str]:
        """Return the formats whose parts all start lines."""
        sites, customers, starts = self.sites, self.customers, self.starts
        records = range(self.body, self.end, sites + 1)
        rows = range(self.body, self.end, customers)
        has_long_lines = not starts.issuperset(range(self.body, self.end))
        is_orlib = starts.issuperset(records)
        if is_orlib and has_long_lines and all(at + 1 in starts for at in records):
            return ["orlib"]  # each demand has a line to itself, as in the OR-Library's own files
        is_avella = sites == customers and starts.issuperset([sites, 2 * sites, 3 * sites])
        if is_avella and not self.is_paired and (has_long_lines or sites == 1):
            return ["avella"]
        if customers == 1:
            return ["orlib"]  # which is Holmberg's order too
        fits = {
            "orlib": is_orlib,
            # Holmberg's costs may run on from row to row, but that says less than whole records.
            "holmberg": starts.issuperset(rows if is_orlib else rows[:2]),
            "avella": is_avella and (sites == 2 or not self.is_paired),
        }
        return [name for name, does_fit in fits.items() if does_fit]

    def likeliest_of(self, fitting: list[str]) -> str | None:
        """Choose among several formats that fit, or none. Return None if only the user can."""
        if self.sites == self.customers and not self.is_paired:
            return "avella"
        # Costs that are taken for demands usually outweigh the capacities.
        tokens = Tokens(self._file)
        tokens.numbers("the sizes", 1, 2)
        capacity = tokens.numbers("the sites", self.sites, 2)[:, 0].sum()
        [rest] = tokens.numbers("the demands and costs", 1, self.end - self.body)
        demands = {"orlib": rest[:: self.sites + 1], "holmberg": rest[: self.customers]}
        feasible = [name for name, demand in demands.items() if demand.sum() <= capacity]
        if len(feasible) == 1:
            return feasible[0]
        # A line for each of Holmberg's rows speaks as much for it as anything can for the other.
        return None if fitting and self.customers == self.lengths[-1] > 1 else "orlib"
