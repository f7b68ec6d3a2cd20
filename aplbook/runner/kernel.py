"""The kernel that runs a chapter: IPython's, without any of the reader's own settings."""

import contextlib
import importlib
import os
import tempfile
from pathlib import Path
from typing import Any

from ipykernel.kernelapp import IPKernelApp


class PlainKernel(IPKernelApp):
    """A kernel that reads no configuration and runs no startup files."""

    def load_config_file(self, *arguments: Any, **options: Any) -> None:
        """Skip every ipython_config.py: the profile's, the environment's and the system's."""

    def init_path(self) -> None:
        """Leave the reader's folder off sys.path, where a `lib` of theirs would hide ours."""

    def init_code(self) -> None:
        """In place of the startup files, import matplotlib with its own defaults."""
        os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
        # It reads only the first matplotlibrc that it finds, and looks in the current folder first.
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            Path("matplotlibrc").touch()
            importlib.import_module("matplotlib")


if __name__ == "__main__":
    PlainKernel.launch_instance()
