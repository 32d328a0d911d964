"""Arguments that select sites, such as those that must be open or closed, and their checks."""

import difflib
import functools
import numbers
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from locroute_kernels.arrays import Indices, Mask

from . import validate
from .errors import InputError
from .places import Places

type SiteSelection = Iterable[int | str | bool] | int | str | None
"""Indices, names, a boolean mask with an entry for each site, or one index or name."""

type Selection = Indices | Mask | tuple[int | str, ...]
"""A `SiteSelection` whose form has been checked. It is a tuple only if it holds a name."""

NO_SITES = validate.frozen(np.empty(0, np.intp))

_FLAGS = "all True or False"


def checked_forcing(
    count: int, places: Places | None, **arguments: SiteSelection
) -> dict[str, Indices]:
    """Check two arguments, the sites forced open and those forced closed, and return indices."""
    names, finder = None if places is None else places.names, SiteFinder(count, places)
    checked = {
        name: validate.frozen(np.sort(finder.indices(name, checked_selection(name, value))))
        for name, value in arguments.items()
    }
    opened, closed = checked.values()
    for site in np.intersect1d(opened, closed):
        label = f"site {site}" if names is None else repr(names[site])
        raise InputError(f"{label} is in both {' and '.join(checked)}")
    return checked


def checked_p(p: int, count: int, opened: Indices, closed: Indices, least: int = 1) -> int:
    """Check the number of the `count` sites to open, given those that are forced."""
    p, most = validate.whole("p", p, least, count), count - len(closed)
    if not len(opened) <= p <= most:
        raise InputError(
            f"p is {p}, but {len(opened)} sites are forced open and {most} are not forced closed"
        )
    return p


def forcing_violations(noun: str, sites: Indices, opened: Indices, closed: Indices) -> list[str]:
    """Return a message for each forced site that the open `sites` do not honour."""
    if not len(opened) + len(closed):
        return []
    return [
        *(f"{noun} {site} is forced open and is closed" for site in np.setdiff1d(opened, sites)),
        *(f"{noun} {site} is forced closed and is open" for site in np.intersect1d(closed, sites)),
    ]


def checked_selection(name: str, value: SiteSelection) -> Selection:
    """Check the form of a selection of sites, as far as can be done without knowing the sites."""
    if isinstance(value, Mapping) or getattr(value, "ndim", 1) > 1:
        raise InputError(f"{name} must be a list of indices or names, or a boolean mask")
    if getattr(value, "ndim", 1) == 0:
        value = value.item()  # type: ignore[union-attr]
    if type(value) is np.ndarray and value.dtype.kind in "bi":
        return validate.frozen(value if value.dtype == bool else value.astype(np.intp))
    is_one = isinstance(value, str) or not isinstance(value, Iterable)
    entries = [] if value is None else [value] if is_one else list(value)  # type: ignore[arg-type]
    if any(flags := [isinstance(entry, bool | np.bool_) for entry in entries]):
        if is_one or not all(flags):
            raise InputError(f"{name}, as a mask, must have an entry for each site, {_FLAGS}")
        return validate.frozen(np.array(entries, bool))
    checked = tuple(_checked_entry(name, entry) for entry in entries)
    if any(isinstance(entry, str) for entry in checked):
        return checked
    return validate.frozen(np.array(checked, np.intp))


def _checked_entry(name: str, entry: object) -> int | str:
    if isinstance(entry, numbers.Real):
        return validate.whole(f"an index in {name}", entry, -(2**53), 2**53)
    if not isinstance(entry, str):
        raise InputError(f"{name} must hold indices or names, got {entry!r}")
    return str(entry)


class SiteFinder:
    """Turns selections of a problem's `count` sites into indices."""

    def __init__(self, count: int, places: Places | None) -> None:
        self._count, self._names = count, None if places is None else places.names

    def indices(self, name: str, chosen: Selection) -> Indices:
        """Return the sites in the order given. `name` is what an error calls the selection."""
        if isinstance(chosen, tuple):
            listed = [self._named(name, it) if isinstance(it, str) else it for it in chosen]
        elif chosen.dtype != bool:
            listed = chosen.tolist()
        elif len(chosen) in (0, self._count):
            return np.flatnonzero(chosen)
        else:
            raise InputError(f"{name}, as a mask, must have {self._count} entries, {_FLAGS}")
        for extreme in (min(listed), max(listed)) if listed else ():
            if not 0 <= extreme < self._count:
                validate.whole(f"an index in {name}", extreme, 0, self._count - 1)
        if len(set(listed)) < len(listed):
            [(site, _)] = Counter(listed).most_common(1)
            raise InputError(f"{name} lists site {site} twice; a mask must be of True and False")
        return np.array(listed, np.intp)

    @functools.cached_property
    def _by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for site, name in enumerate(self._names or ()):
            found.setdefault(unicodedata.normalize("NFC", name), []).append(site)
        return found

    def _named(self, name: str, entry: str) -> int:
        if self._names is None:
            raise InputError(f"{name} holds the name {entry!r}, and the sites have no names")
        found = self._by_name.get(unicodedata.normalize("NFC", entry), [])
        if len(found) > 1:
            raise InputError(f"{name} holds {entry!r}, which is the name of {len(found)} sites")
        if not found:
            close = difflib.get_close_matches(entry, self._names, 1)
            hint = "".join(f": did you mean {own!r}?" for own in close)
            raise InputError(f"{name} holds {entry!r}, which is not a site's name{hint}")
        return found[0]
