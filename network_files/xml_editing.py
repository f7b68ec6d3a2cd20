"""Change the edges of a GraphML or GEXF document, and leave all else as it is."""

from itertools import count
from xml.etree.ElementTree import Element, TreeBuilder, tostring

from network_files.writers import DECLARATION
from network_files.xml_graph import safe_parser

Edge = tuple[str, str]


def edit_document(document: str, nodes: dict[str, str], stayed: list[Edge], new: list[Edge]) -> str:
    """Return the document with only these `nodes` (id: name) and edges (two ids)."""
    builder, parser = TreeBuilder(), safe_parser()  # this parser leaves prefixes as they are
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(document, True)
    root = builder.close()
    gexf = _tag(root) == "gexf"
    taken = {element.get("id") for element in root.iter() if _tag(element) == "edge"}
    # New edges are spelt like the first old one. They go beside it in GEXF, or in the top graph.
    home, model = next((p, e) for p in root.iter() for e in p if _tag(e) == "edge")
    home = home if gexf else next(child for child in root if _tag(child) == "graph")

    _prune(root, nodes, set(stayed), gexf)
    named = {key.get("attr.name", "").lower() for key in root if key.get("for") == "node"}
    if not gexf and not named & {"label", "name"} and list(nodes) != list(nodes.values()):
        _add_labels(root, nodes)
    fresh = (str(i) for i in count(len(taken)) if str(i) not in taken)
    for source, target in new:
        values = {"id": next(fresh)} if gexf else {}  # GEXF demands one
        home.append(Element(model.tag, values, source=source, target=target))
        home[-1].tail = model.tail
    return DECLARATION + tostring(root, encoding="unicode") + "\n"


def _prune(element: Element, nodes: dict[str, str], wanted: set[Edge], gexf: bool) -> list[Element]:
    """Return what takes an element's place: itself, nothing, or the members of a removed group."""
    tag, given = _tag(element), element.attrib
    element[:] = [each for child in element for each in _prune(child, nodes, wanted, gexf)]
    if tag == "node" and given["id"] not in nodes:
        inner = (each for child in element if _tag(child) in ("graph", "nodes") for each in child)
        return [each for each in inner if _tag(each) in ("node", "edge")]
    if tag == "edge":
        if (given["source"], given["target"]) not in wanted:
            return []
        wanted.remove((given["source"], given["target"]))  # so that a repeat of it is dropped
    elif tag == "graph":
        given["defaultedgetype" if gexf else "edgedefault"] = "undirected"
    if tag in ("graph", "nodes", "edges", "node", "edge"):
        for key in list(given):  # counts and directions no longer hold
            if key in ("count", "directed", "type") or key.startswith("parse."):
                del given[key]
    return [element]


def _add_labels(root: Element, nodes: dict[str, str]) -> None:
    """Copy the labels out of yEd's drawing, where of other programs only networkx finds them."""
    prefix, key = root.tag.removesuffix("graphml"), {"id": "node_label", "for": "node"}
    root.insert(0, Element(f"{prefix}key", key | {"attr.name": "label", "attr.type": "string"}))
    for node in list(root.iter(f"{prefix}node")):
        node.insert(0, Element(f"{prefix}data", key="node_label"))
        node[0].text = nodes[node.attrib["id"]]


def _tag(element: Element) -> str:
    return element.tag.rpartition(":")[2]
