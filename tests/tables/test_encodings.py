"""Text in other code pages, and padding after the last line."""

import pytest

import locroute
from locroute import InputError, InputWarning


def clients(names, encoding):
    return "\n".join(["name,x,y", *(f"{name},1,1" for name in names)]).encode(encoding)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1250") for name in ["Łódź", "Wrocław", "Gdańsk", "Plzeň", "Győr", "Třebíč"]),
        *((name, "cp1250") for name in ["České Budějovice", "Timişoara", "Częstochowa", "Poznań"]),
        *((name, "gbk") for name in ["北京", "上海市", "广州"]),
        ("Москва", "cp1251"),
        ("Αθήνα", "cp1253"),
        ("Eskişehir", "cp1254"),
        ("大阪", "cp932"),
        ("서울", "cp949"),
    ],
)
def test_another_code_page_is_noticed_and_can_be_stated(median, name, encoding):
    data = clients([name], encoding)
    with pytest.raises((InputWarning, InputError), match=r'as in clients={.*"encoding": '):
        median(clients=data)
    assert median(clients={"table": data, "encoding": encoding}).clients.names == (name,)
    assert median(clients=data, encoding=encoding).clients.names == (name,)
    assert median(clients=clients([name], "utf-8")).clients.names == (name,)


def test_western_names_raise_no_doubt(median):
    names = (
        *(
            "Köln",
            "Gießen",
            "Besançon",
            "Sète",
            "Œuilly",
            "Vandœuvre",
            "L\u2019Haÿ",
            "Liège",
            "Èze",
        ),
        *("A Coruña", "Málaga", "São João", "Camões", "Conceição", "Forlì", "Cantù", "Nardò"),
        *("Tromsø", "Bodø", "Køge", "Næstved", "Älmhult", "Hämeenlinna", "Äänekoski", "Þórshöfn"),
        *("Võru", "Hall 500 m³", "Nº 5", "£5 shop", "Café «Zoë»", "Å", "50°N \u2013 east"),
    )
    assert median(clients=clients(names, "cp1252")).clients.names == names


def test_a_stated_encoding_leaves_files_in_utf8_alone(median):
    problem = median(
        clients=clients(["Łódź"], "cp1250"), sites=clients(["Köln"], "utf-8"), encoding="cp1250"
    )
    assert problem.clients.names + problem.sites.names == ("Łódź", "Köln")
    by_chance_utf8 = clients(["太原"], "gbk")
    assert median(clients=by_chance_utf8, encoding="gbk").clients.names == ("太原",)


@pytest.mark.parametrize("encoding", ["klingon", "base64", 1250, ""])
def test_an_unknown_encoding_is_refused(median, encoding):
    with pytest.raises(InputError, match="encoding must be an encoding such as"):
        median(encoding=encoding)


def test_a_wrong_encoding_is_refused_at_its_line(median):
    with pytest.raises(InputError, match="line 2: is not text in ascii"):
        median(clients=clients(["Köln"], "cp1252"), encoding="ascii")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("count", [1, 512])
def test_nul_padding_is_ignored(median, tmp_path, encoding, count):
    padded = clients(["Köln"], encoding) + b"\0" * count
    assert median(clients=padded).clients.names == ("Köln",)
    path = tmp_path / "plan.txt"
    path.write_bytes("2 3\n9 5\n9 6\n2\n2 16\n3\n6 21\n4\n36 4\n".encode(encoding) + b"\0" * count)
    assert locroute.solve(locroute.read(path)).objective == 23


def test_a_nul_within_the_text_is_refused(median):
    with pytest.raises(InputError, match="is not text"):
        median(clients=clients(["A\0\0", "B"], "ascii"))


def test_shift_jis_that_reads_as_punctuation_is_pointed_out(median):
    with pytest.warns(InputWarning, match="looks garbled"):
        median(clients="name,x,y\n東京,0,0\n".encode("shift_jis"))
