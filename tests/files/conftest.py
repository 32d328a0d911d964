import pytest

from locroute import read


@pytest.fixture
def load(tmp_path):
    """Reads text or bytes as a file called "instance"."""

    def load(content, **options):
        path = tmp_path / "instance"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(path, **options)

    return load
