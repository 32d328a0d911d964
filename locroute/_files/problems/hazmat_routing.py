"""Road networks in the format of Transportation Networks for Research."""

import os
import re

import numpy as np

from locroute_kernels.arrays import Floats

from ..._core.errors import InputError
from ..._core.places import Places
from ..._disk.text import TextFile
from ...hazmat_routing import RoadNetwork
from ..format import Format, Precedence


def read_tntp(
    file: TextFile,
    *,
    nodes: str | os.PathLike[str] | None = None,
    geographic: bool = False,
    through_zones: bool = False,
) -> RoadNetwork:
    """Node k of the file has the index k - 1, and the name "k"."""
    node_count, link_count = (_stated(file, f"NUMBER OF {what}") for what in ("NODES", "LINKS"))
    if _stated(file, "FIRST THRU NODE", default=1) > 1 and not through_zones:
        raise file.error(
            "its zones are closed to through traffic, and routes here may pass every node: "
            "give the option through_zones=True to accept that"
        )
    links = _records(file, ("node", "node", "capacity", "length"), link_count, node_count)
    if nodes is None:
        if "_net" not in file.path.name:
            raise file.error("give the file of coordinates as the option nodes")
        nodes = file.path.with_name("_node".join(file.path.name.rsplit("_net", 1)))
    node_file = TextFile.load(nodes)
    points = _records(node_file, ("node", "x", "y"), node_count, node_count)
    if len(missing := np.setdiff1d(np.arange(1, node_count + 1), points[:, 0])):
        raise node_file.error(f"node {missing[0]:.0f} is missing")
    _, x, y = points[np.argsort(points[:, 0])].T
    names = range(1, node_count + 1)
    try:
        places = Places(names=names, lon=x, lat=y) if geographic else Places(names=names, x=x, y=y)
    except InputError as error:
        raise node_file.error(str(error)) from None
    return RoadNetwork(nodes=places, roads=links[:, :2] - 1, length=links[:, 3], one_way=True)


def _stated(file: TextFile, tag: str, default: int | None = None) -> int:
    if found := re.search(rf"<{tag}>[ \t]*+([0-9]{{1,18}})\b", file.text, re.IGNORECASE):
        return int(found[1])
    if default is None:
        raise file.error(f"the line <{tag}> is missing")
    return default


def _records(file: TextFile, columns: tuple[str, ...], count: int, nodes: int) -> Floats:
    """Return the first columns of each line that is not metadata, a comment or the header."""
    records: list[list[float]] = []
    for line in re.finditer(r"^[ \t]*+([^<~\s].*)", file.text, re.MULTILINE):
        words = line[1].replace(";", " ").split()
        if not words or (not records and words[0].lower().startswith("node")):
            continue
        try:
            values = [float(words[index]) for index in range(len(columns))]
        except (ValueError, IndexError):
            message = f"expected numbers for {', '.join(columns)}, got {line[1][:40]!r}"
            raise file.error(message, at=line.start(1)) from None
        for column, value in zip(columns, values, strict=True):
            if not _fits(column, value, nodes):
                raise file.error(f"{value:g} cannot be a {column} here", at=line.start(1))
        records.append(values)
    if len(records) != count or not count:
        raise file.error(f"it lists {len(records)} lines of data, and {count} are stated")
    return np.array(records)


def _fits(column: str, value: float, nodes: int) -> bool:
    if column == "node":
        return value.is_integer() and 1 <= value <= nodes
    return (0 if column == "length" else -1e30) <= value <= 1e30


FORMATS = [
    Format("tntp", Precedence.KEYWORDS, r"^[ \t]*<NUMBER OF NODES>", read_tntp),
]
