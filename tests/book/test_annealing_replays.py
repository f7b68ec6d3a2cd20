"""The stored rows behind chapters 3 and 4 are what a plain call of `lib.tune` gives."""

import pytest

import lib
from aplbook.experiments import annealing
from aplbook.experiments.networks import TUNING, starting_network, stream
from aplbook.store import load


def tuned(degree, p, goal, **options):
    start = starting_network(1000, degree, p, 0, 1)
    return lib.tune(start, goal, rng=stream(1, p, 0, TUNING), **options)


def test_figure_4_begins_as_stored():
    traces = annealing.up_and_down()
    assert "stored results" in traces.attrs["note"]
    stored = traces.query("goal == 'max' and step <= 1000").set_index("step").apl
    ours = tuned(8, 0.01, "max", method="exact", max_steps=1000).trace.set_index("step").apl
    assert len(stored) > 5
    assert ours[stored.index].tolist() == pytest.approx(stored.tolist(), abs=1e-5)


def test_a_steered_attempt_of_figure_5_ends_as_stored():
    attempts = annealing.reach(probabilities=[0.9])
    assert "stored results" in attempts.attrs["note"]
    assert attempts.goal.value_counts().to_dict() == {"max": 6, "between": 4, "min": 2}
    stored = attempts.query("method == 'steered' and goal == 'min'").apl.item()
    assert tuned(6, 0.9, "min", method="steered").apl == stored


def test_a_long_annealing_begins_as_stored():
    traces = load(annealing.long_runs())["long_traces"]
    stored = traces.query("p == 0.9 and realisation == 0 and step == 10_000").apl.item()
    ours = tuned(6, 0.9, "max", method="exact", max_steps=10_000).trace.apl.iloc[-1]
    assert round(ours, 5) == stored
