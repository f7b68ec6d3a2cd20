"""Read networks from files as people save them, and write them back."""

from network_files.network_file import NetworkFile
from network_files.problems import NetworkFileError, NetworkFileWarning
from network_files.reading import read_network
from network_files.writing import write_network

__all__ = ["NetworkFile", "NetworkFileError", "NetworkFileWarning", "read_network", "write_network"]
