"""The links from a chapter to the library's source."""

from aplbook.runner.listings import used
from lib.paths import PACKAGE


def test_functions_classes_and_methods_are_found_at_their_lines():
    cells = [
        "import lib\nimport numpy as np\nfrom aplbook.experiments import paper as p\n%time",
        "import lib\nfrom aplbook.experiments import paper as p\nimport numpy as np",
        "from aplbook.experiments.bifurcation import Sweep\nfrom lib.kernels.swap import apply_swap",
        "Sweep(p.N).chain(0); np.mean(lib.measures.lifetimes(x)); p.reported; apply_swap(a, b)",
        "p.REPORTED.items()",
    ]
    places = used(cells)
    assert set(places) == {
        *("Sweep", "Sweep.chain", "lib.measures.lifetimes", "p.reported", "apply_swap")
    }
    for name, (file, line) in places.items():
        lines = (PACKAGE / file).read_text(encoding="utf-8").splitlines()
        assert f" {name.split('.')[-1]}" in " ".join(lines[line - 1 : line + 1])
