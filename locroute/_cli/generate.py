"""`locroute generate`: a command for each problem, with its generator's arguments."""

import inspect
from pathlib import Path
from typing import Any, get_args

import click

from .._core import validate
from .._core.errors import InputError
from .._core.problem_type import PROBLEM_TYPES, ProblemType
from .._disk.atomic import require_writable
from .._files import stored
from .options import PATH


def _command(kind: ProblemType) -> click.Command:
    def write(output: Path, count: int, seed: int, **arguments: Any) -> int:
        if validate.whole("count", count, 1) > 1 and "{seed}" not in str(output):
            raise InputError(f"{output}: for several instances the name must hold {{seed}}")
        for each in range(seed, seed + count):
            path = Path(str(output).replace("{seed}", str(each)))
            require_writable(path)
            stored.write(kind.generate(seed=each, **arguments), path)
        return 0

    parameters = inspect.signature(kind.generate, eval_str=True).parameters.values()
    return click.Command(
        kind.name,
        callback=write,
        help=_help_of(kind),
        params=[
            *map(_option, parameters),
            click.Option(["--count"], default=1, help="Instances, with seeds from --seed on."),
            click.Option(["--output"], type=PATH, required=True, help="It may hold {seed}."),
        ],
    )


def _help_of(kind: ProblemType) -> str:
    """Return the generator's docstring up to the end of its arguments, laid out for Click."""
    text = (inspect.getdoc(kind.generate) or "").partition("\nReturns:")[0]
    return text.replace("\nArgs:", "\n\b")


def _option(parameter: inspect.Parameter) -> click.Parameter:
    flag = parameter.name.replace("_", "-")
    if parameter.default is parameter.empty:
        return click.Option([f"--{flag}"], type=parameter.annotation, required=True)
    name = f"--{flag}/--no-{flag}" if parameter.annotation is bool else f"--{flag}"
    value_type, *_ = get_args(parameter.annotation) or [parameter.annotation]  # as in float | None
    return click.Option([name], type=value_type, default=parameter.default, show_default=True)


generate = click.Group(
    "generate", list(map(_command, PROBLEM_TYPES.values())), help="Write random instances."
)
