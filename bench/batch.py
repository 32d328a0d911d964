"""The figures of docs/batches.md."""

import contextlib
import io
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import locroute
from bench import common
from locroute._cli.main import main


@contextlib.contextmanager
def instances(count: int, *sizes: int) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{seed}.json" for seed in range(count)]
        for seed, path in enumerate(paths):
            locroute.write(locroute.facility_location.generate(*sizes, seed=seed), path)
        yield paths


@contextlib.contextmanager
def flags(place: str, workers: int) -> Iterator[list[str]]:
    if place == "local":
        yield ["--workers", str(workers)]
        return
    import distributed

    shape = {"n_workers": workers, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", **shape) as cluster:
        yield ["--scheduler", cluster.scheduler_address]


def seconds(paths: list[str], place: str, workers: int) -> float:
    """The time of the whole command, with the start of local workers."""
    output = Path(paths[0]).with_name("results.jsonl")
    output.unlink(missing_ok=True)
    with (
        flags(place, workers) as where,
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()) as errors,
    ):
        start = time.perf_counter()
        status = main(["batch", *paths, "--output", str(output), *where])
        elapsed = time.perf_counter() - start
    if status:
        raise RuntimeError(f"the batch ended with status {status}:\n{errors.getvalue()}")
    return elapsed


@common.ratio
def throughput(options: common.Options) -> None:
    """Two workers against one, on 80 proofs of 300 customers and 75 sites, in three rounds."""
    with instances(*options.choose((80, 300, 75), (4, 30, 10))) as paths:
        for place in ("local", "dask"):
            rounds = [
                [seconds(paths, place, workers) for workers in (1, 2)]
                for _ in options.some(range(3))
            ]
            ratios = sorted(one / two for one, two in rounds)
            print(f"  {place}: {', '.join(f'{ratio:.2f}' for ratio in ratios)} times")


@common.ratio
def overhead(options: common.Options) -> None:
    """What a run costs beyond reading and solving, over 1,000 small instances on one worker."""
    count = options.choose(1000, 20)
    with instances(count, 10, 4) as paths:
        start = time.perf_counter()
        for path in paths:
            locroute.solve(locroute.read(path))
        loop = 1000 * (time.perf_counter() - start) / count
        for place in ("local", "dask"):
            extra = 1000 * seconds(paths, place, 1) / count - loop
            print(f"  {place}: {extra:.1f} ms a run beyond the {loop:.1f} ms of a plain loop")


if __name__ == "__main__":
    common.main(__doc__, [throughput, overhead])
