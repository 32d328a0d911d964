"""The shape of a table of pairs, which its headers show, or else the places' names in it."""

import itertools
import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from .._core.errors import InputError
from .._core.warn import warn_of_input
from .cells import Cell, is_gap, is_number, text_of, why_unusable
from .columns import DESTINATION, LENGTH, ORIGIN, Column
from .grid import Header, Row, best_row, header_key, header_words
from .place_table import PlaceTable
from .scenario import columns_named
from .table import Table
from .unused import sounds_like

_NAMED, _PLAIN = 10**9, 10**8
"""The scores of a from-to table's header, which no matrix reaches with its count of names."""

_WIDEST_LIST = 200
"""A table with more columns is a matrix, unless its ends stand among the first so many."""

_ORIGIN_WORDS = {"from", "origin", "orig", "source", "src", "start", "input", "von", "de", "o"}
_DESTINATION_WORDS = {"to", "destination", "dest", "dst", "target", "end", "near", "nach", "ziel"}
_COUNTER_WORDS = {"id", "fid", "oid", "objectid", "rank", "index", "unnamed", "no", "nr", "row"}
_WITH_A_UNIT = re.compile(r"\d[\d.,]* ?(k?m|mi|miles?|h|mins?)")


class KnownNames:
    """The distinct names of some tables of places."""

    def __init__(self, place_tables: Sequence[PlaceTable]) -> None:
        self.place_tables = place_tables
        self.roles = " or ".join(places.role for places in place_tables)
        names = dict.fromkeys(name for places in place_tables for name in places.names)
        self.index = {name: at for at, name in enumerate(names)}
        spellings = Counter(name.casefold() for name in names)
        self._folded = {
            name.casefold(): at
            for name, at in self.index.items()
            if spellings[name.casefold()] == 1
        }

    def index_of(self, cell: Cell) -> int:
        """Return a name's index, or -1. Case matters only between names that differ by no more."""
        label = text_of(cell)
        return self.index[label] if label in self.index else self._folded.get(label.casefold(), -1)

    def __contains__(self, cell: Cell) -> bool:
        return self.index_of(cell) >= 0

    def are_all_of_a_table(self, cells: Sequence[Cell]) -> bool:
        """Return whether the cells are the names of one table or of all, each once."""
        listed = sorted(map(self.index_of, cells))
        tables = [self.index, *(places.names for places in self.place_tables)]
        return any(listed == sorted(self.index[name] for name in names) for names in tables)

    def share_of(self, table: Table, position: int) -> float:
        """Return the share of the column's rows that hold a name."""
        return float(table.grid.columns[position].where(self.__contains__).mean())


