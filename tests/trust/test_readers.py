"""A slice of the readers' fuzzing, and headers that claim absurd sizes."""

import re

import pytest

from locroute import InputError, read
from tests.marks import with_seeds
from tests.trust import reader_fuzz
from tests.trust.unraisable import with_unraisable_error


def test_the_undamaged_samples_are_read(tmp_path):
    for _, entry in reader_fuzz.samples(tmp_path):
        for options in reader_fuzz.OPTIONS.get(entry.name, [{}]):
            assert read(entry, **options)


@with_seeds(100, 1000)
def test_damaged_files_are_read_or_refused(seeds):
    assert not list(reader_fuzz.faults(seeds))


def test_an_unraisable_exception_fails_the_script(monkeypatch, capsys):
    monkeypatch.setattr("locroute.read", with_unraisable_error(read))
    assert reader_fuzz.main(1)
    assert "unraisable IndexError" in capsys.readouterr().out


@pytest.mark.parametrize("name", [name for name in reader_fuzz.TEXTS if "_node" not in name])
def test_an_absurd_size_is_refused(name, tmp_path):
    huge = "9" * (400 if name == "schneider" else 15)
    reader_fuzz.samples(tmp_path)
    size = re.compile(r"(?<=Dim )1" if name == "klose" else "2")
    (tmp_path / name).write_text(size.sub(huge, reader_fuzz.TEXTS[name], 1))
    with pytest.raises(InputError, match=name.replace("_net", "_node")):
        read(tmp_path / name)


def test_a_short_file_may_not_ask_for_a_huge_matrix(tmp_path):
    points = "{" + "a{1,1}," * 30_000 + "}"
    text = f"type=euclidean\nn=30000 m=30000 p=1 clients={points} facilities={points}"
    (tmp_path / "huge").write_text(text)
    with pytest.raises(InputError, match="900,000,000 pairs, and the limit is 400,000,000"):
        read(tmp_path / "huge")
