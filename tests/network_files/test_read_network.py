import gzip
import io
import json
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lib
from network_files import NetworkFileError, problems


def edges(graph):
    return {frozenset(map(str, edge)) for edge in graph.edges}


def pairs(text):
    return {frozenset(pair.split("-")) for pair in text.split("/")}


ABC, NUMBERS = "a-b/b-c", "1-2/2-3"
GRAPHML = '<graphml><graph><node id="a"/><node id="b"/>\n{}</graph></graphml>'

# name: (content, edges, the start of each notice)
READABLE = {
    "excel": ("\ufeffSource,Target\r\na,b\r\nb,c\r\n", ABC),
    "excel sep": ("sep=|\nFROM|TO\na|b\nb|c", ABC),
    "excel title": ("My net;;\n;;\nsource;target;w\na;b;1,5\n;;\nb;c;2\n", ABC, "1 line skipped"),
    "decimal commas": ("a;b;1,5\nb;c;2,5\n", ABC, "weights ignored on 2"),
    "commas in labels": ("from;to\nLee, A;b\nb;c\n", "Lee, A-b/b-c"),
    "title with from and to": ("Flights from A to B\n1 2\n2 3\n", NUMBERS, "1 line skipped"),
    "title of two words": ("My network\n1 2\n2 3\n", NUMBERS, "line 1, 'My network', was read"),
    "padding": ('a , b\n b,"c" \n', ABC),
    "quoted padding": ('" a",b\nb,"say ""c"""\n', ' a-b/b-say "c"'),
    "tabs and spaces": ("1\t2\n2 3\n3\t4\n", NUMBERS + "/3-4"),
    "tabs, spaced labels": ("New York\tb\nb\tc\n", "New York-b/b-c"),
    "note on two lines": ('source,target,note\na,b,"x\ny"\nb,c,\n', ABC),
    "reversed columns": ("weight,target,source\n3,b,a\n4,c,b\n", ABC, "weights ignored on 2"),
    "gephi": (
        "Source,Target,Type,Id,Label,Weight\na,b,Directed,0,,1.0\nb,c,Undirected,1,,2.0\n",
        ABC,
        "direction dropped from 1 edge",
        "weights ignored on 2",
    ),
    "gephi matrix": (";a;b;c\na;0;1.0;0\nb;1.0;0;1.0\nc;0;1.0;0\n", ABC),
    "R write.csv": ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n', ABC),
    "R write.table": ('"from" "to"\n"1" 7 8\n"2" 8 9\n', "7-8/8-9"),
    "R without row names": ('"V1","V2"\n"a","b"\n"b","c"\n', ABC, "line 1, 'V1 V2', was read"),
    "R table of a matrix": ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n', ABC),
    "R unnamed matrix": ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', NUMBERS),
    "pandas index": (",0,1\n0,a,b\n1,b,c\n", ABC),
    "pandas no names": ("0,1\na,b\nb,c\n", ABC, "line 1, '0 1', was read as a header"),
    "networkx": ("1 2 {'weight': 2, 'c': 'a;b'}\n2 3 {}\n", NUMBERS, "weights ignored on 1"),
    "networkx grid": ("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "(0, 0)-(1, 0)/(0, 0)-(0, 1)"),
    "empty first column": (",1,2\n,2,3\n,3,4\n,4,5\n", NUMBERS + "/3-4/4-5"),
    "snap": ("# Directed graph\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", NUMBERS, "direction"),
    "konect": ("% asym\n% 2 3 3\n1 2 1 99\n2 3 5 98\n", NUMBERS, "direction", "weights"),
    "konect bipartite": ("% bip\n1 1\n2 1\n", "left 1-right 1/left 2-right 1", "the file is"),
    "comments": ("1 2 # first\n#3 4\n2 3\n", NUMBERS),
    "hash in label": ("# languages\nC# Java\nJava F#\n", "C#-Java/Java-F#"),
    "hashtags": ("source,target\n#a,#b\n#b,c\n", "#a-#b/#b-c"),
    "leading zeros": ("007 7\n7 8\n", "007-7/7-8"),
    "missing-like": ("a,NA\nNA,nan\nnan,1.0\n", "a-NA/NA-nan/nan-1.0", "NA, nan read as a label"),
    "similar labels": ("Bob,a\na,bob\n", "Bob-a/a-bob", "1 pair of similar labels"),
    "square weights": ("0 1 1\n1 2 1\n0 2 5\n", "0-1/1-2/0-2", "weights ignored on 3"),
    "some weights": ("1 2\n2 3 0\n", NUMBERS, "1 edge of weight zero", "weights ignored on 1"),
    "repeats, loops": ("a b\nb a\nb b\nb c\nc c\n", ABC, "1 repeated edge merged", "2 self-loops"),
    "bare matrix": ("0 1 0\n1 0 1\n0 1 0\n", "0-1/1-2"),
    "blank zeros": (",1,\n1,,1\n,1,\n", "0-1/1-2"),
    "matrix, names above": ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", ABC),
    "matrix, names beside": ("a 0 1 0\nb 1 0 1\nc 0 1 0\n", ABC),
    "matrix, other order": ("x,c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", ABC),
    "directed matrix": (",a,b,c\na,0,2,0\nb,0,0,1\nc,0,0,0\n", ABC, "direction", "weights"),
    "gml repeat": (
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ]\n"
        "edge [ source 2 target 1 ] edge [ source 2 target 3 ] ]",
        NUMBERS,
        "1 repeated edge merged",
    ),
    "gml labels": (
        'graph [ node [ id 1 label "&#233;" ] node [ id 2 label 007 ] edge [ source 1 target 2 ] ]',
        "é-007",
    ),
    "gml same labels": (
        'graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] edge [ source 1 target 2 ] ]',
        "1-2",
        "nodes are named by their ids",
    ),
    "graphml arc": (GRAPHML.format('<edge source="a" target="b" directed="true"/>'), "a-b", "dir"),
    "igraph graphml": (
        '<graphml><key id="v" for="node" attr.name="name"/><graph><node id="n0"><data key="v">a'
        '</data></node><node id="n1"><data key="v">b</data></node><edge source="n0" target="n1"/>'
        "</graph></graphml>",
        "a-b",
    ),
    "pajek bare": ("*Vertices 3\n*Edges\n1 2\n2 3\n", NUMBERS),
    "pajek two sections": (
        '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs :1 "x"\n1 2\n*Arcs :2 "y"\n2 3\n',
        ABC,
        "direction dropped from 2",
    ),
    "pajek lists": ("*vertices 3\n*Edgeslist\n2 1 3\n*Partition p\n*Vertices 3\n1\n1\n2", NUMBERS),
    "pajek matrix": ("*Vertices 3\n*Matrix\n0 1 0\n0 0 1\n0 0 0\n", NUMBERS, "direction"),
    "mtx stored zero": (
        "%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 1\n3 2 1\n3 1 0\n",
        NUMBERS,
        "1 stored zero",
    ),
}