class PairLayout:
    """Tells a from-to table from a matrix, and finds the header and the columns of names."""

    def __init__(self, names: KnownNames, options: Mapping[str, object], value: Column) -> None:
        self._names, self._options, self._value = names, options, value
        self._ends = [[ORIGIN, DESTINATION]]
        if len(names.place_tables) == 2 and not {"origin", "destination"} & set(options):
            self._ends.append(_by_roles(*names.place_tables))
        self.is_by_roles = False
        """Whether the headers are roles, such as "customer", and so say who is served."""

    def find_header(self, rows: Sequence[Row]) -> Header:
        for at, row in enumerate(rows):
            if any(
                columns_named(ends, self._options)(row.cells[:_WIDEST_LIST]) == 2
                for ends in self._ends
            ):
                return Header(_NAMED, at)
        across = best_row(rows, lambda cells: len(set(map(self._names.index_of, cells[1:])) - {-1}))
        if across.score and self._heads_a_matrix(rows, across.at):
            return across
        # The records of a table are the run of rows around the one with the most names.
        records = [at for at, row in enumerate(rows) if self._is_record(row.cells)]
        if not records:
            return across
        first = across.at if across.score and across.at in records else records[-1]
        while first - 1 in records and not _is_title(rows[first - 1], rows[first]):
            first -= 1
        if first and self._is_plain_header(rows[first - 1].cells, rows[first].cells):
            return Header(_PLAIN, first - 1)
        if self._is_list(rows[first:]):
            return Header(_PLAIN, first, is_absent=True)
        listed = set(map(self._names.index_of, rows[across.at].cells[1:]))
        for places in self._names.place_tables:
            if all(self._names.index[name] in listed for name in places.names):
                return across
        is_bare = all(map(is_number, _filled(rows[first].cells)[1:]))
        return Header(max(across.score, 1), first) if is_bare else across

    def _heads_a_matrix(self, rows: Sequence[Row], start: int) -> bool:
        """Below names that are words stand numbers. Before names that are numbers stands none.

        A number may fill the corner, though, if the margins plainly list the places.
        """
        above, rows = rows[max(start - 1, 0) : start], rows[start:]
        header = rows[0].cells
        words = [at for at, cell in enumerate(header) if at and self._is_word_name(cell)]
        if words:
            below = (row.cells[at] for row in rows[1:4] for at in words if at < len(row.cells))
            values = sum(1 if self._is_meant_as_value(cell) else -1 for cell in below)
            return len(rows) > 1 and values >= 0
        margin = min(next(at for at, cell in enumerate(row.cells) if cell != "") for row in rows)
        follows_its_like = any(len(_filled(row.cells)) == len(_filled(header)) for row in above)
        if is_number(corner := header[margin]) or corner in self._names:
            may_be_a_record = follows_its_like and corner in self._names
            return not may_be_a_record and self._has_margins_of_names(rows, margin)
        # Each row of a from-to table may begin with a label, such as "1 - 7".
        labels = [row.cells[margin] for row in rows[:2]]
        is_labelled = not any(label == "" or label in self._names for label in labels)
        return not (is_labelled and follows_its_like)

    def _has_margins_of_names(self, rows: Sequence[Row], margin: int) -> bool:
        """Return whether a table's names run along the first row, and distinct ones down."""
        down = [cell for row in rows[1:] for cell in row.cells[margin : margin + 1]]
        is_listed = len(set(map(self._names.index_of, down)) - {-1}) == len(down) > 1
        return is_listed and self._names.are_all_of_a_table(_filled(rows[0].cells[margin + 1 :]))

    def _is_meant_as_value(self, cell: Cell) -> bool:
        """Also accept "12 km" or a formula, which is then refused in its own cell."""
        if is_number(cell) or is_gap(cell) or why_unusable(cell):
            return True
        return text_of(cell)[0].isdigit() and cell not in self._names

    def _is_word_name(self, cell: Cell) -> bool:
        return cell in self._names and not is_number(cell)

    def _is_record(self, cells: list[Cell]) -> bool:
        filled = _filled(cells)
        known = sum(cell in self._names for cell in filled)
        return known >= 2 or (len(filled) >= 3 and any(map(is_number, filled)))

    def _is_plain_header(self, cells: list[Cell], record: list[Cell]) -> bool:
        filled = _filled(cells)
        is_wide = len(filled) >= 3 and len(cells) >= len(_filled(record))
        return is_wide and not any(is_number(cell) or cell in self._names for cell in filled)

    def _is_list(self, rows: Sequence[Row]) -> bool:
        """Return whether these rows are a from-to table that has no header."""
        records = [_filled(row.cells) for row in rows]
        if max(map(len, records)) != 3 or min(map(len, records)) < 2:
            return False
        if not all(cell in self._names for cell in records[0][:2]):
            return False
        if not is_number(records[0][1]):
            return True
        # Among numbers, only a name that repeats at once tells it from a matrix of two columns.
        repeats = (
            len({cells[end] for cells in records[1:6]}) < len(records[1:6]) for end in (0, 1)
        )
        is_named = all(cell in self._names for cells in records for cell in cells[:2])
        return len(rows) > 3 and is_named and any(repeats)

    def ends(self, table: Table) -> tuple[int, int] | None:
        """Return the positions of a from-to table's origins and destinations; None for a matrix."""
        for ends in self._ends:
            if all(map(table.has, ends)):
                self.is_by_roles = ends is not self._ends[0]
                origin, destination = map(table.position, ends)
                return origin, destination
        is_matrix = any(name in self._names for name in table.header) or self.is_bare(table)
        if is_matrix and not self._lists_pairs_in_words(table):
            return None
        stated = {end: table.position(end) for end in self._ends[0] if end.key in self._options}
        pairs = [pair for pair in self._pairs(table) if set(stated.values()) <= set(pair)]
        if len(pairs) != 1:
            what = f"the columns from and to, or the names of the {self._names.roles}"
            raise table.missing(what, ORIGIN, DESTINATION)
        origin, destination = pairs[0]
        leans = [_lean(table.header[at]) for at in pairs[0]]
        is_stated_otherwise = stated.get(ORIGIN) == destination or stated.get(DESTINATION) == origin
        if is_stated_otherwise if stated else leans[0] > leans[1]:
            origin, destination = destination, origin
        table.used |= {origin: ORIGIN.key, destination: DESTINATION.key}
        return origin, destination

    def _lists_pairs_in_words(self, table: Table) -> bool:
        """Return whether two columns repeat names that are words, whatever stands above them."""
        if len(table.header) > _WIDEST_LIST:
            return False
        words = [at for at in range(len(table.header)) if not table.has_numbers(at)]
        named = [at for at in words if self._names.share_of(table, at) == 1]
        return len(named) == 2 and _are_distinct(table, *named)

    def _pairs(self, table: Table) -> list[tuple[int, int]]:
        """Return the pairs of columns that might be the two ends.

        Where names are numbers, a column of distances or of row numbers may hold names by chance.
        """
        if table.grid.header.number < 0 and not any(table.header):
            return [(0, 1)]
        if len(table.header) > _WIDEST_LIST:
            return []
        columns = table.grid.columns
        others = [at for at in range(len(columns)) if at not in table.matches(self._value)]
        words = [at for at in others if not table.has_numbers(at)]
        shares = {at: self._names.share_of(table, at) for at in words}
        found = [at for at in words if shares[at] > 0]
        if len(found) < 2:
            shares |= {at: self._names.share_of(table, at) for at in others if at not in words}
            found = [at for at, share in sorted(shares.items()) if share > 0]
        for least in (0.5, 1):
            if len(found) > 2 and sum(shares[at] >= least for at in found) >= 2:
                found = [at for at in found if shares[at] >= least]
        pairs = list(itertools.combinations(found, 2))
        if len(pairs) > 1:
            pairs = [pair for pair in pairs if _are_distinct(table, *pair)]
            led = [p for p in pairs if {_lean(table.header[at]) for at in p} == {-1, 1}]
            pairs = led or pairs
        return pairs

    def value(self, table: Table) -> int:
        """Return the position of a from-to table's numbers. Call `ends` first."""
        left = table.unused() or [at for at in range(len(table.header)) if at not in table.used]
        if len(left) > 1 and not table.has(self._value):
            left = [at for at in left if _may_be_values(table, at)]
        if len(left) != 1 or table.has(self._value):
            position = table.position(self._value)
            _warn_of_likelier_lengths(table, position)
            return position
        table.used[left[0]] = self._value.key
        return left[0]

    def is_bare(self, table: Table) -> bool:
        """Return whether the header is no more than a matrix's first row of numbers."""
        header = table.grid.header.cells
        if self._is_word_name(header[0]) and table.grid.header.number >= 0:  # the name of a row
            return len(header) > 1 and all(
                is_number(c) and c not in self._names for c in header[1:]
            )
        if table.grid.header.number < 0 and not all(isinstance(cell, int) for cell in header):
            return False
        if not any(table.header) or not all(is_number(c) or is_gap(c) for c in header):
            return False
        if table.grid.header.number < 0:  # a frame whose columns are only counted
            has_names = self._names.are_all_of_a_table(header[1:])
            if has_names and self._names.share_of(table, 0) == 1:
                return False
            return header == list(range(len(header))) and header[0] not in self._names
        sizes = sorted(len(places.names) for places in self._names.place_tables)
        fits = sorted([len(table) + 1, len(header)]) in (sizes, [len(self._names.index)] * 2)
        has_strangers = not all(cell in self._names for cell in _filled(header[1:]))
        return is_number(header[0]) and (fits or (has_strangers and "unknown" not in self._options))

    def lacks_names(self, table: Table, where: str) -> InputError:
        first, second = (places.names[0] for places in self._names.place_tables)
        return InputError(
            f"{table.where(-1)}: the table needs the columns from and to, or the names of the "
            f"{self._names.roles}, and has no names {where}. A matrix is matched by name, not by "
            "order: it needs a first row that names each column, after one empty cell, and a first "
            f"column that names each row, with names such as {first!r} and {second!r}"
        )


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def _is_title(row: Row, below: Row) -> bool:
    return len(row.cells) < len(_filled(below.cells))


