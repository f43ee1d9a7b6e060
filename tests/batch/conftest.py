import pytest

import sunplane
from network import COUNT, contents, network


@pytest.fixture(scope="session")
def expected(tmp_path_factory):
    """The files of an undisturbed run in one process."""
    folder = tmp_path_factory.mktemp("undisturbed")
    assert sunplane.run(network(folder, COUNT)).ok
    return contents(folder / "out")
