"""Steering published networks. They are other people's data, kept outside the project."""

import json
from pathlib import Path

import pytest

import lib

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "networks"
if not FOLDER.is_dir():
    pytest.skip("the published networks in ../shared are absent", allow_module_level=True)

EXPECTED = json.loads((FOLDER / "expected.json").read_text())


@pytest.mark.filterwarnings("ignore::network_files.NetworkFileWarning")
@pytest.mark.parametrize("name", sorted(set(EXPECTED) - {"facebook_combined.txt.gz"}))  # slow
def test_steering_adds_five_per_cent_or_says_why_not(name):
    graph = lib.read_network(FOLDER / name, largest_component=True)
    known = EXPECTED[name]["largest_component"]
    result = lib.tune(graph, 1.05 * known["apl"], method="steered", rng=1)
    assert all(lib.measures.invariants(graph, result.graph).values())
    if known["edges_in_no_triangle"] == known["of_which_bridges"]:
        assert f"{known['edges_in_no_triangle']} of its {known['edges']:,} edges" in result.reason
    else:
        assert lib.average_path_length(result.graph) == pytest.approx(1.05 * known["apl"], abs=1e-3)
