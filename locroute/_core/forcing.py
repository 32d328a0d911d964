"""Sites that must be open or closed: the arguments that say so, and the check on a solution."""

import difflib
import numbers
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from locroute_kernels.arrays import Indices

from . import validate
from .errors import InputError
from .places import Places

SiteSelection = Iterable[int | str | bool] | int | str | None
"""Indices, names, a boolean mask with an entry for each site, or one index or name."""

NO_SITES = validate.frozen(np.empty(0, np.intp))


def checked_forcing(
    count: int, places: Places | None, **arguments: SiteSelection
) -> dict[str, Indices]:
    """Check two arguments, the sites forced open and those forced closed, and return indices."""
    names = None if places is None else places.names
    checked = {name: _indices(name, value, count, names) for name, value in arguments.items()}
    opened, closed = checked.values()
    for site in np.intersect1d(opened, closed):
        label = f"site {site}" if names is None else repr(names[site])
        raise InputError(f"{label} is in both {' and '.join(checked)}")
    return checked


def forcing_violations(noun: str, sites: Indices, opened: Indices, closed: Indices) -> list[str]:
    """Return a message for each forced site that the open `sites` do not honour."""
    return [
        *(f"{noun} {site} is forced open and is closed" for site in np.setdiff1d(opened, sites)),
        *(f"{noun} {site} is forced closed and is open" for site in np.intersect1d(closed, sites)),
    ]


def _indices(name: str, value: SiteSelection, count: int, names: tuple[str, ...] | None) -> Indices:
    if isinstance(value, Mapping) or getattr(value, "ndim", 1) > 1:
        raise InputError(f"{name} must be a list of indices or names, or a boolean mask")
    if getattr(value, "ndim", 1) == 0:
        value = value.item()  # type: ignore[union-attr]
    is_one = isinstance(value, str) or not isinstance(value, Iterable)
    entries = [] if value is None else [value] if is_one else list(value)  # type: ignore[arg-type]
    if any(flags := [isinstance(entry, bool | np.bool_) for entry in entries]):
        if is_one or not all(flags) or len(entries) != count:
            raise InputError(f"{name}, as a mask, must have {count} entries, all True or False")
        return validate.frozen(np.flatnonzero(np.array(entries, bool)))
    chosen = [_index(name, entry, count, names) for entry in entries]
    for site, times in Counter(chosen).most_common(1):
        if times > 1:
            raise InputError(f"{name} lists site {site} twice; a mask must be of True and False")
    return validate.frozen(np.array(sorted(chosen), np.intp))


def _index(name: str, entry: object, count: int, names: tuple[str, ...] | None) -> int:
    if isinstance(entry, numbers.Real):
        return validate.whole(f"an index in {name}", entry, 0, count - 1)
    if not isinstance(entry, str):
        raise InputError(f"{name} must hold indices or names, got {entry!r}")
    if names is None:
        raise InputError(f"{name} holds the name {entry!r}, and the sites have no names")
    wanted = unicodedata.normalize("NFC", entry)
    found = [at for at, own in enumerate(names) if unicodedata.normalize("NFC", own) == wanted]
    if len(found) > 1:
        raise InputError(f"{name} holds {entry!r}, which is the name of {len(found)} sites")
    if not found:
        hint = "".join(
            f": did you mean {own!r}?" for own in difflib.get_close_matches(entry, names, 1)
        )
        raise InputError(f"{name} holds {entry!r}, which is not a site's name{hint}")
    return found[0]
