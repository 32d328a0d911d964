"""A scenario: a TOML file that states a problem, and names CSV tables beside it."""

import difflib
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.errors import InputError
from .._core.places import Places
from ..obnoxious_median import ObnoxiousMedian
from .notation import DECIMAL_MARKS
from .source import Source
from .table import Column, Table

_NAME = Column(("name", "town", "city", "place", "site", "client", "label", "id"))
_WEIGHT = Column(("weight", "population", "pop", "inhabitants"), least=0)
_ON_EARTH = {
    "lat": Column(("lat", "latitude"), -90, 90),
    "lon": Column(("lon", "longitude", "lng", "long"), -180, 360),
}
_IN_PLANE = {"x": Column(("x", "easting")), "y": Column(("y", "northing"))}

_REQUIRED = ("problem", "p", "clients", "sites")
_OPTIONAL = ("decimal",)


def read(source: Source, *, p: int | None = None) -> ObnoxiousMedian:
    with _blaming(source):
        settings = _settings(source.text, {} if p is None else {"p": p})
    folder, decimal = source.path.parent, settings.get("decimal")
    clients, weight = _places(Source.load(folder / settings["clients"]), decimal, _WEIGHT)
    sites, _ = _places(Source.load(folder / settings["sites"]), decimal, None)
    with _blaming(source):
        return ObnoxiousMedian(
            distance=clients.distance_to(sites),
            p=settings["p"],
            weight=weight,
            clients=clients,
            sites=sites,
        )


@contextmanager
def _blaming(source: Source) -> Iterator[None]:
    try:
        yield
    except (ValueError, RecursionError) as error:
        raise source.error(str(error)) from None


def _settings(text: str, overrides: dict[str, object]) -> dict[str, Any]:
    settings = tomllib.loads(text) | overrides
    keys = _REQUIRED + _OPTIONAL
    for key in settings:
        if key not in keys:
            close = difflib.get_close_matches(key.lower(), keys, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(keys)}"
            raise InputError(f"unknown key {key!r}: {hint}")
    for key in _REQUIRED:
        if key not in settings:
            raise InputError(f"the key {key!r} is missing")
    validate.choice("problem", settings["problem"], ("obnoxious-median",))
    validate.choice("decimal", settings.get("decimal", "."), DECIMAL_MARKS)
    for key in ("clients", "sites"):
        if not isinstance(settings[key], str) or not settings[key]:
            raise InputError(f"{key} must name a CSV file, got {settings[key]!r}")
    return settings


def _places(
    source: Source, decimal: str | None, extra: Column | None
) -> tuple[Places, Floats | None]:
    """A table's places, and its `extra` column if it has that."""
    table = Table(source, [_NAME, _WEIGHT, *_ON_EARTH.values(), *_IN_PLANE.values()])
    axes = _ON_EARTH if table.has(*_ON_EARTH.values()) else _IN_PLANE
    if not table.has(*axes.values()):
        raise table.missing("the columns lat and lon, or x and y")
    names = table.labels(_NAME)
    extras = [extra] if extra is not None and table.has(extra) else []
    first, second, *rest = table.numbers([*axes.values(), *extras], decimal)
    places = Places(names=names, **dict(zip(axes, (first, second), strict=True)))
    return places, rest[0] if rest else None