@pytest.mark.parametrize("name", READABLE)
def test_files_as_people_save_them(read, name):
    content, expected, *starts = READABLE[name]
    graph, notices = read(content)
    assert edges(graph) == pairs(expected)
    assert len(notices) == len(starts), notices
    assert all(map(str.startswith, notices, starts)), notices


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_line_ends_and_gzip(read, encoding, line_end, pack):
    graph, notices = read(pack(line_end.join(["From\tTo", "Zoë\tb", "b\t€"]).encode(encoding)))
    assert edges(graph) == pairs("Zoë-b/b-€")
    assert ["--encoding" in notice for notice in notices] == [True] * (encoding == "cp1252")


def test_a_stray_byte_spoils_no_other_label(read):
    graph, _ = read("Zoë,b\nb,Müller\n".encode() + "Zoë,c\n".encode("cp1252"))
    assert edges(graph) == pairs("Zoë-b/b-Müller/Zoë-c")


def scipy_writer(dense, symmetry):
    def write(graph, file):
        matrix = nx.to_scipy_sparse_array(graph)
        scipy.io.mmwrite(file, matrix.toarray() if dense else matrix, symmetry=symmetry)

    return write


@pytest.mark.parametrize(
    "write",
    [
        nx.write_edgelist,
        nx.write_weighted_edgelist,
        nx.write_gml,
        nx.write_graphml,
        nx.write_gexf,
        nx.write_pajek,
        lambda graph, file: nx.to_pandas_edgelist(graph).to_csv(file),
        lambda graph, file: nx.to_pandas_adjacency(graph).to_csv(file),
        lambda graph, file: nx.to_pandas_adjacency(graph).to_csv(file, index=False, sep="\t"),
        lambda graph, file: pd.DataFrame(list(graph.edges)).to_csv(file),
        *(scipy_writer(d, s) for d in (True, False) for s in ("general", "symmetric")),
    ],
)
def test_what_other_libraries_write(read, write):
    original = nx.convert_node_labels_to_integers(nx.karate_club_graph(), first_label=1)
    file = io.BytesIO()
    write(original, file)
    graph, notices = read(file.getvalue())
    assert edges(graph) == edges(original)
    assert all(notice == "weights ignored on 78 edges" for notice in notices), notices


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(
    links=st.lists(st.tuples(*[st.integers(0, 4)] * 2, st.integers(1, 4)), min_size=2, max_size=8),
    form=st.sampled_from(["edges", "weighted", "indexed", "bare", "above", "beside", "both"]),
    delimiter=st.sampled_from(",;\t"),
    words=st.booleans(),
)
def test_a_small_table_is_read_right_or_refused(read, links, form, delimiter, words):
    """Small tables of small numbers are where a matrix and an edge list look most alike."""
    original = nx.Graph()
    original.add_weighted_edges_from(link for link in links if link[0] != link[1])
    assume(len(original) > 2 and nx.is_connected(original))
    original = nx.convert_node_labels_to_integers(original)
    if words and form != "bare":
        original = nx.relabel_nodes(original, dict(enumerate("abcde")))
    if form in ("edges", "weighted", "indexed"):
        frame = nx.to_pandas_edgelist(original).iloc[:, : 3 if form == "weighted" else 2]
    else:
        frame = nx.to_pandas_adjacency(original, dtype=int)
    header, index = form in ("indexed", "above", "both"), form in ("indexed", "beside", "both")
    try:
        graph, _ = read(frame.to_csv(sep=delimiter, header=header, index=index))
    except NetworkFileError as error:
        assert "--" in str(error)
    else:
        assert edges(graph) == edges(original)


