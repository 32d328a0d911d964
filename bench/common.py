"""The command line that every benchmark script has, and their small shared tools."""

import argparse
import csv
import itertools
import math
import multiprocessing
import statistics
import sys
import traceback
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from bench.data import add_options, chosen_folder, reason_to_skip

QUICK_SECONDS = 0.5


class Skipped(Exception):
    """A part cannot run here. The message says why."""


@dataclass(frozen=True)
class Options:
    """What each part of a script is given."""

    data: Path
    quick: bool
    time_limit: float | None = None
    """If given, it replaces each part's own."""
    samples: bool = False

    def folder(self, name: str) -> Path:
        """A subfolder of the public instances. Without it, the part is skipped."""
        if not (self.data / name).is_dir():
            raise Skipped(reason_to_skip(self.data / name))
        return self.data / name

    def seconds(self, full: float) -> float:
        """A time limit, which a quick run shortens."""
        return self.time_limit or (min(full, QUICK_SECONDS) if self.quick else full)

    def some[T](self, items: Iterable[T], quick: int = 1) -> list[T]:
        """All the items, or the first few in a quick run."""
        return list(itertools.islice(items, quick if self.quick else None))

    def sample[T](self, items: Iterable[T], step: int) -> list[T]:
        """All the items, or with --sample every `step`-th from the first."""
        return list(itertools.islice(items, 0, None, step if self.samples else 1))

    def choose[T](self, full: T, quick: T) -> T:
        return quick if self.quick else full


def ratio(part: Callable[[Options], None]) -> Callable[[Options], None]:
    """Mark a part that compares times, and so must have the machine to itself."""
    part.is_ratio = True
    return part


def new_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    add_options(parser.add_argument)
    parser.add_argument(
        "--quick",
        action="store_true",
        help="few instances and short time limits: tries the scripts, and measures nothing",
    )
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="for each run, in place of its own"
    )
    return parser


def options_of(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> Options:
    try:
        data = chosen_folder(arguments.data, arguments.shared)
        samples = getattr(arguments, "sample", False)
        return Options(data, arguments.quick, arguments.time_limit, samples)
    except NotADirectoryError as error:
        parser.error(str(error))


def main(
    description: str | None,
    parts: Sequence[Callable[[Options], None]],
    argv: Sequence[str] | None = None,
) -> None:
    """Run the parts named on the command line, or all.

    A part that fails does not stop the others, and makes the exit status 1 at the end.
    """
    by_name = {part.__name__: part for part in parts}
    parser = new_parser(description)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(by_name)}; all by default")
    parser.add_argument("--only", choices=["ratios", "others"], help="the parts of one kind")
    parser.add_argument("--sample", action="store_true", help="thin out long lists of instances")
    arguments = parser.parse_args(argv)
    if unknown := set(arguments.parts) - set(by_name):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    options, failed = options_of(parser, arguments), []
    sys.stdout.reconfigure(line_buffering=True)
    names = [
        name
        for name in arguments.parts or by_name
        if arguments.only in (None, "ratios" if hasattr(by_name[name], "is_ratio") else "others")
    ]
    if options.quick and names:
        print("A quick run: sizes and time limits are smaller than the headings say.")
    for name in names:
        print(f"\n== {name}: {by_name[name].__doc__}")
        try:
            by_name[name](options)
        except Skipped as reason:
            print(f"skipped, because {reason}")
        except Exception:
            traceback.print_exc()
            print(f"FAILED: {name}")
            failed.append(name)
    if failed:
        sys.exit(f"failed parts: {', '.join(failed)}")


def mean(values: Sequence[float]) -> float:
    """NaN if there are no values, as when no instance was solved in time."""
    return statistics.fmean(values) if values else math.nan


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def in_new_process[T](work: Callable[..., T], *arguments: object) -> T:
    """Call `work` in a process of its own, so that the peak of memory is its own too."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def peak_megabytes() -> float:
    """The peak memory of this process so far. It is NaN on systems other than Linux."""
    status = Path("/proc/self/status")  # getrusage would count the parent's too
    if not status.exists():
        return math.nan
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
