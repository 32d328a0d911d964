"""The table and euclidean formats."""

import gzip

import pytest

from locroute import InputError

TABLE = """type=table
n=3
m=2
p=1

clients = {c0, c1,
c2}
facilities = {f0, f1}

table = {
{1.0,2.5,
3.0},
{4.0,5.0,6e0}}
"""

EUCLIDEAN = """type = euclidean
n=1
m=2
p=2
dim=2
clients = {
Old_Town\t{1, -1}}
facilities = {
North {4, 3},
West  {0.0, -1}}
"""


def test_rows_are_sites(load):
    problem = load(TABLE)
    assert problem.distance.tolist() == [[1, 4], [2.5, 5], [3, 6]]
    assert (problem.p, problem.sites.names) == (1, ("f0", "f1"))
    assert load(TABLE, p=2).p == 2


def test_the_shape_can_say_that_rows_are_clients(load):
    assert load("n=1 m=2 p=1\ntable={{1,2}}").distance.tolist() == [[1, 2]]


def test_a_square_table_takes_the_option_rows(load):
    text = "type=table n=2 m=2 p=1 table={{1,2},{3,4}}"
    assert load(text).distance.tolist() == [[1, 3], [2, 4]]
    assert load(text, rows="clients").distance.tolist() == [[1, 2], [3, 4]]


def test_euclidean(load):
    problem = load(EUCLIDEAN)
    assert problem.distance.tolist() == [[5, 1]]
    assert (problem.sites.names, problem.sites.x.tolist()) == (("North", "West"), [4, 0])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_compression_encodings_and_line_ends_change_nothing(load, encoding):
    assert load(gzip.compress(TABLE.replace("\n", "\r\n").encode(encoding))) == load(TABLE)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TABLE.replace("3.0", "x"), {}, "instance, line 12: 'x' is not a distance"),
        (TABLE.replace("5.0", "-5"), {}, "line 13: '-5' is not a distance"),
        (TABLE.replace("5.0,", ""), {}, "line 13: this row has 2 values, and the first has 3"),
        (TABLE.replace("n=3", "n=99999999999"), {}, "2 rows of 3, which does not fit n=9"),
        (TABLE.replace("p=1", "p=one"), {}, "line 4: p must be a whole number"),
        (TABLE.replace("p=1", ""), {}, "the key 'p' is missing"),
        (TABLE.replace("p=1", "q=1"), {}, "line 4: the key 'q' is none of"),
        (TABLE.replace("f0, ", ""), {}, "line 8: facilities lists 1 names, but m=2"),
        (TABLE.replace("3.0},", "3.0}, 7,"), {}, "'7' stands between"),
        (TABLE, {"rows": "clients"}, "does not fit .* with rows='clients'"),
        (TABLE, {"p": 3}, "instance: p must be from 1 to 2, got 3"),
        (TABLE, {"capacity": 3}, "format 'table' has no option 'capacity', only p, rows"),
        (TABLE, {"format": "xml"}, "format must be one of"),
        (EUCLIDEAN.replace("\nm=2", "\nm=3"), {}, "line 8: facilities lists 2 points"),
        (gzip.compress(TABLE.encode())[:-9], {}, "gzip data is damaged or cut short"),
        (b"\x89PNG\0\0", {}, "is not text"),
        (b"PK\x03\x04", {}, "is a workbook or an archive"),
        (b"\xd0\xcf\x11\xe0", {}, r"is an old \.xls"),
        ("\n", {}, "the file is empty"),
        ("name,lat,lon", {}, "not in a known format"),
    ],
)
def test_faults_are_located(load, text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)


def test_the_limit_on_size_counts_the_unpacked_bytes(load, monkeypatch):
    monkeypatch.setattr("locroute._disk.text.MOST_BYTES", 1000)
    with pytest.raises(InputError, match="holds over 1,000 bytes"):
        load(gzip.compress(TABLE.encode() + b" " * 1000))


@pytest.mark.parametrize("text", [TABLE, EUCLIDEAN])
def test_a_file_cut_anywhere_is_refused(load, text):
    for length in range(len(text.rstrip())):
        with pytest.raises(InputError):
            load(text[:length])
