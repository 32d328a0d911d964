"""Polars reads a large file as the csv module reads a small one: the same numbers and errors."""

import math
import random
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

from locroute import InputError
from locroute._tables import columnar, delimited

CUSTOMERS, SITES = ["Alder", "Birch, Old", 'The "Cedar"', "007"], ["North", "Süd"]
ODD_CELLS = [
    *[
        "",
        " ",
        "NULL",
        "nan",
        "inf",
        "-inf",
        "Infinity",
        "unlimited",
        "-1",
        "-5",
        "+3",
        "1e3",
        "1e",
    ],
    *["1,250", "1.250", "1 250", "1.250,5", "1,250.5", "12,34,5", ".5", "5.", ",5", "0x10", "1_0"],
    *["1e999", "5 %", "€5", "\N{ARABIC-INDIC DIGIT THREE}", " 4 ", "4\N{NO-BREAK SPACE}", "1d3"],
    *['"', '"a\nb"', ' "4"', '"4" ', '4"', '""', '"4"4', "north", "Elm", "#N/A", "\n", "\n\n,,\n"],
    *[";", ",", ",,,x", "999999", "\ufeff4", "9" * 400],
]


def random_table(rng):
    delimiter = rng.choice(",;\t|")
    mark, quotes_all = rng.choice(".,"), rng.random() < 0.3

    def cell(text):
        needs_quotes = quotes_all or delimiter in text or '"' in text
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text

    def number():
        return f"{rng.uniform(0, 99):.{rng.choice([0, 1, 3, 15])}f}".replace(".", mark)

    if rng.random() < 0.5:
        rows = [rng.choice([["from", "to", "km"], ["a", "b", "c"], []])]
        rows += [[site, customer, number()] for site in SITES for customer in CUSTOMERS]
    else:
        rows = [["", *SITES], *([customer, number(), number()] for customer in CUSTOMERS)]
    rows = [list(map(cell, row)) for row in rows]
    for _ in range(rng.choice([0, 1, 1, 2])):
        row, odd = rng.choice(rows[1:]), rng.choice(ODD_CELLS)
        row[rng.choice([0, 1, 2, 2, 2])] = odd if rng.random() < 0.5 else cell(odd)
    ending = rng.choice(["\n", "\r\n", f"{delimiter}\n", "\n\n"])
    return rng.choice(["", "Title\n"]) + ending.join(map(delimiter.join, rows))


def outcome(plan, table):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            found = plan(
                customers={"table": {"name": CUSTOMERS}, "demand": 1},
                sites={"table": {"name": SITES}, "capacity": 9, "fixed_cost": 1},
                distances=table,
            ).unit_cost.tolist()
        except InputError as error:
            found = str(error)
    return found, [str(each.message) for each in caught]


@pytest.mark.parametrize(
    "seeds", [range(200), pytest.param(range(200, 5000), marks=pytest.mark.slow)]
)
def test_both_readers_agree(plan, monkeypatch, seeds):
    refusals = 0
    for seed in seeds:
        rng = random.Random(seed)
        table = {"table": random_table(rng), "missing": rng.choice([None, math.inf])}
        monkeypatch.setattr(delimited, "LARGE_BYTES", 1 << 20)
        expected = outcome(plan, table)
        monkeypatch.setattr(delimited, "LARGE_BYTES", 0)
        monkeypatch.setattr(delimited, "_BLOCK_BYTES", rng.choice([1, 40, 1000]))
        assert outcome(plan, table) == expected, table
        refusals += isinstance(expected[0], str)
    assert 0.2 < refusals / len(seeds) < 0.8


@pytest.fixture(scope="module")
def large():
    km = np.random.default_rng(0).uniform(1, 900, (500, 100)).round(3)
    names = [f"Shop {n}, Süd" for n in range(500)], [f"Site {n}" for n in range(100)]
    frame = pd.DataFrame(km, *names).stack().rename_axis(["from", "to"]).reset_index(name="km")
    keys = {
        "customers": {"table": {"name": names[0]}, "demand": 1},
        "sites": {"table": {"name": names[1]}, "capacity": 9, "fixed_cost": 1},
    }
    return km, frame, keys


@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame,
        lambda frame: frame.astype(object),
        lambda frame: pl.DataFrame(frame.to_dict("list")),
        lambda frame: frame.to_csv(index=False),
        lambda frame: frame.to_csv(sep=";", decimal=",", lineterminator="\r\n").encode("cp1252"),
    ],
)
def test_a_large_table_is_not_read_row_by_row(plan, large, form, monkeypatch):
    km, frame, keys = large
    add_rows, counts = columnar.Blocks.add_rows, []

    def counted(blocks, rows):
        counts.append(len(rows))
        add_rows(blocks, rows)

    monkeypatch.setattr(columnar.Blocks, "add_rows", counted)
    table = form(frame)
    assert np.array_equal(plan(**keys, distances=table).unit_cost, km)
    assert counts == ([0] if isinstance(table, str | bytes) else [])


def test_a_fault_deep_in_a_large_file_is_named_by_line_and_column(plan, large):
    _, frame, keys = large
    lines = frame.to_csv(index=False).splitlines()
    lines[40_000] += "x"
    lines.insert(100, "")
    with pytest.raises(InputError, match=r"line 40002, column 'km': '[\d.]+x' is not a number"):
        plan(**keys, distances="\n".join(lines))
