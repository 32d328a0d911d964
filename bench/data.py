"""Where the public instances are. The benchmark scripts and pytest share these options."""

from collections.abc import Callable
from pathlib import Path


def add_options(add: Callable[..., object]) -> None:
    """Declare the options through argparse's `add_argument` or pytest's `addoption`."""
    add("--data", type=Path, metavar="FOLDER", help="the public instances: see docs/benchmarks.md")
    add(
        "--shared",
        type=Path,
        metavar="FOLDER",
        default=Path(__file__).resolve().parents[2] / "shared",
        help="without --data, they are in FOLDER/data (default: shared, beside the clone)",
    )


def chosen_folder(data: Path | None, shared: Path) -> Path:
    """The folder that the options name. A `--data` that does not exist is a mistake."""
    if data is not None and not data.is_dir():
        raise NotADirectoryError(f"--data: {data} is not a folder")
    return (data or shared / "data").resolve()


def reason_to_skip(folder: Path) -> str:
    return f"the public instances are not in {folder}: give --data=FOLDER (see docs/benchmarks.md)"
