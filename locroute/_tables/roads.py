"""Distances between places as shortest paths on a scenario's table of roads."""

from typing import TYPE_CHECKING

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .._core.errors import InputError
from .._core.places import Places, list_places
from .._core.warn import warn_of_input
from .amounts import read_columns
from .columns import DESTINATION, LENGTH, ONE_WAY, ORIGIN
from .place_table import PlaceTable, read_places
from .road_nodes import GEOMETRY, nodes_from_geometry, nodes_of
from .scenario import Scenario
from .table import Table
from .unused import has_optional

if TYPE_CHECKING:
    from scipy.sparse import csr_array

ROAD_KEYS = "roads nodes"

_ENDS = [
    ORIGIN._replace(synonyms=f"{ORIGIN.synonyms} u"),
    DESTINATION._replace(synonyms=f"{DESTINATION.synonyms} v"),
]
"""OSMnx calls them u and v."""
_MOST_CELLS = 10_000_000
"""The shortest paths to all nodes are found for so many pairs at a time."""


class RoadMap:
    """The table `roads`, and the table `nodes` if there is one. Use `road_map` to get it."""

    def __init__(self, scenario: Scenario) -> None:
        table = scenario.table("roads", [*_ENDS, LENGTH, ONE_WAY, GEOMETRY])
        if "nodes" in scenario.given:
            self._nodes = read_places(scenario, "nodes", also_named="osmid").places
            names = self._nodes.names or ()
            ends = [table.references(table.position(end), names, "nodes") for end in _ENDS]
            self._ends = np.column_stack(ends)
        else:
            listed, self._ends = _numbered_ends(table)
            self._nodes = nodes_from_geometry(table, listed, self._ends, scenario.given.get("crs"))
        if has_optional(table, LENGTH):
            [length] = read_columns(table, LENGTH)
        elif table.grid.geometry is None and not {"nodes", "crs"} & set(scenario.given):
            raise table.missing("a column length, unless the nodes or the crs are given", LENGTH)
        else:
            length = _straight_lengths(table, self._nodes, self._ends)
            scenario.is_measured = True
        is_one_way = (
            table.flags(ONE_WAY, empty_is_no=True) if has_optional(table, ONE_WAY) else None
        )
        self._graph = _graph(len(self._nodes), self._ends, length, is_one_way)
        self._node_of: dict[str, Indices] = {}

    def between(self, served: PlaceTable, serving: PlaceTable, *, outward: bool) -> Floats:
        """Return shape (served, serving). A trip starts at the serving place if `outward`."""
        rows, columns = self._nodes_of(served), self._nodes_of(serving)
        return self._lengths(columns, rows).T.copy() if outward else self._lengths(rows, columns)

    def among(self, *place_tables: PlaceTable) -> Floats:
        """Return the square matrix from each place to each, over all the tables in their order."""
        nodes = np.concatenate([self._nodes_of(places) for places in place_tables])
        return self._lengths(nodes, nodes)

    def _nodes_of(self, places: PlaceTable) -> Indices:
        if places.role not in self._node_of:
            self._node_of[places.role] = nodes_of(places, self._nodes, self._ends)
        return self._node_of[places.role]

    def _lengths(self, origins: Indices, targets: Indices) -> Floats:
        """Run Dijkstra's algorithm from the side with fewer nodes, backwards if need be."""
        from scipy.sparse.csgraph import dijkstra

        is_backwards = len(np.unique(targets)) < len(np.unique(origins))
        graph = self._graph.T.tocsr() if is_backwards else self._graph
        starts, ends = (targets, origins) if is_backwards else (origins, targets)
        starts, row = np.unique(starts, return_inverse=True)
        lengths, step = np.empty((len(starts), len(ends))), _MOST_CELLS // len(self._nodes) + 1
        for first in range(0, len(starts), step):
            part = slice(first, first + step)
            lengths[part] = _without_noise(dijkstra(graph, indices=starts[part])[:, ends])
        return np.ascontiguousarray(lengths[row].T if is_backwards else lengths[row])


def _without_noise(lengths: Floats) -> Floats:
    """Round sums to 13 digits, so that roads of 0.1 and 0.2 are within a radius of 0.3."""
    is_ordinary = (lengths > 1e-9) & (lengths < 1e12)
    scale = 10.0 ** (12 - np.floor(np.log10(np.where(is_ordinary, lengths, 1))))
    return np.where(is_ordinary, np.rint(lengths * scale) / scale, lengths)


def road_map(scenario: Scenario) -> RoadMap:
    """Return the scenario's roads, which are read only once."""
    if scenario.roads is None:
        scenario.roads = RoadMap(scenario)
    roads: RoadMap = scenario.roads
    return roads


def require_joined(
    is_joined: Mask, served: PlaceTable, serving: PlaceTable, *, needs_all_pairs: bool
) -> None:
    """Name the places that no road reaches. `is_joined` has shape (served, serving).

    A site that no road reaches just cannot be used, unless the problem `needs_all_pairs`.
    """
    for places, other, axis in [(served, serving, 1), (serving, served, 0)]:
        if len(lost := np.flatnonzero(~is_joined.any(axis=axis))):
            message = (
                f"no roads join {list_places(places.places, lost, places.nouns[0])} to any of the "
                f"{other.role}: check for a missing road, or a one-way road"
            )
            if places is served or needs_all_pairs:
                raise InputError(message)
            warn_of_input(message)
    if needs_all_pairs and not is_joined.all():
        row = int(is_joined.sum(axis=1).argmin())
        sites = list_places(serving.places, np.flatnonzero(~is_joined[row]), serving.nouns[0])
        raise InputError(
            f"no roads join {served.nouns[0]} {served.names[row]!r} to {sites}, and this problem "
            "needs every distance"
        )


def _numbered_ends(table: Table) -> tuple[list[str], Indices]:
    """Return the nodes' names, and shape (roads, 2): each road's ends as indices into those."""
    index, ends = dict[str, int](), []
    for end in _ENDS:
        labels, codes = table.coded_labels(table.position(end))
        ends.append(np.array([index.setdefault(label, len(index)) for label in labels])[codes])
    return list(index), np.column_stack(ends)


def _straight_lengths(table: Table, nodes: Places, ends: Indices) -> Floats:
    """The chord stands for the arc on the globe: it is 0.001 % shorter over 100 km."""
    if (points := nodes._cartesian()) is None:
        raise table.missing("a column length, unless the nodes have coordinates", LENGTH)
    lengths: Floats = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)
    return lengths


def _graph(nodes: int, ends: Indices, length: Floats, is_one_way: Mask | None) -> csr_array:
    """Return the arcs as a sparse matrix. Of parallel ones the shortest counts."""
    from scipy.sparse import csr_array

    is_two_way = np.ones(len(ends), bool) if is_one_way is None else ~is_one_way
    tail, head = np.vstack([ends, ends[is_two_way, ::-1]]).T
    length = np.append(length, length[is_two_way])
    order = np.lexsort([length, head, tail])
    kept = order[np.diff(tail[order] * nodes + head[order], prepend=-1) != 0]
    # Built from its parts, the matrix keeps an arc of length 0.
    starts = np.searchsorted(tail[kept], np.arange(nodes + 1))
    return csr_array(
        (length[kept], head[kept].astype(np.intc), starts.astype(np.intc)), (nodes, nodes)
    )
