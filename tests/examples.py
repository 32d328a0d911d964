"""The folders in examples/, each solved once."""

import functools
from pathlib import Path

import locroute

FOLDER = Path(__file__).parents[1] / "examples"
NAMES = sorted(
    path.relative_to(FOLDER).as_posix().removesuffix(".toml").removesuffix("/scenario")
    for path in FOLDER.glob("*/*.toml")
)
"""A folder's name stands for its scenario.toml, and "folder/other" for another scenario in it."""


def scenario(name):
    return FOLDER / (f"{name}.toml" if "/" in name else f"{name}/scenario.toml")


@functools.cache
def solved(name):
    problem = locroute.read(scenario(name))
    return problem, locroute.solve(problem, iteration_limit=5000)
