import csv
import json
import warnings
from pathlib import Path
from random import Random

import networkx as nx
import pytest
from click.testing import CliRunner

from aplbook.cli import main
from network_files import NetworkFile, write_network

SAMPLES = Path(__file__).parent / "samples"
ENDINGS = [".graphml", ".gexf", ".gml", ".net", ".csv", ".txt"]


def tune(source, out):
    arguments = ["tune", str(source), "--target", "max", "--max-steps", "200", "--json"]
    result = CliRunner().invoke(main, [*arguments, "--out", str(out)], catch_exceptions=False)
    report = json.loads(result.stdout)
    assert 0 < report["edges_moved"] < report["before"]["edges"]
    return report


def rewired(source):
    return nx.double_edge_swap(source.graph.copy(), 1, seed=1)


def read_csv(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        rows = [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(file)]
    return nx.Graph((row.pop("Source"), row.pop("Target"), row) for row in rows)


NETWORKX = {
    ".graphml": nx.read_graphml,
    ".gexf": nx.read_gexf,
    ".gml": lambda path: nx.read_gml(path, label="id"),
    ".net": lambda path: nx.Graph(nx.read_pajek(path)),
    ".csv": read_csv,
    ".txt": lambda path: nx.read_weighted_edgelist(path, encoding="utf-8"),
}


def in_igraph(path):
    igraph = pytest.importorskip("igraph")
    with warnings.catch_warnings(action="ignore"):
        return igraph.Graph.Read(str(path), "ncol" if path.suffix == ".txt" else None)


@pytest.mark.parametrize(
    "name",
    ["coordinates.net", "defaults.graphml", "gephi-edges.csv", "graphics.gml", "positions.gexf"],
)
def test_the_same_format_keeps_everything(tmp_path, name):
    source, out = SAMPLES / "attributes" / name, tmp_path / name
    assert len(tune(source, out)["left_out"]) == 1  # the attributes of the edges that moved
    before, after = map(NETWORKX[out.suffix], (source, out))
    assert dict(after.nodes.data()) == dict(before.nodes.data())
    assert after.graph == before.graph
    for u, v, values in after.edges.data():
        if before.has_edge(u, v):
            assert values == before.edges[u, v]
        else:
            assert set(values) == ({"id"} if out.suffix == ".gexf" else set())
    if out.suffix in (".graphml", ".gml", ".net"):
        graph = in_igraph(out)
        assert graph.vs["name" if out.suffix == ".net" else "label"] == list(
            NetworkFile(source).graph
        )


def test_across_formats_what_fits_is_kept_and_the_rest_is_named(tmp_path):
    source = NetworkFile(SAMPLES / "attributes" / "positions.gexf")
    lost = {end: " ".join(source.save(source.graph, tmp_path / f"a{end}")) for end in ENDINGS}
    graphml, gml, pajek, table = (
        NETWORKX[e](tmp_path / f"a{e}") for e in (".graphml", ".gml", ".net", ".csv")
    )
    assert not lost[".graphml"] and not lost[".gml"]
    look = {"x": 3.4, "y": -9.1, "z": 0.0, "size": 3.3, "r": 10, "g": 120, "b": 60}
    assert graphml.nodes["202"] == look | {"label": "birch"}
    assert graphml.graph["node_default"] == {"soil": "clay"}
    assert graphml.edges["201", "205"] == {"id": "0", "weight": 1.6, "year": 2004}
    assert (gml.nodes[202]["soil"], gml.nodes[202]["graphics"]["fill"]) == ("clay", "#0A783C")
    assert (pajek.nodes["birch"]["x"], pajek.edges["alder", "fir"]) == (3.4, {"weight": 1.6})
    assert table.edges["alder", "fir"] == {"id": "0", "weight": "1.6", "year": "2004"}
    assert all(word in lost[".net"] for word in ("soil", "colours", "sizes", "ids", "year"))
    assert "positions" in lost[".csv"] and "positions" not in lost[".net"]


@pytest.mark.parametrize("ending", ENDINGS)
def test_every_sample_can_be_saved_in_every_format(read, tmp_path, ending):
    for path in sorted(SAMPLES.glob("*/*")):
        try:
            source = NetworkFile(path)
        except ValueError:
            assert path.parent.name == "misread"
            continue
        twin, out = rewired(source), tmp_path / f"out{ending}"
        left_out = source.save(twin, out)
        back = read(out, allow_disconnected=True)[0]
        assert set(map(frozenset, back.edges)) == set(map(frozenset, twin.edges)), path
        columns = ending == ".txt" and out.read_text().startswith("#")
        if not columns and not any("networkx and igraph" in each for each in left_out):
            assert len(NETWORKX[ending](out).edges) == len(twin.edges), path
            assert ending in (".gexf", ".csv") or in_igraph(out).ecount() == len(twin.edges), path


def test_a_drawing_from_yed_survives(tmp_path):
    source = NetworkFile(SAMPLES / "misread" / "yed-labels.graphml")
    assert source.save(rewired(source), tmp_path / "out.graphml") == []
    assert (tmp_path / "out.graphml").read_text().count("<y:SmartNodeLabelModel") == 5
    assert in_igraph(tmp_path / "out.graphml").vs["label"] == list(source.graph)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("b a 1.10\nb c 2\nc d 3\n", "b a 1.10\nb c 2\nb d\n"),
        ("b a {'w': [1]}\nb c {}\nc d {}\n", "b a {'w': [1]}\nb c {}\nb d {}\n"),
        (
            "from to t kind\nb a 5 x\nb c 6 y\nc d 7 z\n",
            "# source target t kind\nb a 5 x\nb c 6 y\nb d\n",
        ),
    ],
)
def test_an_edge_list_keeps_its_columns(tmp_path, text, expected):
    (tmp_path / "in.txt").write_text(text)
    NetworkFile(tmp_path / "in.txt").save(nx.star_graph("bacd"), tmp_path / "out.txt")
    assert (tmp_path / "out.txt").read_text() == expected
    assert len(NetworkFile(tmp_path / "out.txt").graph.edges) == 3


