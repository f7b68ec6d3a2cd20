"""The table of formats, and how a file finds its row. To add a format, add a row."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Any, NamedTuple

from network_files import adjacency_lists
from network_files.archives import unpack
from network_files.binary_matrices import parse_matlab, parse_numpy
from network_files.cells import SPACE, split_table
from network_files.dot import parse_dot
from network_files.gml import parse_gml
from network_files.json_graph import parse_json
from network_files.matrix_market import parse_matrix_market
from network_files.pajek import parse_pajek
from network_files.parsed_network import ParsedNetwork
from network_files.problems import Doubt, NetworkFileError, listed, shown
from network_files.tables import parse_table
from network_files.text import read_text
from network_files.xml_graph import parse_markup


class Format(NamedTuple):
    """A format is known by how a file opens, or failing that by the ending of its name."""

    name: str
    read: Callable[[Any, ParsedNetwork], None] | str  # its parser, or else how to convert it
    opening: str | bytes = ""  # a pattern; bytes for a format that is not text
    endings: tuple[str, ...] = ()


TOP = r"(?:\s*+[#%].*+)*+\s*+"  # comments
C_TOP = r"(?:\s*+(?:#.*+|//.*+|/\*(?s:.*?)\*/))*+\s*+"
GML = TOP + r'(?:\w++\s++(?:"[^"]*+"|[\d.]++)\s++){0,5}graph\s*+\[\s*+(?:\w++\s|#)'
PAJEK = TOP + r"(?:\*(?:vertices|network)\b|(?:.*+\n){1,30}?\s*+\*vertices +\d)"
DOT = C_TOP + r'(?:strict\s++)?(?:di)?graph\s*+(?:[\w.]++|"[^"]*+")?\s*+\{(?![\'}])'
COLONS = r'(?:(?:[^\s:,"]++ ?:(?:[ \t].*+)?|\d++:[\d,]*+)(?:\n\s*+|\Z)){2,}+\Z'  # a: b c
NEIGHBOURS = TOP + rf"(?:{COLONS}|(?:\S++ 0\n)*+\S++ \d++\n\S++ \{{)"  # or on several lines
IGRAPH = "in Python, igraph.Graph.Read_{}('FILE').write_graphml('network.graphml') converts it"
EXPORT = "open it in {} and export it as GraphML or CSV"

# Plain edge lists often go by .net, .mtx and .graph, so those endings prove nothing.
KNOWN = (
    Format("numpy", parse_numpy, rb"\x93NUMPY|PK\x03\x04.{26}(?!mimetype)"),
    Format("MATLAB 7.3 or HDF5", "save it with save(..., '-v7')", rb"MATLAB 7\.3|\x89HDF"),
    Format("matlab", parse_matlab, rb".{124}(?:\0\x01IM|\x01\0MI)"),
    Format("an OpenDocument sheet", "save it as .xlsx or CSV", rb"PK\x03\x04.{26}mimetype"),
    Format("an old Excel workbook", "save it as .xlsx or CSV", rb"\xd0\xcf\x11\xe0"),
    Format("a tar archive", "unpack it", rb".{257}ustar[\0 ]"),
    Format("bzip2, xz, 7z or rar", "unpack it", rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a"),
    Format("a pickle", "if you trust it, load it and use lib.write_network", rb"\x80[\2-\5]"),
    Format("R data", "in R, use igraph's write_graph(g, f, 'graphml')", rb"RD[XA]\d\n|X\n\0\0"),
    Format("Parquet", "in Python, pandas.read_parquet(...).to_csv(...) converts it", rb"PAR1\x15"),
    Format("mtx", parse_matrix_market, r"\s*%+ ?MatrixMarket"),
    Format("graphml", parse_markup, r"\s*<(?:\?xml|!--|!DOCTYPE|html|graph|gexf)", (".graphml",)),
    Format("gexf", parse_markup, "", (".gexf",)),
    Format("pajek", parse_pajek, PAJEK),
    Format("gml", parse_gml, GML, (".gml",)),
    Format("dot", parse_dot, DOT, (".gv",)),
    Format("json", parse_json, r'\s*+(?:\{\s*+"[^"]*+"\s*+:|\[\s*+[\[{])', (".json", ".cyjs")),
    Format("adjlist", adjacency_lists.parse_adjacency, NEIGHBOURS, (".adjlist",)),
    Format("sif", adjacency_lists.parse_sif, "", (".sif",)),
    Format("lgl", adjacency_lists.parse_lgl, "", (".lgl",)),
    Format("tgf", adjacency_lists.parse_tgf, "", (".tgf",)),
    Format("metis", adjacency_lists.parse_metis, "", (".metis",)),
    Format("UCINET DL", IGRAPH.format("DL"), r"\s*+dl[\s,]++(?:n[rcm]?[\s=]++\d|format\b)"),
    Format(
        "DIMACS", "keep only the two nodes of each e or a line", r"(?:c\b.*+\n)*+p \w++ \d++ \d"
    ),
    Format("GDF", EXPORT.format("Gephi"), r"\s*nodedef>"),
    Format("Netdraw VNA or NWB", EXPORT.format("Gephi or Sci2"), TOP + r"\*(?:node data|nodes)\b"),
    Format("Tulip TLP", EXPORT.format("Gephi"), r"\s*\(tlp\s"),
    Format("LEDA", "in Python, networkx.read_leda reads it", TOP + r"LEDA\.GRAPH"),
    Format("graph6", "in Python, networkx.read_graph6 reads it", ">>graph6<<", (".g6",)),
)
BY_NAME = {row.name: row for row in KNOWN if callable(row.read) and isinstance(row.opening, str)}
FORMATS = ("edges", "matrix", *BY_NAME)


def ending(name: str) -> str:
    """Return the ending of a file's name that tells its format."""
    return PurePath(name.lower().removesuffix(".gz")).suffix


