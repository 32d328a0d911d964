"""The option --scheduler."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._core.errors import InputError, require_extra

if TYPE_CHECKING:
    from .._batch.pools import DaskClient

_CONNECT_SECONDS = 10


@contextlib.contextmanager
def client_of(address: str | None, workers: int | None) -> Iterator[DaskClient | None]:
    if address is None:
        yield None
        return
    if workers is not None:
        raise InputError("give --workers or --scheduler, not both")
    require_extra("distributed", "cluster", "--scheduler")
    import logging

    import distributed

    for name in ("distributed", "distributed.client"):  # failures are in the output
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client
