"""Holmberg's format, and how it is told from OR-Library's and Avella's."""

import csv
import dataclasses
import gzip
import itertools

import numpy as np
import pytest

from locroute import FacilityLocation, InputError, InputWarning, read, solve

HOLMBERG = "2 4\n60 5\n60 6\n2. 3. 4. 1.\n2. 6. 36. 1.\n16. 21. 4. 2.\n"


def lines(parts, width):
    """Each part starts a line, and is wrapped after `width` numbers."""
    rows = (part[at : at + width] for part in parts for at in range(0, len(part), width))
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def instance(sites, customers):
    """Returns a problem, and its parts in each format."""
    rng = np.random.default_rng(0)
    demand, cost = rng.integers(1, 9, customers), rng.integers(1, 50, (customers, sites))
    capacity, fixed = rng.integers(100, 200, (2, sites))
    head = [[sites, customers], *zip(capacity, fixed, strict=True)]
    whole = cost * demand[:, None]
    problem = FacilityLocation(demand=demand, capacity=capacity, fixed_cost=fixed, unit_cost=cost)
    return problem, {
        "orlib": [*head, *itertools.chain(*zip(demand[:, None], whole, strict=True))],
        "holmberg": [*head, demand, *whole.T],
        "avella": [[customers, sites], demand, capacity, fixed, *cost.T],
    }


@pytest.mark.parametrize("name", ["orlib", "holmberg", "avella"])
@pytest.mark.parametrize("width", [3, 4, 99])
def test_no_size_is_misread_in_silence(load, name, width):
    asked = []
    for sites, customers in itertools.product(range(1, 10), repeat=2):
        problem, parts = instance(sites, customers)
        text = lines(parts[name], width)
        as_published = dataclasses.replace(problem, single_source=name == "holmberg")
        assert load(text, format=name) == as_published
        try:
            assert load(text, single_source=False) == problem, (sites, customers)
        except (InputError, InputWarning) as doubt:
            asked.append((sites, customers, str(doubt)))
    assert all("as the option format" in message for *_, message in asked)
    for sites, customers, _ in asked:
        # Only where Holmberg's lines happen to end with each of OR-Library's records, or if tiny.
        is_chance = name == "holmberg" and (width < 99 or (sites + 1) % customers == 0)
        assert is_chance or sites == 1 or sites == customers == 2
    assert len(asked) < 25


def test_a_file_that_fits_two_formats_is_asked_about(load):
    text = "2 3\n60 5\n60 6\n2. 3. 4.\n2. 6. 36.\n16. 21. 4.\n"
    with pytest.raises(InputError, match="'orlib' and 'holmberg' alike: give the right one as"):
        load(text)
    assert solve(load(text, format="holmberg")).objective == pytest.approx(23)


def test_line_breaks_that_say_nothing_give_orlib_with_a_warning(load):
    problem, parts = instance(3, 5)
    text = lines(parts["orlib"][:4], 2) + lines([np.concatenate(parts["orlib"][4:])], 7)
    with pytest.warns(InputWarning, match="read as 'orlib', but its line breaks do not tell"):
        assert load(text) == problem


def test_orlib_with_a_line_for_each_customer(load):
    problem, parts = instance(3, 7)
    records = np.concatenate(parts["orlib"][4:]).reshape(7, 4)
    assert load(lines([*parts["orlib"][:4], *records], 9)) == problem


@pytest.mark.parametrize("name", ["orlib", "holmberg"])
def test_of_two_that_fit_the_feasible_one_is_read_with_a_warning(load, name):
    problem, parts = instance(3, 12)
    text = lines([*parts[name][:4], np.concatenate(parts[name][4:])], 4)
    with pytest.warns(InputWarning, match=f"read as '{name}'"):
        assert load(text, single_source=False) == problem


def test_stray_text_after_holmbergs_data(load):
    assert load(HOLMBERG + "end of file 12\n") == load(HOLMBERG + "\x1a") == load(HOLMBERG)
    with pytest.warns(InputWarning, match="line 7: these numbers .* are passed over"):
        assert load(HOLMBERG + "7 8\n") == load(HOLMBERG)
    for surplus in (HOLMBERG + "1 2 3 4\n", HOLMBERG.replace("2.\n", "2. 5.\n")):
        with pytest.raises(InputError, match="more than the stated sizes call for"):
            load(surplus)
    with pytest.raises(InputError, match="cut short in the costs"):
        load(HOLMBERG[:-4])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*NUL bytes end the text")
@pytest.mark.data("single_source")
def test_the_published_single_source_optima(data, load):
    with (data / "single_source" / "known.csv").open() as file:
        known = [row for row in csv.DictReader(file) if row["file"].startswith(("holm", "yang"))]
    assert known
    for row in known:
        text = gzip.decompress((data / "single_source" / row["file"]).read_bytes())
        problem, value = load(text), float(row["value"])
        result = solve(problem, time_limit=0.5 if "yang" in row["file"] else 60)
        assert result.bound <= value * (1 + 1e-9), row
        assert result.objective >= value * (1 - 1e-9), row
        assert "yang" in row["file"] or result.objective <= value * (1 + 1e-4), row


def test_stale_text_after_padding_is_ignored_with_a_warning(load):
    text = b"2 3\n9 5\n9 6\n2\n2 16\n3\n6 21\n4\n36 4\n"
    with pytest.warns(InputWarning, match="line 10: NUL bytes end the text"):
        assert load(text + b"\0\0\0 17 4\n") == load(text)


def test_another_code_page_can_be_named(tmp_path):
    path = tmp_path / "plan.toml"
    (tmp_path / "places.csv").write_text("name,x,y\nŁódź,0,0\nKraków,3,4\n", "cp1250")
    keys = 'problem = "obnoxious-median"\nclients = "places.csv"\nsites = "places.csv"\np = 1\n'
    path.write_text(keys + 'forced_open = ["Łódź"]\n', "cp1250")
    assert solve(read(path, encoding="cp1250")).solution.names == ("Łódź",)