def test_no_attribute_is_a_formula(tmp_path):
    (tmp_path / "in.csv").write_text("from,to,=name,n\na,b,=1+1,-2.50\n")
    for name, out in (("in.csv", "once.csv"), ("once.csv", "twice.csv")):
        source = NetworkFile(tmp_path / name)
        source.save(source.graph, tmp_path / out)
        assert (tmp_path / out).read_text() == "Source,Target,'=name,n\na,b,'=1+1,-2.50\n"


def test_a_two_mode_network_is_said_to_lose_its_sides(tmp_path):
    report = tune(SAMPLES / "attributes" / "two-mode.net", tmp_path / "out.net")
    within = sum(
        ("plot" in u) == ("plot" in v) for u, v in nx.read_pajek(tmp_path / "out.net").edges()
    )
    assert report["edges_within_a_side"] == within > 0
    assert "two-mode" in report["notices"][-1]


WORDS = ["AT&T", "a<b>", "it's", "R&D;x", "a\\b", "=1+1", "007", "1.0", "NA", "x y", 'a"b', "Zoë"]
VALUES = {
    "whole": [1, -7, 2**40],
    "mixed": [1, 2.5, 3, 1e-7, 1e22],
    "text": WORDS,
    "type": [1, "one", 1.5],
    "flag": [True, False],
}
# What networkx and igraph cannot both be given, as formats.md says.
UNSHARED = {".gml": "ë", ".net": '";', ".txt": ' ";'}


@pytest.mark.parametrize("ending", [".graphml", ".gexf", ".gml", ".net", ".txt"])
@pytest.mark.parametrize("seed", range(10))
def test_networkx_and_igraph_read_what_is_written(tmp_path, ending, seed):
    rng, out = Random(seed), tmp_path / f"out{ending}"

    def usable(items):
        return [x for x in items if set(UNSHARED.get(ending, "")).isdisjoint(str(x))]

    def draw():
        return {key: rng.choice(usable(VALUES[key])) for key in VALUES if rng.random() < 0.7}

    def same(found, given):
        return found == given or found == str(given)  # a column that holds any text is text

    graph = nx.cycle_graph(rng.sample(usable(WORDS), 6))
    for values in (*graph.nodes.values(), *graph.edges.values()):
        values.update(draw())
    write_network(graph, out)
    rich = ending in (".graphml", ".gexf", ".gml")
    theirs = nx.read_gml(out) if ending == ".gml" else NETWORKX[ending](out)
    assert set(map(frozenset, theirs.edges)) == set(map(frozenset, graph.edges))
    for node, values in graph.nodes.data() if rich else ():
        assert all(same(theirs.nodes[node][key], value) for key, value in values.items())
    for u, v, values in graph.edges.data() if rich else ():
        found = (
            theirs.edges[u, v] | {"type": theirs.edges[u, v].get("original_type")}
            if ending == ".gexf"
            else theirs.edges[u, v]
        )
        assert all(same(found[key], value) for key, value in values.items())
    if ending != ".gexf":
        other = in_igraph(out)
        names = other.vs["label" if rich else "name"]
        items = [(vertex, graph.nodes[names[vertex.index]]) for vertex in other.vs]
        items += [(edge, graph.edges[names[edge.source], names[edge.target]]) for edge in other.es]
        assert len(items) == 12
        for item, values in items if rich else ():
            assert all(same(item[key], value) for key, value in values.items())