def test_a_matrix_from_numpy(read):
    file = io.BytesIO()
    np.savetxt(file, nx.to_numpy_array(nx.karate_club_graph()))
    assert edges(read(file.getvalue())[0]) == edges(nx.karate_club_graph())


@pytest.mark.parametrize(
    ("content", "flag", "option", "expected"),
    [
        ("a,1;b\nb;c,2\nc,2;d\n", "--delimiter", {"delimiter": ";"}, "a,1-b/b-c,2/c,2-d"),
        ("who,whom\na,b\nb,c\n", "--header", {"header": True}, ABC),
        ("from to\nto a\n", "--no-header", {"header": False}, "from-to/to-a"),
        ("4 3\n1 2\n2 3\n3 4\n", "--header", {"header": True}, NUMBERS + "/3-4"),
        ("a #b\n#b c\n", "--no-comments", {"comments": False}, "a-#b/#b-c"),
        ("a b\n#a c\nb c\n", "--comments", {"comments": True}, ABC),
        ("0,a,b\n1,b,c\n", "--columns", {"columns": (2, 3)}, ABC),
        ("a pp b\nb pp c\n", "--columns", {"columns": ("1", "3")}, ABC),
        ("w,p,q\n1,a,b\n2,b,c\n", "--columns", {"columns": ("P", "q")}, ABC),
        ("0 1 5\n2 0 1\n1 2 0\n", "--format edges", {"format": "edges"}, "0-1/2-0/1-2"),
        ("0 3 0\n1 0 4\n0 4 0\n", "--format matrix", {"format": "matrix"}, "0-1/1-2"),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(read, content, flag, option, expected):
    with pytest.raises(NetworkFileError, match=flag):
        read(content)
    assert edges(read(content, **option)[0]) == pairs(expected)


def test_another_code_page(read):
    assert set(read("Аня,b\n".encode("cp1251"), encoding="cp1251")[0]) == {"Аня", "b"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no edges"),
        ("source,target\n", "no edges"),
        ("a a\n", "no edges"),
        ("1 2\n2 3\n4\n", "line 3: an edge needs two nodes"),
        ("a,b\n\nb,\n", "line 3: an edge needs two nodes"),
        ("a b\nNew York a\nb c\n", "line 2: 3 cells"),
        ("source,target\nLee, A,b\n", "line 2: 3 cells"),
        ('a,b\n"b,c\n', "line 2: a quoted cell"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "line 1: the matrix has 3 rows of 4"),
        (",a,b,c\na,0,1,0\nb,1,0\nc,0,1,0\n", "line 3: this row of the matrix has 3 cells"),
        (",a,b,c\na,0,1,0\nb,1,0,x\nc,0,1,0\n", "line 3: expected a number"),
        (",a,b,c\nx,0,1,0\ny,1,0,1\nz,0,1,0\n", "rows and columns differ"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 3: the edge names '2'"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: the node id '1' is declared twice"),
        ("graph [\nnode [ id 1", r"line 2: the \[ that opens"),
        ("graph [ " + "a [ " * 100, "nested deeper"),
        ("\n" + GRAPHML.format("<edge"), "line 3: not well-formed"),
        (GRAPHML.format('<edge source="a"/>'), "line 2: the edge has no target"),
        (GRAPHML.format("<a>" * 100), "nested deeper"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "line 1: XML entities"),
        ("<!DOCTYPE html><html></html>", "not GraphML or GEXF"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: a node's number is '3'"),
        ("*Vertices 99999999999\n", "line 1: the number of nodes"),
        ("%%MatrixMarket matrix coordinate\n9000000 9000000 1\n", "line 2: the number of nodes"),
        ("%%MatrixMarket matrix coordinate\n3 3 2\n1 2\n", "line 2: 2 entries are declared"),
        ('{"nodes": []}', "JSON"),
        ("c x\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("a b\nb\tc\nc\td\n", "line 1: an edge needs two nodes"),
        (b"PK\x03\x04", "workbook"),
        (b"a b\n\x01\x02", "line 2: control character"),
        (gzip.compress(b"a b\n" * 99, mtime=0)[:-9], "gzip data is damaged"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_a_malformed_file_gets_its_name_line_and_cause(read, content, message):
    with pytest.raises(NetworkFileError, match=f"broken.dat: .*{message}"):
        read(content, "broken.dat")


def test_too_much_is_refused_before_it_is_held(read, monkeypatch):
    monkeypatch.setattr(problems, "MAX_BYTES", 20_000_000)
    packed = gzip.compress(b"1 2\n" * 250_000) * 30
    tracemalloc.start()
    with pytest.raises(NetworkFileError, match="limit of 20 MB"):
        read(packed)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000_000


def test_several_components(read):
    with pytest.raises(ValueError, match=r"2 components \(sizes 3, 2\).*--largest-component"):
        read("0 1\n1 2\n3 4\n")
    graph, notices = read("0 1\n1 2\n3 4\n", largest_component=True)
    assert (list(graph), notices) == (
        ["0", "1", "2"],
        ["kept the largest of 2 components: 3 of 5 nodes"],
    )
    for tie in ("0 1\n3 4\n", "3 4\n0 1\n"):
        assert set(read(tie, largest_component=True)[0]) == {"0", "1"}


SEEDS = [content.encode() for content, *_ in READABLE.values()]
PIECES = [bytes([byte]) for byte in b'\n\t ,;"#%[]<>*019a\xff\0'] + [b"source", b"target", b""]


@st.composite
def damaged(draw):
    data = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        piece = draw(st.sampled_from(PIECES))
        data = data[:start] + piece + data[start + draw(st.integers(0, 6)) :]
    return data


@settings(max_examples=600, deadline=None, derandomize=True, database=None)
@given(
    data=damaged() | st.binary(max_size=40) | st.lists(st.sampled_from(PIECES)).map(b"".join),
    format=st.sampled_from([None] * 6 + ["edges", "matrix", "gml", "gexf", "pajek", "mtx"]),
    header=st.sampled_from([None, None, True, False]),
)
def test_any_bytes_give_a_graph_or_a_clear_error(read, data, format, header):
    try:
        graph, _ = read(data, "any.dat", format=format, header=header)
    except NetworkFileError as error:
        assert "any.dat: " in str(error) and str(error).isprintable()
    else:
        assert graph.number_of_edges() and nx.is_connected(graph)
        assert not nx.number_of_selfloops(graph)
        assert all(isinstance(node, str) and node for node in graph)


def test_published_networks(read, published):
    expected = json.loads((published / "expected.json").read_text())
    assert len(expected) == 10
    for name, values in expected.items():
        whole, _ = read(published / name, allow_disconnected=True)
        found = len(whole), whole.number_of_edges(), nx.number_connected_components(whole)
        assert found == tuple(values["whole"][key] for key in ("nodes", "edges", "components"))
        graph = whole if found[2] == 1 else read(published / name, largest_component=True)[0]
        counts = lib.distance_counts(graph)
        measured = {
            "nodes": len(graph),
            "edges": graph.number_of_edges(),
            "distance_sum": counts @ np.arange(len(counts)),
            "diameter": len(counts) - 1,
            "edges_in_no_triangle": len(lib.measures.free_edges(graph)),
            "max_degree": max(degree for _, degree in graph.degree),
        }
        assert measured == {key: values["largest_component"][key] for key in measured}, name
