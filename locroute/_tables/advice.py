"""Advice on a table's options, spelt so that it can be pasted in place of what the user wrote."""

import json
import math
import os
from collections.abc import Mapping
from typing import Literal, NamedTuple


class TableKey(NamedTuple):
    """A table as a scenario gives it."""

    role: str
    table: object
    options: Mapping[str, object]
    language: Literal["toml", "python"] | None
    """That of the scenario, or None where a table can take no options."""

    def spelt_with(self, **changes: object) -> str:
        """Return the whole key with these options too. A frame is shown as `...`."""
        given = {"table": self.table, **self.options, **changes}
        values = {key: self._literal(value) for key, value in given.items() if value is not None}
        if not isinstance(self.table, str | os.PathLike):
            values["table"] = "..."
        if self.language == "toml":
            entries = ", ".join(f"{key} = {value}" for key, value in values.items())
            return f"{self.role} = {{{entries}}}"
        entries = ", ".join(f'"{key}": {value}' for key, value in values.items())
        return f"{self.role}={{{entries}}}"

    def _literal(self, value: object) -> str:
        is_toml = self.language == "toml"
        if isinstance(value, str | os.PathLike):
            return json.dumps(os.fspath(value), ensure_ascii=False)
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(self._literal, value))}]"
        if isinstance(value, float):
            is_word = math.isinf(value) and not is_toml
            return f'float("{value}")' if is_word else str(value).removesuffix(".0")
        if isinstance(value, int):
            return str(value).lower() if is_toml else str(value)
        return "..."
