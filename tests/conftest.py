import os

import pytest

from lib import paths

# Tests move APLBOOK_CACHE to get an empty cache of results. That need not cost them a compile.
os.environ.setdefault("NUMBA_CACHE_DIR", str(paths.cache_dir().absolute()))

pytest.register_assert_rewrite("promises")
