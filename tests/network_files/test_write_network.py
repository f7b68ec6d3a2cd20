import csv

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from network_files import write_network

ENDINGS = [".graphml", ".gexf", ".gml", ".net", ".csv", ".tsv", ".txt", ".csv.gz"]
AWKWARD = [
    *("=1+1", "'=1+1", "+1", "-1", "@x", " =x", "$x_$", "<b>", "&amp;", "&#34;", "a&b", "NA"),
    *("nan", "1.0", "007", "7", "0", "1", "a b", " a", "a,b", "a;b", "a\tb", "a\nb", '"', "'", " "),
    *("#a", "%a", "#", "\\", "Zoë", "北京", "source", "target", "Source", "from", "to", "{}", "[]"),
    *("*Vertices", "sep=;", "graph [", "\n", "{'a':", "a|b", "\x85", "\u2028"),
]


def edges(graph):
    return {frozenset(map(str, edge)) for edge in graph.edges}


@pytest.mark.parametrize("ending", ENDINGS)
def test_awkward_labels_survive(read, tmp_path, ending):
    original = nx.cycle_graph(AWKWARD)
    write_network(original, tmp_path / f"net{ending}")
    assert edges(read(tmp_path / f"net{ending}")[0]) == edges(original)


TEXT = st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn", "Cf"]), min_size=1, max_size=4)
LABELS = st.sampled_from(AWKWARD) | TEXT


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(
    links=st.one_of(
        st.lists(st.lists(labels, min_size=2, max_size=2, unique=True), min_size=1, max_size=6)
        for labels in (LABELS, st.integers(0, 5))
    ),
    ending=st.sampled_from(ENDINGS),
)
def test_any_network_survives(read, tmp_path_factory, links, ending):
    path = tmp_path_factory.getbasetemp() / f"any{ending}"
    write_network(nx.Graph(links), path)
    assert edges(read(path, allow_disconnected=True)[0]) == edges(nx.Graph(links))


@pytest.mark.parametrize(("ending", "delimiter"), [(".csv", ","), (".tsv", "\t")])
def test_no_cell_is_a_formula(tmp_path, ending, delimiter):
    write_network(nx.path_graph(["=1+1", "+A1", "-A1", "@x", " =x"]), tmp_path / f"net{ending}")
    with open(tmp_path / f"net{ending}", newline="") as file:
        cells = {cell for row in csv.reader(file, delimiter=delimiter) for cell in row}
    assert cells == {"Source", "Target", "'=1+1", "'+A1", "'-A1", "'@x", "' =x"}


@pytest.mark.parametrize(
    ("ending", "reader"),
    [(".graphml", nx.read_graphml), (".gexf", nx.read_gexf), (".gml", nx.read_gml)],
)
def test_attributes_and_lone_nodes_survive(read, tmp_path, ending, reader):
    original = nx.Graph([("<b>", "a&b")])
    original.add_node("alone", x=1.5, rank=3, name="<i>", label="other", unfit=[1])
    write_network(original, tmp_path / f"net{ending}")
    ours, _ = read(tmp_path / f"net{ending}", allow_disconnected=True)
    assert ours.nodes["alone"] == {"x": 1.5, "rank": 3, "name": "<i>", "original_label": "other"}
    assert list(reader(tmp_path / f"net{ending}")) == list(ours) == list(original)


@pytest.mark.parametrize(
    ("graph", "name", "message"),
    [
        (nx.path_graph(2), "net.mtx", "end it in .graphml"),
        (nx.path_graph(2), "absent/net.csv", "cannot be written"),
        (nx.DiGraph([(0, 1)]), "net.csv", "undirected"),
        (nx.Graph([(1, "1")]), "net.gml", "both be written as '1'"),
        (nx.Graph([("a", "\0")]), "net.graphml", "not text"),
        (nx.Graph({0: [1], 2: []}), "net.csv", "would lose 1 node"),
    ],
)
def test_what_cannot_be_written_leaves_no_file(tmp_path, graph, name, message):
    with pytest.raises(ValueError, match=message):
        write_network(graph, tmp_path / name)
    assert not list(tmp_path.iterdir())
