"""JSON: the node-link form of networkx and D3, and Cytoscape's."""

import json
from typing import Any

from network_files.parsed_network import ParsedNetwork, Values
from network_files.problems import NetworkFileError, at, check_counts, check_depth, shown

PLAIN = (str, int, float)
KNOWN = ("nodes", "links", "edges", "elements", "graph", "data", "directed", "multigraph")


def parse_json(text: str, parsed: ParsedNetwork) -> None:
    """Read the nodes and edges of a JSON document."""
    document = _load(text)
    nodes, edges = _find_lists(document, parsed)
    check_counts(len(nodes), len(edges))
    for place, node in enumerate(nodes):
        key = next((key for key in ("id", "key", "name") if key in node), "")
        name = _text(node[key]) if key else str(place)
        kept = {k: v for k, v in node.items() if k != key and (parsed.keep or isinstance(v, PLAIN))}
        parsed.add_node(name, 0, {k: v for k, v in kept.items() if v is not None})
        parsed.add_look(name, node)
    numbered = all(name.lstrip("n").isdecimal() for name in parsed.nodes)
    if (numbered or parsed.format == "cytoscape") and not any("label" in node for node in nodes):
        parsed.label_key = "name"
    parsed.nodes_declared = bool(nodes)
    for (u, v), edge in zip(_take_ends(edges, nodes, list(parsed.nodes)), edges, strict=True):
        values = {key: value for key, value in edge.items() if value is not None}
        parsed.add_edge(_text(u), _text(v), 0, values, weighted="weight" in edge or "value" in edge)
    if isinstance(document, dict) and document.get("directed") is True:
        parsed.arcs = len(edges)


def _take_ends(edges: list[Values], nodes: list[Values], ids: list[str]) -> list[list[Any]]:
    """Remove the two ends from each edge, and return them as the ids of nodes."""
    ends: list[list[Any]] = []
    for edge in edges:
        keys = ("source", "target") if "source" in edge else ("from", "to")
        if any(edge.get(key) is None for key in keys):
            raise NetworkFileError(f"the edge {shown(json.dumps(edge))} lacks a source or a target")
        pair = [edge.pop(key) for key in keys]  # each is an id, or the whole node
        ends.append([n.get("id", n.get("name")) if isinstance(n, dict) else n for n in pair])
    # Early D3 gives the ends as places in the list of nodes.
    if all(type(end) is int and 0 <= end < len(ids) for pair in ends for end in pair):
        with_ids = any("id" in node or "key" in node for node in nodes)
        if not with_ids or not any(name.isdecimal() for name in ids):
            return [[ids[u], ids[v]] for u, v in ends]
    return ends


def _load(text: str) -> Any:
    """Parse the document, within the limits of size and depth."""
    # Brackets and commas tell roughly how many edges there are, before any memory is taken.
    check_counts(edges=(text.count("{") + text.count("[") + text.count(",") // 3) // 4)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise at(error.lineno, f"not well-formed JSON: {error.msg}") from None
    except ValueError:
        raise NetworkFileError("a number in the JSON has too many digits") from None
    except RecursionError:
        check_depth(len(text))
    level, depth = [document], 0
    while level := [each for each in level if isinstance(each, dict | list)]:
        check_depth(depth := depth + 1)
        level = [v for each in level for v in (each.values() if isinstance(each, dict) else each)]
    return document


def _find_lists(document: Any, parsed: ParsedNetwork) -> tuple[list[Values], list[Values]]:
    """Return the nodes and the edges, each as a flat dict."""
    top = document if isinstance(document, dict) else {"elements": document}
    for key in ("graph", "data"):
        if isinstance(top.get(key), dict):
            parsed.about |= top[key]
    lists = top.get("elements", top)
    if "elements" in top:
        parsed.format = "cytoscape"
    if isinstance(lists, list) and all(isinstance(each, dict) for each in lists):
        flat = list(map(_flat, lists))
        lists = {"nodes": [each for each in flat if not {"source", "target"} <= each.keys()]}
        lists["edges"] = [each for each in flat if {"source", "target"} <= each.keys()]
    if isinstance(lists, dict):
        nodes, edges = lists.get("nodes", []), lists.get("links") or lists.get("edges")
        if isinstance(nodes, list) and isinstance(edges, list):
            parsed.unread.update(f"the entry {shown(key)}" for key in top if key not in KNOWN)
            nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
            if all(isinstance(edge, dict) for edge in edges):
                return list(map(_flat, nodes)), list(map(_flat, edges))
    raise NetworkFileError(
        "this JSON has neither Cytoscape's 'elements' nor 'nodes' with 'links' or 'edges'; "
        "load it in Python, and save it with networkx.write_graphml"
    )


def _flat(item: Values) -> Values:
    inner = [key for key in ("position", "attributes", "data") if isinstance(item.get(key), dict)]
    outer = {key: value for key, value in item.items() if key not in inner}
    return {name: value for key in inner for name, value in item[key].items()} | outer


def _text(value: Any) -> str:
    if value is None or value == "":
        raise NetworkFileError("a node in the JSON has an empty id")
    return str(tuple(value) if isinstance(value, list) else value)  # networkx's (0, 1)
