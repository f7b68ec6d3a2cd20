"""Read networks from files as people save them, and write them back."""

from lib.formats.keeping import NetworkFile
from lib.formats.problems import NetworkFileError, NetworkFileWarning
from lib.formats.reading import read_network
from lib.formats.writing import write_network

__all__ = ["NetworkFile", "NetworkFileError", "NetworkFileWarning", "read_network", "write_network"]
