"""A seed keeps giving the same networks under a stricter swap, and the same critical noise.

The stored results rest on these. The releases' own tests hold the seeds of everything older.
"""

import hashlib

import pytest

import lib


def digest(method, keep):
    graph, cool = lib.watts_strogatz(400, 6, 0.5, rng=1), lib.Schedule(temperature=0.001)
    result = lib.tune(graph, 4.2, method=method, keep=keep, schedule=cool, max_steps=500, rng=1)
    edges = sorted(sorted(edge) for edge in result.graph.edges)
    return hashlib.sha256(repr((edges, result.steps)).encode()).hexdigest()[:12]


@pytest.mark.parametrize(
    ("method", "keep", "expected"),
    [
        ("exact", "joint_degrees", "78984aa1aec2"),
        ("exact", "neighbour_degrees", "25c29cb47bb7"),
        ("local", "joint_degrees", "cd4900674d4a"),
        ("local", "neighbour_degrees", "8075d47a5b79"),
        ("steered", "joint_degrees", "9f0107681c5d"),
        ("steered", "neighbour_degrees", "66fbc5690192"),
    ],
)
def test_a_stricter_swap_gives_the_recorded_network(method, keep, expected):
    assert digest(method, keep) == expected


def test_the_critical_noise_is_the_recorded_one():
    graph = lib.watts_strogatz(400, 6, 0.5, rng=1)
    assert lib.critical_noise(graph, steps=200, rng=1) == 0.15234375
