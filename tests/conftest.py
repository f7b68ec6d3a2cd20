import os
from pathlib import Path

import pytest

from lib import paths

# Tests move APLBOOK_CACHE to get an empty cache of results. That need not cost them a compile.
os.environ.setdefault("NUMBA_CACHE_DIR", str(paths.cache_dir().absolute()))

pytest.register_assert_rewrite("promises")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def published():
    if not (SHARED / "networks").is_dir():
        pytest.skip("the published networks are not in ../shared/networks")
    return SHARED / "networks"
