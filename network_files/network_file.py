"""`NetworkFile`: save a rewired network with the data that its file held."""

import io
import os
import re
import warnings
from itertools import count
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder, tostring

import networkx as nx

from network_files import problems
from network_files.export_data import ExportData
from network_files.parsed_network import Options, ParsedNetwork, Values
from network_files.reading import read_into
from network_files.registry import ending
from network_files.writers import DECLARATION
from network_files.writing import WRITERS, check_writable, save_text
from network_files.xml_graph import safe_parser


class NetworkFile:
    """A network together with all else that its file holds, so that a rewired twin can keep it.

    Parameters
    ----------
    path : str or path
        The file.
    **options
        The keywords of `lib.read_network`.

    Attributes
    ----------
    graph : networkx.Graph
        The network, with the nodes and edges that `lib.read_network` gives.
    notices : list of str
        What `lib.read_network` would warn of.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        largest_component: bool = False,
        allow_disconnected: bool = False,
        **options: Any,
    ) -> None:
        self._parsed = ParsedNetwork(Options(**options), keep=True)
        self.graph = read_into(self._parsed, Path(path), largest_component, allow_disconnected)
        self.notices = self._parsed.notices

    def save(self, graph: nx.Graph, path: str | os.PathLike[str]) -> list[str]:
        """Write `graph` with this file's ids, attributes, drawing and defaults.

        Parameters
        ----------
        graph : networkx.Graph
            Nodes of this file, joined in any way. Only its nodes and edges are used: an edge that
            the file has keeps the file's attributes, and a new edge has none.
        path : str or path
            As for `lib.write_network`.

        Returns
        -------
        list of str
            What was left out, since the format cannot hold it or its edge is gone.
        """
        file, parsed = Path(path), self._parsed
        check_writable(graph, file)
        if strangers := [str(node) for node in graph if node not in self.graph]:
            raise ValueError(
                f"graph has the node {problems.shown(strangers[0])}, and the file has not"
            )
        export, stayed = self._export_data(graph, ending(file.name))
        if parsed.document and ending(file.name) == f".{parsed.format}":
            ids = {name: id for id, name in parsed.names.items() if name in graph}
            pairs = [(ids[u], ids[v]) for u, v, _ in export.edges]
            text = _edited(
                parsed.document,
                {id: name for name, id in ids.items()},
                pairs[:stayed],
                pairs[stayed:],
            )
            if _opens_in_networkx(text, parsed.format):
                save_text(text, file)
                return export.left_out + sorted(parsed.unread & {"comments"})
        save_text(WRITERS[ending(file.name)](export), file)
        return export.left_out + sorted(parsed.unread)

    def _export_data(self, graph: nx.Graph, kind: str) -> tuple[ExportData, int]:
        """Gather the data for `graph`, and count the edges that stayed, which come first."""
        parsed = self._parsed
        export = ExportData({}, [], parsed.format, about=dict(parsed.about))
        for id, name in (
            parsed.names if parsed.nodes_declared else {n: n for n in self.graph}
        ).items():
            if name in graph:
                values = export.nodes[name] = dict(parsed.nodes.get(id, {}))
                if parsed.format == "graphml" and {"x", "y"} <= values.keys():
                    parsed.add_look(id, values)  # as Gephi writes
                export.looks |= {name: parsed.looks[id]} if parsed.looks.get(id) else {}
                export.ids |= {name: id} if id != name else {}
                if label := str(values.pop("label", "")):
                    export.labels[name] = label
                if parsed.label_key != "label" and id != name:
                    values[parsed.label_key] = name
                if "pajek_style" in values and parsed.format == "pajek" and kind != ".net":
                    style = re.sub(r"^(?:[-+\d.eE]+(?:\s+|$))*", "", values.pop("pajek_style"))
                    values |= {"pajek_style": style} if style else {}
        if parsed.format == "pajek" and kind in (".graphml", ".gexf"):
            export.ids = {}  # Pajek only counts its nodes, so its numbers identify nothing

        seen, gone = set(), 0
        for source, target, _ in parsed.edges:
            u, v = parsed.names.get(source, source), parsed.names.get(target, target)
            values = parsed.edge_values.get((source, target), {})
            if graph.has_edge(u, v) and frozenset((u, v)) not in seen:
                seen.add(frozenset((u, v)))
                export.edges.append((u, v, dict(values)))
            else:
                gone += bool(values)
        if gone:
            edges = problems.count(gone, "edge")
            export.left_out.append(f"the attributes of {edges} that tuning or reading removed")

        for owner, defaults in parsed.defaults.items():
            items = export.owned(owner)[:-1]
            for key, default in defaults.items():
                # A default is declared where the format allows it and some node or edge differs.
                declared = kind == ".graphml" or (
                    kind == ".gexf" and key not in ("weight", "label")
                )
                if declared:
                    export.defaults[owner][key] = default
                if not declared or not any(key in values for values in items):
                    for values in items:
                        values.setdefault(key, default)
        stayed = len(export.edges)
        export.edges += [(u, v, {}) for u, v in graph.edges if frozenset((u, v)) not in seen]
        return export, stayed


def _edited(
    document: str, nodes: dict[str, str], stayed: list[tuple[str, str]], new: list[tuple[str, str]]
) -> str:
    """Change the edges of a GraphML or GEXF document, and leave all else as it is."""
    builder, parser = TreeBuilder(), safe_parser()  # this parser leaves prefixes as they are
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(document, True)
    root, wanted = builder.close(), set(stayed)
    gexf = _tag(root) == "gexf"
    taken = {element.get("id") for element in root.iter() if _tag(element) == "edge"}
    home, model = next((p, e) for p in root.iter() for e in p if _tag(e) == "edge")
    home = home if gexf else next(child for child in root if _tag(child) == "graph")

    def kept(element: Element) -> list[Element]:
        tag, given = _tag(element), element.attrib
        element[:] = [each for child in element for each in kept(child)]
        if tag == "node" and given["id"] not in nodes:  # the members of a group outlive it
            inner = (
                each for child in element if _tag(child) in ("graph", "nodes") for each in child
            )
            return [each for each in inner if _tag(each) in ("node", "edge")]
        if tag == "edge":
            if (given["source"], given["target"]) not in wanted:
                return []
            wanted.remove((given["source"], given["target"]))
        elif tag == "graph":
            given["defaultedgetype" if gexf else "edgedefault"] = "undirected"
        for key in list(given) if tag in ("graph", "nodes", "edges", "node", "edge") else ():
            if key in ("count", "directed", "type") or key.startswith("parse."):
                del given[key]
        return [element]

    kept(root)
    named = {key.get("attr.name", "").lower() for key in root if key.get("for") == "node"}
    if not gexf and not named & {"label", "name"} and list(nodes) != list(nodes.values()):
        # Of other programs, only networkx finds a label in yEd's drawing.
        prefix, key = root.tag.removesuffix("graphml"), {"id": "node_label", "for": "node"}
        root.insert(0, Element(f"{prefix}key", key | {"attr.name": "label", "attr.type": "string"}))
        for node in list(root.iter(f"{prefix}node")):
            node.insert(0, Element(f"{prefix}data", key="node_label"))
            node[0].text = nodes[node.attrib["id"]]
    fresh = (str(i) for i in count(len(taken)) if str(i) not in taken)
    for source, target in new:
        values: Values = {"id": next(fresh)} if gexf else {}  # GEXF demands one
        home.append(Element(model.tag, values | {"source": source, "target": target}))
        home[-1].tail = model.tail
    return DECLARATION + tostring(root, encoding="unicode") + "\n"


def _tag(element: Element) -> str:
    return element.tag.rpartition(":")[2]


def _opens_in_networkx(text: str, format: str) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            (nx.read_gexf if format == "gexf" else nx.read_graphml)(io.BytesIO(text.encode()))
    except Exception:  # of any type, on a document that breaks its rules
        return False
    return True
