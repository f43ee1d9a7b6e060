import pytest

from sunplane.readers import ReadOptions, read_file


@pytest.fixture(scope="session")
def read():
    """Reads text or bytes that hold one table. Keywords are the reading keys."""

    def read_one(content, **keys):
        data = content.encode() if isinstance(content, str) else content
        (reading,) = read_file("in.dat", data, ReadOptions(**keys))
        return reading

    return read_one