def parse(data: bytes, name: str, parsed: ParsedNetwork) -> None:
    """Fill `parsed` from the content of a file called `name`."""
    data, name = unpack(data, name, parsed)
    for row in KNOWN:
        if isinstance(row.opening, bytes) and re.match(row.opening, data, re.DOTALL):
            _read(row, data, parsed)
            break
    else:
        text = read_text(data, parsed.options.encoding, parsed.notices)
        try:
            _parse_text(text, ending(name), parsed)
        except Doubt as doubt:
            lines = re.findall(r"(?m)^[^#%\n].*", text[:100_000].replace("\t", " "))[:3]
            raise NetworkFileError(f"{doubt}. The first lines are {listed(lines)}") from None
    if parsed.options.part is not None:
        raise NetworkFileError(f"it has no part called {shown(parsed.options.part)}; omit --part")


def _parse_text(text: str, ending: str, parsed: ParsedNetwork) -> None:
    """Take the format from the options, the opening, the ending or the rows, in that order."""
    options = parsed.options
    row = BY_NAME.get(options.format or "")
    if options.format is None and text.strip():
        opened = (r for r in KNOWN if isinstance(r.opening, str) and r.opening)
        row = next((r for r in opened if re.match(str(r.opening), text, re.IGNORECASE)), None)
        if not options.columns:
            row = row or next((r for r in KNOWN if ending in r.endings), None)
    if row is None:
        table = split_table(text, options.delimiter, options.comments)
        if table.rows and not (options.format or options.columns or options.header):
            row = BY_NAME.get(adjacency_lists.recognise_list(table, text) or "")
    if row:
        return _read(row, text, parsed)
    spreadsheet = table.delimiter != SPACE and ending in (".csv", ".tsv")
    parsed.format = "csv" if spreadsheet else "edges"
    if table.comments:
        parsed.unread.add("comments")
    parse_table(table, parsed)


def _read(row: Format, content: str | bytes, parsed: ParsedNetwork) -> None:
    if isinstance(row.read, str):
        other = "; or pass --format edges if it is an edge list" if isinstance(content, str) else ""
        raise NetworkFileError(f"this looks like {row.name}, which is not read; {row.read}{other}")
    parsed.format = row.name
    row.read(content, parsed)
