"""The `aplbook` command."""

import importlib
import os
import signal
import sys
import threading
from typing import Any

import click

# Imported on demand: building a book and reading a network need different heavy libraries.
_MODULES = {
    "build": "book",
    "run": "book",
    "export": "book",
    "pdf": "book",
    "reproduce": "reproduce",
    "describe": "networks",
    "tune": "networks",
    "simulate": "networks",
}


def _leave(number: int, frame: object) -> None:
    """Turn a signal into an exit, which stops kernels and removes drafts on its way out."""
    signal.signal(number, signal.SIG_IGN)  # a second one must not stop the tidying
    sys.exit(128 + number)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        return getattr(importlib.import_module(f"aplbook.cli.{_MODULES[cmd_name]}"), cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        os.environ.pop("MPLBACKEND", None)  # plots go to files, and a stale name stops matplotlib
        if threading.current_thread() is threading.main_thread():  # no other may set a handler
            before = signal.signal(signal.SIGTERM, _leave)
            ctx.call_on_close(lambda: signal.signal(signal.SIGTERM, before))
        try:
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
