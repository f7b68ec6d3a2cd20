import warnings
from pathlib import Path

import pytest

from network_files import read_network


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read a path, or content saved under a name; return the graph and its notices."""
    folder = tmp_path_factory.mktemp("read")

    def read(content, name="network", **options):
        path = content if isinstance(content, Path) else folder / name
        if not isinstance(content, Path):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            graph = read_network(path, **options)
        return graph, [str(each.message).removeprefix(f"{path}: ") for each in caught]

    return read
