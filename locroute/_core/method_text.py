"""A method and its settings as text, such as "bundle:variant=bb2,exact=true"."""

import dataclasses
import difflib
import typing
from collections.abc import Iterable
from typing import Any, NamedTuple, Self

from .errors import InputError

_EXAMPLE = "bundle:variant=bb2,exact=true"
_FLAGS = {"true": True, "false": False}


class MethodText(NamedTuple):
    """Which class a name stands for depends on the problem, so the values are still text."""

    name: str
    settings: dict[str, str]

    @classmethod
    def parsed(cls, text: str) -> Self:
        name, colon, rest = text.partition(":")
        if not colon and "=" not in name:
            return cls(name, {})
        settings: dict[str, str] = {}
        for entry in rest.split(","):
            key, equals, value = map(str.strip, entry.partition("="))
            if not (key and equals) or "=" in value:
                raise InputError(f"write a method's settings as in {_EXAMPLE!r}, got {text!r}")
            if key in settings:
                raise InputError(f"method {text!r} gives {key} twice")
            settings[key] = value
        return cls(name.strip(), settings)

    def __str__(self) -> str:
        """Return the text with the settings in alphabetical order, so that a variant has one."""
        entries = ",".join(f"{key}={value}" for key, value in sorted(self.settings.items()))
        return f"{self.name}:{entries}" if entries else self.name

    def built[MethodT](self, method: type[MethodT]) -> MethodT:
        """Return the method, which is a dataclass, with these settings."""
        defaults = {field.name: field.default for field in dataclasses.fields(method)}  # type: ignore[arg-type]
        for key in self.settings.keys() - defaults.keys():
            raise InputError(f'method "{self.name}" has {_offer(key, defaults)}')
        kinds = typing.get_type_hints(method) if self.settings else {}
        return method(**{key: _value(key, text, kinds[key]) for key, text in self.settings.items()})


def split_methods(text: str) -> list[str]:
    """Split a list of methods at its commas. A setting belongs to the method before it."""
    methods: list[str] = []
    for entry in map(str.strip, text.split(",")):
        if "=" in entry and ":" not in entry and methods and ":" in methods[-1]:
            methods[-1] += f",{entry}"
        else:
            methods.append(entry)
    return methods


def _value(key: str, text: str, annotation: Any) -> object:
    """Convert by the setting's annotation, since "7.4" may well be the name of a rule."""
    kinds: Iterable[type] = typing.get_args(annotation) or [annotation]
    if type(None) in kinds and text.lower() == "none":
        return None
    if str in kinds:
        return text
    if bool in kinds:
        if text.lower() not in _FLAGS:
            raise InputError(f"{key} must be true or false, got {text!r}")
        return _FLAGS[text.lower()]
    try:
        return int(text) if int in kinds and text.isdecimal() else float(text)
    except ValueError:
        raise InputError(f"{key} must be a number, got {text!r}") from None


def _offer(unknown: str, defaults: dict[str, object]) -> str:
    """Say which settings there are, in place of one that is unknown."""
    if not defaults:
        return f"no settings, got {unknown!r}"
    near = "".join(f" (is it {key}?)" for key in difflib.get_close_matches(unknown, defaults, 1))
    listed = (
        f"{key}={value if isinstance(value, str) else str(value).lower()}"
        for key, value in defaults.items()
    )
    return f"no setting {unknown!r}{near}; its settings and their defaults are {', '.join(listed)}"
