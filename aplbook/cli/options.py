"""The arguments that `describe`, `tune` and `simulate` share, and the checks on them."""

import math
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

import click
import networkx as nx

from lib import Schedule
from network_files.parsed_network import Options, ParsedNetwork
from network_files.reading import read_into
from network_files.registry import FORMATS

Target = float | Literal["min", "max"]

PLOT_ENDINGS = (".png", ".svg", ".pdf")
FILE = click.Path(dir_okay=False, readable=False, path_type=Path)
SEED = click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Fixes every draw."
)
PLOT = click.option("--plot", type=FILE, help="Save a plot here (.png, .svg or .pdf).")
JSON = click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
FORCE = click.option("--force", is_flag=True, help="Allow an output to replace the input file.")
READING = (
    click.argument("file", type=click.Path(readable=False, path_type=Path)),
    click.option("--largest-component", is_flag=True, help="Keep only the largest component."),
    click.option("--format", type=click.Choice(FORMATS), help="What FILE holds."),
    click.option("--encoding", metavar="NAME", help="FILE's encoding, such as cp1251."),
    click.option("--delimiter", metavar="CHAR", help="Between cells: a character, tab or space."),
    click.option("--header/--no-header", default=None, help="Is the first row a header?"),
    click.option("--columns", nargs=2, metavar="A B", help="The ends' columns: names, or from 1."),
    click.option("--comments/--no-comments", default=None, help="Skip lines that begin # or %?"),
    click.option("--two-mode/--one-mode", default=None, help="Are the ends two kinds of node?"),
    click.option("--zero-edges/--no-zero-edges", default=None, help="Is a row of 0 an edge?"),
    click.option("--part", metavar="NAME", help="The file in a zip, the sheet or the matrix."),
)


def reads_a_network(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the argument FILE and the options of `read_network`."""
    for option in reversed(READING):
        command = option(command)
    return command


def reading_keywords(arguments: list[str]) -> dict[str, Any]:
    """Turn options such as `--columns 2 3` into keywords of `read_network`."""
    command = click.command()(reads_a_network(lambda: None))
    try:
        given = command.make_context("", ["file", *arguments]).params
    except click.UsageError as error:
        raise ValueError(f"options for reading: {error.format_message()}") from None
    return {key: value for key, value in given.items() if key not in ("file", "largest_component")}


def read_with_notices(
    file: str | Path, largest_component: bool = False, allow_disconnected: bool = False, **rest: Any
) -> tuple[nx.Graph, list[str]]:
    """Read a network, and return what `read_network` would warn of as a list of phrases."""
    parsed = ParsedNetwork(Options(**rest))
    return read_into(parsed, Path(file), largest_component, allow_disconnected), parsed.notices


def resolve_target(text: str, apl: float) -> Target:
    """Turn `6.5`, `+10%`, `-10%`, `min` or `max` into a target for a network whose APL is `apl`."""
    word = text.strip().lower().replace("\N{MINUS SIGN}", "-")
    if word in ("min", "max"):
        return "min" if word == "min" else "max"
    relative = word.endswith("%")
    try:
        value = float(word.removesuffix("%"))
    except ValueError:
        value = math.nan
    # Without its sign, 10% could be a rise or a share; with one, +2 could be a rise or an APL.
    if not math.isfinite(value) or relative != word.startswith(("+", "-")):
        raise ValueError(
            f"target is {text!r}; give an APL such as 6.5, a change such as +10% or -10%, "
            "min or max"
        )
    target = apl * (1 + value / 100) if relative else value
    if target < 1:
        raise ValueError(f"target is {text!r}, an APL below 1; for the lowest, give min")
    return target


def idle_settings(settings: dict[str, Any], target: Target) -> list[str]:
    """Say which of the options given to `tune` will have no effect, or hardly any."""
    notes, steered = [], settings["method"] == "steered"
    if steered and settings["temperature"] is not None:
        notes.append("--temperature has no effect with --method steered; it is for local and exact")
    if steered and settings["draw"] is not None:
        notes.append("--draw has no effect on --method steered, unless it stalls and has to anneal")
    if isinstance(target, str) and settings["tolerance"] is not None:
        notes.append(f"--tolerance has no effect with --target {target}")
    return notes


def with_defaults(settings: dict[str, Any], graph: nx.Graph) -> dict[str, Any]:
    """Return the settings that `tune` will use. The temperature of steering is None."""
    # The tolerance is 0.001, or half the step in which a small network's APL moves if that is more.
    tolerance = max(1e-3, 1 / (len(graph) * (len(graph) - 1)))
    usual = {"draw": "nodes", "temperature": Schedule().temperature, "tolerance": tolerance}
    filled = settings | {name: value for name, value in usual.items() if settings[name] is None}
    if settings["method"] == "steered":
        filled["temperature"] = None
    return filled


def check_outputs(file: Path, out: Path | None, plot: Path | None, force: bool) -> None:
    """Refuse, before any work, a path that cannot be written or that would destroy something."""
    if plot and plot.suffix.lower() not in PLOT_ENDINGS:
        raise ValueError(f"{plot}: end the plot's name in {', '.join(PLOT_ENDINGS)}")
    if out and plot and _same_file(out, plot):
        raise ValueError(f"{out}: --out and --plot name the same file")
    for path in filter(None, (out, plot)):
        if _same_file(file, path) and not force:
            raise ValueError(f"{path} is the input; choose another name, or pass --force")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise ValueError(f"{path} is read-only or no ordinary file; choose another name")
        folder = Path(os.path.realpath(path)).parent
        try:
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            raise ValueError(f"{path}: cannot write in {folder} ({error.strerror})") from None


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)
