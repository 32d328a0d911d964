"""A number for each pair of places, from a matrix or a from-to table, matched by name."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .._core import validate
from .._core.errors import InputError
from .._core.warn import warn_of_input
from . import no_route
from .amounts import why_refused
from .cells import Codes, text_of
from .columns import DESTINATION, ORIGIN, Column
from .pair_entries import EntryReader
from .pair_layout import KnownNames, PairLayout
from .place_table import PlaceTable
from .scenario import Scenario, split_options

_SETTINGS = ("rows", "missing", "no_route", "unknown")


class PairValues(NamedTuple):
    values: Floats
    is_missing: Mask
    """Where the table has no value, so that the option `missing` has given one."""


class Pairs:
    """The table `role`, whose names are those of the `place_tables`.

    Args:
        value: The column of numbers. If it may be infinite, a pair can be forbidden.
        is_square: Whether it is for `among`, and not for `between`.
    """

    def __init__(
        self,
        scenario: Scenario,
        role: str,
        value: Column,
        place_tables: Sequence[PlaceTable],
        *,
        is_square: bool = False,
    ) -> None:
        self._names, self._options = (
            KnownNames(place_tables),
            split_options(scenario.given[role])[1],
        )
        self._layout = layout = PairLayout(self._names, self._options, value)
        self.table = scenario.table(
            role, [ORIGIN, DESTINATION, value], settings=_SETTINGS, find_header=layout.find_header
        )
        self.missing = self._options.get("missing")
        if self.missing is not None:
            validate.number(f"{role}.missing", self.missing, 0, value.most, infinite=True)
        given = self._options.get("no_route", [])
        self._no_routes = [
            validate.number(f"{role}.no_route", number, -math.inf, infinite=True)
            for number in (given if isinstance(given, list | tuple) else [given])
        ]
        self._can_forbid = value.most == math.inf
        self._entries = EntryReader(self.table, self._names, layout, is_square=is_square).read()
        if is_square:
            self._clear_diagonal()
        self._take_out_no_routes(value)

    def between(self, served: PlaceTable, serving: PlaceTable) -> PairValues:
        """Return shape (served, serving). The names show which of the two the table's rows are."""
        readings = {
            served.role: self._find(served.names, serving.names),
            serving.role: self._find(serving.names, served.names).T,
        }
        rows = served.role if self._layout.is_by_roles else self._options.get("rows")
        if rows is None:
            found = self._likelier(readings, set(served.names).isdisjoint(serving.names))
        else:
            found = readings[validate.choice(f"{self.table.role}.rows", rows, tuple(readings))]
        return self._completed(self._values(found), found, served.names, serving.names)

    def among(self, names: Sequence[str]) -> PairValues:
        """Return a square matrix. A table that never differs by direction need give only one."""
        found = self._find(names, names)
        values, at = self._values(found), self._positions(names)
        is_same, is_given = at[:, None] == at, ~np.isnan(values)
        # Where most pairs are given both ways, one that is not is a one-way road.
        both_ways = np.count_nonzero(is_given & is_given.T & ~is_same)
        is_directed = self.missing is not None and both_ways > np.sum(is_given != is_given.T)
        if not (values < values.T).any():
            is_mirrored = ~is_given
            if is_directed:
                is_mirrored &= self._legs_given_one_way(is_given & ~is_same)
            values = np.where(is_mirrored, values.T, values)
        values[is_same & np.isnan(values)] = 0
        self._warn_of_a_half_of_zeros(values, is_same)
        return self._completed(values, found, names, names)

    def _legs_given_one_way(self, is_given: Mask) -> Mask:
        """Return the legs between depots and customers, if all are given out or all back.

        No tour could be driven unless they hold both ways. The depots are the first places.
        """
        count, legs = len(self._names.place_tables[0].names), np.zeros_like(is_given)
        is_one_sided = not (is_given[:count, count:].any() and is_given[count:, :count].any())
        legs[:count, count:] = legs[count:, :count] = is_one_sided
        return legs

    def _warn_of_a_half_of_zeros(self, values: Floats, is_same: Mask) -> None:
        """A triangle is often padded with zeros, and then every pair is free in one direction."""
        is_free = values == 0
        if len(values) > 2 and (is_free | is_free.T | is_same).all() and values.any():
            advice = self.table.key.spelt_with(no_route=[*self._no_routes, 0], missing=math.inf)
            warn_of_input(
                f"{self.table.grid.origin}: every pair is 0 in one of its two directions, which "
                f"makes that trip free; if 0 stands for the other direction's value, say {advice}"
            )

    def _likelier(self, readings: dict[str, Codes], are_names_apart: bool) -> Codes:
        """Return the reading with fewer absent pairs; or both, if each pair is given one way."""
        absent = {role: np.count_nonzero(found < 0) for role, found in readings.items()}
        rows, other = sorted(readings, key=lambda role: absent[role])
        one_way, other_way = readings[rows], readings[other]
        if absent[other] == other_way.size:
            return one_way
        if are_names_apart and not ((one_way >= 0) & (other_way >= 0)).any():
            return np.maximum(one_way, other_way)
        if absent[rows] == absent[other] and not np.array_equal(
            self._values(one_way), self._values(other_way), equal_nan=True
        ):
            raise self._unclear_rows(rows, other, are_names_apart)
        return one_way

    def _unclear_rows(self, rows: str, other: str, are_names_apart: bool) -> InputError:
        why = "and it differs by direction" if are_names_apart else "which have the same names"
        return InputError(
            f"{self.table.grid.origin}: its rows may be the {rows} or the {other}, {why}; "
            f"say which, as in {self.table.key.spelt_with(rows=rows)}"
        )

    def _clear_diagonal(self) -> None:
        """No trip goes from a place to itself, and tables mark that with inf, -1 or 9999.

        A smaller number stays, since it counts between a depot and a customer of the same name.
        """
        origin, destination, values, *_ = self._entries
        is_diagonal = origin == destination
        longest = values.max(initial=0, where=~is_diagonal & np.isfinite(values))
        is_mark = (values < 0) | (values > longest) | (values == no_route.suspect(values))
        values[is_diagonal & is_mark] = np.nan

    def _take_out_no_routes(self, kind: Column) -> None:
        """Treat a router's number for "no route" as a missing pair, and check all other numbers."""
        table, values = self.table, self._entries.value
        is_stated = np.isin(values, self._no_routes)
        is_impossible = no_route.cannot_be_lengths(values) & ~is_stated
        is_taken_out = is_stated | is_impossible
        if (is_wrong := ((values < kind.least) | (values > kind.most)) & ~is_taken_out).any():
            cell = self._entries.cell_of(entry := is_wrong.argmax())
            raise table.error(*cell, why_refused(table.cell(*cell), values[entry], kind))
        can_fill = self.missing is not None or self._can_forbid
        if is_impossible.any() and can_fill:
            fate = "forbidden" if self.missing is None else "missing"
            self._warn_of(is_impossible, f"is taken for no route, so such pairs are {fate}; if so")
        values[is_taken_out] = math.inf if self.missing is None and can_fill else math.nan
        if (odd := no_route.suspect(values)) is not None and odd != self.missing:
            self._warn_of(
                values == odd, "is taken as it is, and may be a number for no route; if it is"
            )

    def _warn_of(self, is_odd: Mask, what: str) -> None:
        entry, count = is_odd.argmax(), np.count_nonzero(is_odd)
        number = float(self._entries.value[entry])
        advice = self.table.key.spelt_with(no_route=[*self._no_routes, number])
        others = f", with {count - 1:,} more cells," if count > 1 else ""
        warn_of_input(
            f"{self.table.where(*self._entries.cell_of(entry))}: {number:.12g}{others} {what}, "
            f"say {advice}"
        )

    def _positions(self, names: Sequence[str]) -> Indices:
        return np.array([self._names.index[name] for name in names], np.intp)

    def _find(self, origins: Sequence[str], destinations: Sequence[str]) -> Codes:
        """Return shape (origins, destinations): the index of each pair's entry, or -1."""
        slots, spreads = [], []
        ends = (origins, self._entries.origin), (destinations, self._entries.destination)
        for names, given in ends:
            # Names that are listed twice share a slot, and other names go to a spare last one.
            slot = np.full(len(self._names.index) + 1, len(names), np.int32)
            slot[self._positions(names)] = np.arange(len(names))
            slots.append(slot[given])
            spreads.append(slot[self._positions(names)])
        if slots[0].min(initial=len(origins)) == len(origins):  # the table runs the other way
            return np.full((len(origins), len(destinations)), -1, np.int32)
        found = np.full((len(origins) + 1, len(destinations) + 1), -1, np.int32)
        found[*slots] = np.arange(len(self._entries.value), dtype=np.int32)
        return found[spreads[0]].take(spreads[1], axis=1)

    def _values(self, found: Codes) -> Floats:
        return np.ascontiguousarray(np.append(self._entries.value, np.nan)[found])

    def _completed(
        self, values: Floats, found: Codes, rows: Sequence[str], columns: Sequence[str]
    ) -> PairValues:
        table, gaps = self.table, np.isnan(values)
        if self.missing is not None or not gaps.any():
            values[gaps] = self.missing or 0
            return PairValues(values, gaps)
        row, column = divmod(int(gaps.argmax()), len(columns))
        if (entry := found[row, column]) >= 0:
            raise self._gap_error(entry)
        more = f" and for {gaps.sum() - 1:,} more pairs" if gaps.sum() > 1 else ""
        raise InputError(
            f"{table.grid.origin}: lacks a value for {rows[row]!r} and {columns[column]!r}{more}; "
            + self._advice_on_gaps()
        )

    def _gap_error(self, entry: int | np.integer) -> InputError:
        cell = self._entries.cell_of(entry)
        text = text_of(self.table.cell(*cell))
        fault = f"{text!r} is not a number for a pair" if text else "the cell is empty"
        return self.table.error(*cell, f"{fault}; {self._advice_on_gaps()}")

    def _advice_on_gaps(self) -> str:
        example = self.table.key.spelt_with(missing=math.inf if self._can_forbid else 1000)
        return f"to give all such pairs one value, set {self.table.role}.missing, as in {example}"
