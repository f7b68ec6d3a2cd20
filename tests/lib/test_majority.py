import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from graphs import connected_graphs, quick
from hypothesis import given
from scipy import stats

import lib
from lib.kernels.noise import binary_digits, draw_noise


def chance_of_active(graph, states, epsilon):
    """The rule, straight from its definition; the last axis of `states` runs over nodes."""
    around = nx.to_numpy_array(graph) + np.eye(len(graph))
    sigma = states @ around
    return np.where(sigma > around.sum(axis=0) / 2, 1 - epsilon, epsilon * (sigma > 0))


def test_states_follow_the_exact_markov_chain():
    graph = nx.Graph([(3, 1), (1, 2), (2, 0), (0, 1), (2, 4)])
    every_state = np.array(list(itertools.product([0, 1], repeat=5)))
    on = chance_of_active(graph, every_state, 0.3)[:, None]
    matrix = np.where(every_state[None], on, 1 - on).prod(axis=2)
    start = 0b10110
    states = lib.simulate_states(
        graph, epsilon=0.3, initial_states=every_state[start], steps=4, replicas=30_000, rng=1
    )
    for step in (1, 4):
        seen = np.bincount(states[:, step] @ 2 ** np.arange(5)[::-1], minlength=32)
        expected = 30_000 * np.linalg.matrix_power(matrix, step)[start]
        assert stats.chisquare(seen, expected).pvalue > 1e-3


def test_random_updates_follow_the_exact_markov_chain():
    graph = nx.Graph([(3, 1), (1, 2), (2, 0), (0, 1), (2, 4)])
    every_state, bits = np.array(list(itertools.product([0, 1], repeat=5))), 2 ** np.arange(5)[::-1]
    on, one_update = chance_of_active(graph, every_state, 0.3), np.zeros((32, 32))
    for state, node in itertools.product(range(32), range(5)):
        one_update[state, state | bits[node]] += on[state, node] / 5
        one_update[state, state & ~bits[node]] += (1 - on[state, node]) / 5
    start, options = 0b10110, {"epsilon": 0.3, "steps": 3, "replicas": 10_000, "rng": 1}
    states = lib.simulate_states(
        graph, initial_states=every_state[start], update="random", **options
    )
    for step in (1, 3):
        seen = np.bincount(states[:, step] @ bits, minlength=32)
        expected = 10_000 * np.linalg.matrix_power(one_update, 5 * step)[start]
        assert stats.chisquare(seen, expected).pvalue > 1e-3


def test_random_updates_count_every_neighbour_of_a_hub():
    # Without noise, two cliques keep their own majorities only if no neighbour is overlooked.
    graph = nx.barbell_graph(20, 0)
    graph.add_edges_from((a, b) for a in range(20, 24) for b in range(12))
    graph.add_edges_from((a, b) for a in range(12) for b in range(24, 30))
    start = np.arange(40) < 20
    assert (chance_of_active(graph, start, 0) == start).all()
    states = lib.simulate_states(graph, epsilon=0, initial_states=start, steps=9, update="random")
    assert (states == start).all()


def check_without_noise(graph):
    start = np.random.default_rng(1).random((70, len(graph))) < 0.5
    states = lib.simulate_states(graph, epsilon=0, initial_states=start, steps=2, replicas=70)
    assert (states[:, 0] == start).all()
    assert (states[:, 1:] == chance_of_active(graph, states[:, :-1], 0)).all()


@quick
@given(connected_graphs())
def test_without_noise_the_majority_decides(graph):
    check_without_noise(graph)


@pytest.mark.parametrize("degree", [13, 14, 15, 16, 17, 30, 31, 32, 63, 64, 2047, 2048])
def test_hubs_count_to_the_last_neighbour(degree):
    half = (degree + 1) // 2
    start = np.arange(degree + 1) < np.array([[half], [half + 1], [degree + 1], [0]])
    states = lib.simulate_states(
        nx.star_graph(degree), epsilon=0, initial_states=start, steps=1, replicas=4
    )
    assert states[:, 1, 0].tolist() == [False, True, True, False]


def test_isolated_nodes_and_mixed_hubs():
    graph = nx.barabasi_albert_graph(300, 8, seed=1)
    graph.add_nodes_from(["alone", "apart"])
    check_without_noise(graph)


@pytest.mark.parametrize("epsilon", [0.1, 0.25, 1 / 3, 2**-12 + 2**-13, 5e-324, 0.0])
def test_every_digit_of_epsilon_is_used(epsilon):
    digits = binary_digits(epsilon)
    value = sum(Fraction(1, 2**place) for place, digit in enumerate(digits, 1) if digit)
    assert value == Fraction(epsilon)
    noise = np.empty(200_000, np.uint64)
    draw_noise(digits, noise, noise.copy(), np.array([1], np.uint64))
    flips = int(np.bitwise_count(noise).sum())
    assert abs(flips - 64 * len(noise) * epsilon) <= 4 * np.sqrt(64 * len(noise) * epsilon)


def test_noise_is_independent_between_replicas_and_steps():
    # Every node of a large complete graph keeps its majority, so it is off just when noise strikes.
    off = ~lib.simulate_states(nx.complete_graph(100), steps=100, replicas=130, rng=1)[:, 1:]
    for series in (off.reshape(130, -1), off.transpose(1, 0, 2).reshape(100, -1)):
        correlations = np.corrcoef(series)[np.triu_indices(len(series), 1)]
        assert np.abs(correlations).max() < 5 / np.sqrt(series.shape[1])


@pytest.mark.parametrize("update", ["synchronous", "random"])
def test_densities_are_the_means_of_the_states(update):
    graph = lib.watts_strogatz(700, 6, 0.3, rng=1)
    options = {"initial_density": np.linspace(0, 1, 71), "replicas": 71, "steps": 30, "rng": 3}
    options["update"] = update
    densities = lib.simulate(graph, **options)
    assert densities.shape == (71, 31)
    assert densities[:, 0] == pytest.approx(options["initial_density"])
    assert (
        lib.simulate_states(graph, every=10, **options).mean(axis=2) == densities[:, ::10]
    ).all()
    assert lib.simulate(graph, steps=0).tolist() == [[0.9]]


def test_all_off_is_absorbing_and_gives_the_lifetime():
    densities = lib.simulate(nx.cycle_graph(6), epsilon=0.2, steps=3000, replicas=100, rng=1)
    lifetimes = lib.measures.lifetimes(densities)
    assert ((densities > 0) == (np.arange(3001) < lifetimes[:, None])).all()
    assert lifetimes.max() < 3000
    assert lib.measures.lifetimes(np.array([[1, 0.5], [0, 0]])).tolist() == [np.inf, 0]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("epsilon", value) for value in (0.5, -0.1, np.nan, "0.1")),
        *(("initial_density", value) for value in (1.1, np.nan, [0.1, 0.2], "half")),
        *(("initial_states", value) for value in ([1, 0], [0, 1, 2], [0, 1, np.nan])),
        ("steps", -1),
        ("update", "sequential"),
        ("replicas", 0),
        ("rng", -1),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        lib.simulate(nx.path_graph(3), **{name: value})
