"""Road networks in the format of Transportation Networks for Research."""

import os
import re
from pathlib import Path

import numpy as np

from locroute_kernels.arrays import Floats, Indices
from locroute_kernels.sphere import EARTH_RADIUS_KM, on_unit_sphere

from ..._core.errors import InputError
from ..._core.places import Places
from ..._core.warn import warn_of_input
from ..._disk.text import TextFile
from ...hazmat_routing import RoadNetwork
from ..format import Format, Precedence

_UNITS_IN_A_KM = (0.621, 1, 1000, 3281)
"""Miles, kilometres, metres and feet."""
_MOST_DETOUR = 4
"""A typical link is at most this many times as long as the straight line between its ends."""


def read_tntp(
    file: TextFile,
    *,
    nodes: str | os.PathLike[str] | None = None,
    geographic: bool | None = None,
    through_zones: bool = False,
) -> RoadNetwork:
    """Nodes are indexed in the order of their numbers, which may have gaps, and named by them."""
    node_count, link_count = (_stated(file, f"NUMBER OF {what}") for what in ("NODES", "LINKS"))
    if _stated(file, "FIRST THRU NODE", default=1) > 1 and not through_zones:
        raise file.error(
            "its zones are closed to through traffic, and routes here may pass every node: "
            "give the option through_zones=True to accept that"
        )
    node_file = TextFile.load(_node_path(file) if nodes is None else nodes)
    links, link_offsets = _records(file, ("node", "node", "capacity", "length"))
    _require_count(file, len(links), link_count)
    records, _ = _records(node_file, ("node", "x", "y"))
    numbers, first = np.unique(records[:, 0], return_index=True)
    if len(numbers) < len(records):
        twice = np.delete(records[:, 0], first)[0]
        missing = np.setdiff1d(links[:, :2], numbers)
        lack = f"node {missing[0]:.0f} is missing, and " if len(missing) else ""
        raise node_file.error(f"{lack}node {twice:.0f} is listed twice")
    if not (len(numbers) and numbers[-1] == node_count):  # with gaps, some state the last number
        _require_count(node_file, len(numbers), node_count)
    if len(unknown := np.argwhere(~np.isin(links[:, :2], numbers))):
        link, end = unknown[0]
        message = f"{links[link, end]:.0f} cannot be a node here: {node_file.path.name} lacks it"
        raise file.error(message, at=link_offsets[link])
    roads, length = np.searchsorted(numbers, links[:, :2]), links[:, 3]
    points = records[first, 1:]
    header = re.search(r"^[ \t~]*+node\S*+[ \t]++(lat|lon)", node_file.text, re.I | re.MULTILINE)
    if header and header[1].lower() == "lat":
        points = points[:, ::-1]
    if geographic is None:
        geographic = bool(header) or _guess_degrees(node_file, points, roads, length)
    names, (x, y) = [f"{number:.0f}" for number in numbers], points.T
    try:
        places = Places(names=names, lon=x, lat=y) if geographic else Places(names=names, x=x, y=y)
    except InputError as error:
        raise node_file.error(
            f"{error}; if the latitude comes first, head the columns node, lat, lon, and if these "
            "are not degrees, give the option geographic=False"
        ) from None
    return RoadNetwork(nodes=places, roads=roads, length=length, one_way=True)


def _node_path(file: TextFile) -> Path:
    """Return the file NAME_node.tntp that lies beside NAME_net.tntp."""
    name, count = re.subn(r"(.*)_net(?![a-z])", r"\1_node", file.path.name, count=1)
    path = file.path.with_name(name)
    if count and path.exists():
        return path
    lack = f"there is no {name} beside it: " if count else ""
    raise file.error(f"{lack}give the file of coordinates as the option nodes")


def _guess_degrees(file: TextFile, points: Floats, roads: Indices, length: Floats) -> bool:
    """The format does not say. Take them for degrees if the links' lengths agree, and say so."""
    span = np.linalg.norm(points[roads[:, 0]] - points[roads[:, 1]], axis=1)
    if np.abs(points).max() > 360 or not span.any():
        return False
    advice = "give the option geographic=True if they are, and geographic=False if not"
    is_measured = (span > 0) & (length > 0)
    is_in_range = np.abs(points[:, 1]).max() <= 90
    if is_in_range and is_measured.any():
        starts, ends = (on_unit_sphere(points[end]) for end in roads[is_measured].T)
        km = EARTH_RADIUS_KM * np.linalg.norm(starts - ends, axis=0)
        per_km = np.median(length[is_measured] / np.maximum(km, 1e-9))
        if any(0.8 * unit <= per_km <= _MOST_DETOUR * unit for unit in _UNITS_IN_A_KM):
            warn_of_input(
                f"{file.path}: going by the links' lengths its coordinates are degrees, so a reach "
                f"is in kilometres: {advice}"
            )
            return True
    # A region in degrees is small, and far from 0, 0. A plane's origin is seldom so far off.
    is_remote = np.ptp(points, axis=0).max() < 0.25 * np.abs(points).max()
    if is_remote and (points % 1).any():
        warn_of_input(
            f"{file.path}: its coordinates are read as a plane, and may be degrees: {advice}"
        )
    return False


def _require_count(file: TextFile, listed: int, stated: int) -> None:
    if listed != stated or not stated:
        raise file.error(f"it lists {listed} lines of data, and {stated} are stated")


def _stated(file: TextFile, tag: str, default: int | None = None) -> int:
    if found := re.search(rf"<{tag}>[ \t]*+([0-9]{{1,18}})\b", file.text, re.IGNORECASE):
        return int(found[1])
    if default is None:
        raise file.error(f"the line <{tag}> is missing")
    return default


def _records(file: TextFile, columns: tuple[str, ...]) -> tuple[Floats, list[int]]:
    """Return the first columns of each line of data, and where in the text those lines start."""
    records, offsets = list[list[float]](), list[int]()
    for line in re.finditer(r"^[ \t]*+([^<~\s].*)", file.text, re.MULTILINE):
        words = line[1].replace(";", " ").split()
        if not words or (not records and words[0].lower().startswith("node")):
            continue
        try:
            values = [float(words[index]) for index in range(len(columns))]
        except ValueError, IndexError:
            message = f"expected numbers for {', '.join(columns)}, got {line[1][:40]!r}"
            raise file.error(message, at=line.start(1)) from None
        for column, value in zip(columns, values, strict=True):
            if not _fits(column, value):
                raise file.error(f"{value:g} cannot be a {column} here", at=line.start(1))
        records.append(values)
        offsets.append(line.start(1))
    return np.reshape(records, (-1, len(columns))), offsets


def _fits(column: str, value: float) -> bool:
    if column == "node":
        return value.is_integer() and 0 <= value < 2**53
    return (0 if column == "length" else -1e30) <= value <= 1e30


FORMATS = [
    Format("tntp", Precedence.KEYWORDS, r"^[ \t]*<NUMBER OF NODES>", read_tntp),
]
