"""Road networks in the format of Transportation Networks for Research."""

import os
import re

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.errors import InputError
from .._core.places import Places
from ..hazmat_routing import RoadNetwork
from .source import Source


def read(
    source: Source,
    *,
    nodes: str | os.PathLike[str] | None = None,
    geographic: bool = False,
    through_zones: bool = False,
) -> RoadNetwork:
    """Node k of the file has the index k - 1, and the name "k"."""
    node_count, link_count = (_stated(source, f"NUMBER OF {what}") for what in ("NODES", "LINKS"))
    if _stated(source, "FIRST THRU NODE", default=1) > 1 and not through_zones:
        raise source.error(
            "its zones are closed to through traffic, and routes here may pass every node: "
            "give the option through_zones=True to accept that"
        )
    links = _records(source, ("node", "node", "capacity", "length"), link_count, node_count)
    if nodes is None:
        if "_net" not in source.path.name:
            raise source.error("give the file of coordinates as the option nodes")
        nodes = source.path.with_name("_node".join(source.path.name.rsplit("_net", 1)))
    listing = Source.load(nodes)
    points = _records(listing, ("node", "x", "y"), node_count, node_count)
    if len(missing := np.setdiff1d(np.arange(1, node_count + 1), points[:, 0])):
        raise listing.error(f"node {missing[0]:.0f} is missing")
    _, x, y = points[np.argsort(points[:, 0])].T
    names = range(1, node_count + 1)
    try:
        places = Places(names=names, lon=x, lat=y) if geographic else Places(names=names, x=x, y=y)
    except InputError as error:
        raise listing.error(str(error)) from None
    return RoadNetwork(nodes=places, roads=links[:, :2] - 1, length=links[:, 3], one_way=True)


def _stated(source: Source, tag: str, default: int | None = None) -> int:
    if found := re.search(rf"<{tag}>[ \t]*+([0-9]{{1,18}})\b", source.text, re.IGNORECASE):
        return int(found[1])
    if default is None:
        raise source.error(f"the line <{tag}> is missing")
    return default


def _records(source: Source, columns: tuple[str, ...], count: int, nodes: int) -> Floats:
    """The first columns of each line that is not metadata, a comment or the header."""
    records: list[list[float]] = []
    for line in re.finditer(r"^[ \t]*+([^<~\s].*)", source.text, re.MULTILINE):
        words = line[1].replace(";", " ").split()
        if not words or (not records and words[0].lower().startswith("node")):
            continue
        try:
            values = [float(words[index]) for index in range(len(columns))]
        except (ValueError, IndexError):
            message = f"expected numbers for {', '.join(columns)}, got {line[1][:40]!r}"
            raise source.error(message, at=line.start(1)) from None
        for column, value in zip(columns, values, strict=True):
            if not _fits(column, value, nodes):
                raise source.error(f"{value:g} cannot be a {column} here", at=line.start(1))
        records.append(values)
    if len(records) != count or not count:
        raise source.error(f"it lists {len(records)} lines of data, and {count} are stated")
    return np.array(records)


def _fits(column: str, value: float, nodes: int) -> bool:
    if column == "node":
        return value.is_integer() and 1 <= value <= nodes
    return (0 if column == "length" else -1e30) <= value <= 1e30
