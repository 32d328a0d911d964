"""Scenarios, and the CSV tables that they name."""

import pytest

from locroute import InputError, read

SCENARIO = 'problem = "obnoxious-median"\np = 1\nclients = "towns.csv"\nsites = "sites.csv"\n'
TOWNS = "name,lat,lon,population\nKöln,50.9,7,1024621\n007,48.25,-11.5,900\n"
SITES = "name,lat,lon\nA,50,7\nB,51,8\n"


@pytest.fixture
def load(tmp_path):
    def load(towns=TOWNS, sites=SITES, scenario=SCENARIO, **options):
        for name, text in {"towns.csv": towns, "sites.csv": sites, "s.toml": scenario}.items():
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return read(tmp_path / "s.toml", **options)

    return load


def test_latitude_and_longitude_give_kilometres(load):
    problem = load()
    assert problem.distance[0, 0] == pytest.approx(0.9 * 111.195, rel=1e-5)
    assert (problem.weight.tolist(), problem.clients.names) == ([1024621, 900], ("Köln", "007"))
    assert (problem.p, load(p=2).p) == (1, 2)


def test_x_and_y_give_straight_lines(load):
    problem = load("name,x,y\nT,0,0.125", "name,y,x\nA,4.125,3")
    assert (problem.distance.tolist(), problem.weight.tolist()) == ([[5]], [1])


@pytest.mark.parametrize(
    "towns",
    [
        TOWNS.encode("utf-8-sig"),
        TOWNS.encode("utf-16"),
        TOWNS.encode("cp1252"),
        TOWNS.replace("\n", "\r"),
        TOWNS.replace(",", "\t"),
        TOWNS.replace(",", " , "),
        TOWNS.replace("1024621", '"1,024,621"'),
        "Towns, 2020\n\n" + TOWNS.replace("\n", "\n,,,\n"),
        "sep=;\nname;lat;lon;population\nKöln;50,9;7;1.024.621\n007;48,25;-11,5;900\n",
        'id,Pop, Town ,LNG,Latitude (°),note\n1,1024621,Köln,7,50.9,"a\nb"\n2,900,007,-11.5,48.25',
    ],
)
def test_a_table_as_people_save_it_reads_the_same(load, towns):
    assert load(towns) == load()


def test_a_place_may_be_called_total(load):
    assert load(TOWNS + "Total,49,8,70").clients.names[-1] == "Total"


def test_a_stray_byte_does_not_garble_the_names(load):
    with pytest.raises(InputError, match="line 3: a stray byte in UTF-8 text"):
        load(TOWNS.encode().replace(b"007", b"0\xe97"))


def test_an_ambiguous_number_needs_the_decimal_mark(load):
    towns, sites = "name;x;y\nT;1,250;0", "name;x;y\nA;0;0"
    with pytest.raises(InputError, match=r"line 2, column 'x': '1,250' may be 1250 or 1\.25; add"):
        load(towns, sites)
    assert load(towns, sites, SCENARIO + 'decimal = ","').distance == 1.25
    assert load(towns, sites, SCENARIO + 'decimal = "."').distance == 1250


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("50.9", "140", "towns.csv, line 2, column 'lat': 140 is above 90"),
        ("900", "", "line 3, column 'population': the cell is empty"),
        ("900", "-9", "line 3, column 'population': -9 is below 0"),
        ("900", "nan", "'nan' is not a number"),
        ("900", '"9,5"', "'9,5' has another decimal mark"),
        ("007", "Köln", "line 3, column 'name': 'Köln' is also on line 2"),
        ("007", "Ulm, Donau", "line 3: the row has 5 cells and the header 4"),
        ("Köln", '"Köln', "line 2: a double quote is opened and not closed"),
        ("lon", "east", "line 1: the header needs the columns lat and lon, or x and y"),
        ("population", "LAT", "the header needs only one column lat"),
        ("name", "what", "the header needs a column name"),
        ("900\n", "900\nTotal:,0,0,1025521", "line 4, column 'name': this row holds totals"),
        (TOWNS, "name,x,y\n", "needs a header and at least one row"),
        (TOWNS, "name,x,y\nT,1,1", "for both sets of places"),
    ],
)
def test_faults_in_a_table_are_located(load, old, new, message):
    with pytest.raises(InputError, match=message) as refusal:
        load(TOWNS.replace(old, new))
    assert sum(file in str(refusal.value) for file in ("s.toml", "towns.csv")) == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("clients", "cleints", "s.toml: unknown key 'cleints': did you mean 'clients'"),
        ("p = 1", "", "the key 'p' is missing"),
        ("p = 1", "p = 3", "s.toml: p must be from 1 to 2, got 3"),
        ("p = 1", "p = ", "s.toml: .*line 2"),
        ("obnoxious-median", "median", "problem must be one of"),
        ('"sites.csv"', "3", "sites must name a CSV or xlsx file"),
        ('"sites.csv"', "{}", "s.toml: sites: the table needs a header"),
        ('"towns.csv"', '{table = "towns.csv", weight = -1}', "s.toml: clients.weight must be"),
        ('"towns.csv"', '{table = "towns.csv", name = 1}', "s.toml: clients.name must be a header"),
        ("sites.csv", "", "s.toml: sites must name a CSV or xlsx file, and is empty"),
        ("sites.csv", "gone.csv", "gone.csv: cannot read it: No such file"),
    ],
)
def test_faults_in_a_scenario_are_named(load, old, new, message):
    with pytest.raises(InputError, match=message):
        load(scenario=SCENARIO.replace(old, new))
