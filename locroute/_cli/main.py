"""The commands together, and their exit codes."""

import contextlib
import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from .._core.errors import InputError
from .._core.threads import wait_for_overruns
from .._core.warn import divert_warnings
from .batch import batch
from .check import check_result
from .generate import generate
from .options import BAD_INPUT, INTERRUPTED, say
from .solve import solve_file
from .sweep import sweep_file

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@click.group(
    commands=[solve_file, check_result, generate, batch, sweep_file],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="locroute")
def _commands() -> None:
    """Decide where facilities go, with a proof."""


def program() -> NoReturn:
    """Run as the executable, which does not wait for a solver thread that overruns its solve."""
    # Modules stay for good, so looking through them for garbage, now or at the exit, is wasted.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    code = main()
    gc.freeze()
    if not wait_for_overruns(0.1):
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        os._exit(code)
    sys.exit(code)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # names that the terminal cannot encode
    try:
        with divert_warnings(lambda message: say(f"warning: {message}")):
            return int(_commands.main(arguments, "locroute", standalone_mode=False))
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return BAD_INPUT
    except click.Abort:
        return INTERRUPTED
    except click.ClickException as error:
        message = error.format_message()
    except (InputError, ModuleNotFoundError) as error:
        message = str(error)
    say(f"error: {message}")
    return BAD_INPUT