def _lean(header: str) -> int:
    """Return -1 for a header that sounds like an origin, 1 for a destination, and otherwise 0."""
    words = set(header_words(header))
    return bool(words & _DESTINATION_WORDS) - bool(words & _ORIGIN_WORDS)


def _may_be_values(table: Table, position: int) -> bool:
    """Rule out words and ids. "12 km" counts, lest another column be taken in its place."""
    header, first = table.header[position], text_of(table.cell(0, position))
    counts = not _COUNTER_WORDS.isdisjoint([header_key(header), *header_words(header)])
    if counts and not sounds_like(header, LENGTH):
        return False
    return table.has_numbers(position) or bool(_WITH_A_UNIT.fullmatch(first))


def _warn_of_likelier_lengths(table: Table, position: int) -> None:
    """Distances may be times or costs, but hardly beside a column that sounds like a length."""
    is_vague = header_key(table.header[position]) in ("cost", "unitcost", "time", "minutes")
    if not is_vague or "value" in table.options or not table.role.endswith("distances"):
        return
    for at in table.unused():
        if sounds_like(table.header[at], LENGTH) and table.has_numbers(at):
            other, same = (
                table.key.spelt_with(value=table.header[each]) for each in (at, position)
            )
            warn_of_input(
                f"{table.where(-1, position)}: this is taken for the distances, and "
                f"{table.title(at)} is passed over. To use that, say {other}; if not, say {same}"
            )
            return


def _are_distinct(table: Table, one: int, other: int) -> bool:
    """Return whether no two rows have the same pair of cells, though each column repeats some."""
    (firsts, first), (seconds, second) = (table.grid.columns[at].coded() for at in (one, other))
    if max(len(firsts), len(seconds)) == len(table):
        return False
    keys = np.sort(first.astype(np.int64) * len(seconds) + second)
    return bool((keys[1:] != keys[:-1]).all())


def _by_roles(served: PlaceTable, serving: PlaceTable) -> list[Column]:
    """Return the two columns of a from-to table that is headed by roles, such as "customer"."""
    nouns = [[noun for noun in served.nouns if noun not in serving.nouns], list(serving.nouns)]
    synonyms = [" ".join(noun + end for noun in own for end in ("", "name", "id")) for own in nouns]
    return [Column(served.role, synonyms[0]), Column(serving.role, synonyms[1])]
