"""A slice of the readers' fuzzing, and headers that claim absurd sizes."""

import pytest

from locroute import InputError, read
from tests.trust import reader_fuzz


def test_the_samples_are_whole(tmp_path):
    for _, entry in reader_fuzz.samples(tmp_path):
        assert read(entry, facilities=1 if entry.name == "tsplib" else None)


def test_damaged_files_are_read_or_refused():
    assert not list(reader_fuzz.faults(range(1000)))


@pytest.mark.parametrize("name", [name for name in reader_fuzz.TEXTS if name[-9:] != "node.tntp"])
def test_an_absurd_size_is_refused(name, tmp_path):
    huge = "9" * (400 if name == "schneider" else 15)
    (tmp_path / name).write_text(reader_fuzz.TEXTS[name].replace("2", huge, 1))
    with pytest.raises(InputError, match=name):
        read(tmp_path / name)
