"""The `aplbook` command."""

import importlib
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

# Imported on demand: building a book and reading a network need different heavy libraries.
_MODULES = {
    "build": "book",
    "run": "book",
    "export": "book",
    "pdf": "pdf",
    "reproduce": "reproduce",
    "describe": "networks",
    "tune": "networks",
    "simulate": "networks",
}


@contextmanager
def _tidy_when_ended() -> Iterator[None]:
    """Turn SIGTERM, or a closed terminal, into an exit that stops kernels and removes drafts."""
    endings = [
        number
        for number in signal.Signals
        # Only the main thread may set a handler, and nohup's choice to ignore a signal stands.
        if number.name in ("SIGTERM", "SIGHUP")
        and threading.current_thread() is threading.main_thread()
        and signal.getsignal(number) is signal.SIG_DFL
    ]

    def leave(number: int, frame: object) -> None:
        for ending in endings:
            signal.signal(ending, signal.SIG_IGN)  # a second signal must not stop the tidying
        sys.exit(128 + number)

    for number in endings:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in endings:
            signal.signal(number, signal.SIG_DFL)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        return getattr(importlib.import_module(f"aplbook.cli.{_MODULES[cmd_name]}"), cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        os.environ.pop("MPLBACKEND", None)  # plots go to files, and a stale name stops matplotlib
        try:
            with _tidy_when_ended():
                return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly, as `aplbook describe FILE | head` should
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}") from None
        except ValueError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="apl-book")
def main() -> None:
    """Build the book, or tune the average path length (APL) of your own network."""
