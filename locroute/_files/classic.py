"""The benchmark files of the five classic models, in which every node is a client and a site."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.limits import require_pairs
from .._core.places import Places
from .._disk.text import TextFile
from .format import SIZE, Format, Precedence
from .tokens import Tokens
from .tsplib import read_points, tsplib_format

THREE_SIZES = rf"\A\s*+{SIZE}{SIZE}{SIZE}\n"


class Nodes(NamedTuple):
    """What a file says: either distances and `p`, or only coordinates."""

    file: TextFile
    distance: Floats | None = None
    places: Places | None = None
    stated_p: int | None = None

    def p(self, option: int | None) -> int:
        return required(self.file, "p", self.stated_p if option is None else option)


type Loader = Callable[[TextFile], Nodes]


def required[ValueT](file: TextFile, option: str, value: ValueT | None) -> ValueT:
    if value is None:
        raise file.error(f"it does not state {option}: give the option {option}")
    return value


def formats(reader: Callable[..., object]) -> list[Format]:
    """Return a problem's two formats. `reader` takes a `Loader`, and then the usual arguments."""
    return [
        Format(
            "pmed", Precedence.NUMBERS, THREE_SIZES, partial(reader, _graph), graph_or_two_stage
        ),
        tsplib_format(partial(reader, _points)),
    ]


def graph_or_two_stage(file: TextFile) -> str:
    """Tell apart the two formats that start with three sizes.

    No file has the right count of numbers for both. One with a wrong count is taken for a graph if
    most of its lines are as long as an edge's, so that the error speaks of the right format.
    """
    lengths = np.array([len(line.split()) for line in file.text.splitlines() if line.strip()])
    sizes = re.findall(r"\d+", file.text[: 1 << 16])[:3]
    first, second, customers = (float(size) for size in sizes)
    if lengths.sum() == 3 + customers + first * (2 + second) + second * (2 + customers):
        return "two-stage"
    return "pmed" if 2 * (lengths[1:] == 3).sum() >= len(lengths) - 1 else "two-stage"


def _points(file: TextFile) -> Nodes:
    x, y = read_points(file, ["EUC_2D", "CEIL_2D"])[0].T
    return Nodes(file, places=Places(x=x, y=y))


def _graph(file: TextFile) -> Nodes:
    """Read one of Beasley's p-median graphs, from the OR-Library, and find its shortest paths."""
    from scipy.sparse import csgraph, csr_array

    tokens = Tokens(file)
    count, edge_count = tokens.count("the number of nodes"), tokens.count("the number of edges")
    p = tokens.count("p")
    edges = tokens.numbers("the edges", edge_count, 3)
    tokens.end()
    ends = edges[:, :2]
    for edge, end in np.argwhere((ends < 1) | (ends > count) | (ends % 1 != 0)):
        message = f"{ends[edge, end]:g} is not a node: they are numbered from 1 to {count}"
        raise tokens.error(3 + 3 * edge + end, message)
    low, high = np.sort(ends, axis=1).astype(np.int64).T - 1
    if len(used := np.union1d(low, high)) < count:
        lonely = np.setdiff1d(np.arange(len(used) + 1), used)[0]
        raise file.error(f"it states {count:,} nodes, but no edge ends at node {lonely + 1}")
    require_pairs(count, count)
    # The published optima hold if the last of repeated edges counts, in either direction.
    last = edge_count - 1 - np.unique((low * count + high)[::-1], return_index=True)[1]
    pairs = low[last].astype(np.intc), high[last].astype(np.intc)
    graph = csr_array((edges[last, 2], pairs), (count, count))
    return Nodes(file, distance=csgraph.dijkstra(graph, directed=False), stated_p=p)
