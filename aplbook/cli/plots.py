"""The plots of `tune` and `simulate`, imported only when one is asked for."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from aplbook.cli.reports import Report
from aplbook.page import style
from network_files.atomic import replacing


def plot_tuning(report: Report, trace: pd.DataFrame, title: str, path: Path) -> None:
    """Save the course of the APL beside the distances before and after."""
    style.use()
    figure = Figure(figsize=(8, 3.6))
    course, spread = figure.subplots(1, 2)
    tuned = style.COLOUR_OF["steered" if report["method"] == "steered" else "annealed"]
    marker = "." if len(trace) < 50 else ""
    course.plot(trace["step"], trace["apl"], color=tuned, marker=marker, label="APL")
    if not isinstance(report["target"], str):
        course.axhline(report["target"], color=style.COLOUR_OF["untouched"], ls=":", label="target")
    course.set(xlabel="swaps tried", ylabel="average path length")
    course.locator_params(axis="x", integer=True, nbins=5)
    course.legend()
    for when, colour in (("before", style.COLOUR_OF["untouched"]), ("after", tuned)):
        counts = np.array(report[when]["distance_counts"][1:])
        label = f"{when}: {report[when]['apl']:.3f}"
        spread.plot(np.arange(len(counts)) + 1, counts / counts.sum(), ".-", c=colour, label=label)
    spread.set(xlabel="distance", ylabel="share of pairs", ylim=(0, None))
    spread.locator_params(axis="x", integer=True)
    spread.legend()
    _save(figure, title, path)


def plot_densities(densities: np.ndarray, title: str, path: Path) -> None:
    """Save every replica's density against time."""
    style.use()
    figure = Figure()
    axes = figure.subplots()
    colour = style.COLOUR_OF["annealed"]
    runs = axes.plot(densities.T, color=colour, lw=0.7, alpha=0.3 if len(densities) > 1 else 1)
    if len(densities) > 1:
        (mean,) = axes.plot(densities.mean(axis=0), color=colour)
        axes.legend([runs[0], mean], [f"each of {len(densities)} replicas", "their mean"])
    axes.set(xlabel="time step", ylabel="density of active nodes", ylim=(-0.02, 1.02))
    _save(figure, title, path)


def _save(figure: Figure, title: str, path: Path) -> None:
    # A file's name is text, even one such as $x_$ or one with bytes that are no characters.
    figure.suptitle("".join(c if c.isprintable() else "?" for c in title), parse_math=False)
    with replacing(path) as temporary, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(temporary, format=path.suffix[1:].lower())
