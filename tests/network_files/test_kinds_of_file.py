"""Each kind of file that is easily misread: it is read right, or refused with advice that works."""

# ruff: noqa: E501

import gzip
import io
import json
import pickle
import re
import shlex
import struct
import tracemalloc
import zipfile
import zlib
from itertools import combinations
from pathlib import Path
from random import Random

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from aplbook.cli.options import reading_keywords
from network_files import NetworkFile, NetworkFileError, problems

SAMPLES = Path(__file__).parent / "samples" / "misread"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())
ADVICE = r"(?:Pass|, or) (--.+?) if "
KITE = nx.relabel_nodes(nx.krackhardt_kite_graph(), dict(enumerate("pqrstuvwxy")))
MATRIX = nx.to_numpy_array(nx.krackhardt_kite_graph())


def edges(graph):
    return {frozenset(map(str, edge)) for edge in graph.edges}


def pairs(text):
    return {frozenset(pair.split("-")) for pair in text.split("/")}


def keywords(advice):
    return reading_keywords(shlex.split(advice))


def follow(read, content, name="network"):
    """Return the network, under no option or else under the first that the refusal gives."""
    try:
        return read(content, name)[0], ""
    except NetworkFileError as error:
        advice = re.findall(ADVICE, str(error))
        assert advice, error
        for other in advice[1:]:
            read(content, name, allow_disconnected=True, **keywords(other))
        return read(content, name, **keywords(advice[0]))[0], advice[0]


@pytest.mark.parametrize("name", EXPECTED)
def test_samples(read, name):
    expected = EXPECTED[name]
    if cause := {"ucinet.dl": "UCINET DL.*Read_DL", "matrix-header-only.csv": "no rows"}.get(name):
        with pytest.raises(NetworkFileError, match=cause):
            read(SAMPLES / name)
        return
    graph, advice = follow(read, SAMPLES / name)
    assert expected["or_error"] or not advice
    assert (set(graph), len(graph.edges)) == (set(expected["nodes"]), expected["edges"])
    assert nx.wiener_index(graph) == expected["distance_sum"]
    assert not any(values for *_, values in graph.edges.data())


@pytest.mark.parametrize(
    "name", [name for name in EXPECTED if name.endswith(("adjlist", "sif", "tgf", "lgl", "graph"))]
)
def test_samples_whose_name_does_not_help(read, name):
    content = (SAMPLES / name).read_bytes()
    try:
        graphs = [read(content, "data.txt")[0]]
    except NetworkFileError as error:
        advice = re.findall(r"--format \w+|--columns \d \d", str(error))
        graphs = [
            read(content, "data.txt", **keywords(each))[0]
            for each in advice
            if "1 2" not in each and ("format" in each or name == "pathway.sif")
        ]
    assert edges(read(SAMPLES / name)[0]) in map(edges, graphs)


PATH, DIGITS = "a-b/b-c/c-d", "1-2/2-3/3-4"
SIDES = "left 1-right 2/left 1-right 1/left 2-right 1/left 3-right 2"
# name of the file: (content, edges, the option that it needs)
KINDS = {
    "time named": ("time,person,contact\n5,a,b\n5,b,c\n6,c,d\n", PATH, ""),
    "t i j": ("t i j\n1 1 2\n1 2 3\n2 3 4\n", DIGITS, ""),
    "commented t i j": ("# contacts\n# t i j\n\n1 1 2\n1 2 3\n2 3 4\n", DIGITS, ""),
    "commented layer": ("%layer node1 node2 weight\n1 1 2 1\n1 2 3 1\n2 3 4 1\n", DIGITS, ""),
    "commented id": ("#id\tuser\tpeer\n7\t1\t2\n8\t2\t3\n9\t3\t4\n", DIGITS, ""),
    "commented ends last": ("#w,target,source\n9,a,b\n9,b,c\n9,c,d\n", PATH, ""),
    "commented, padded": ("#id,node1,node2\n7,1,2,\n8,2,3,\n9,3,4,\n", DIGITS, ""),
    "dates": ("2020-01-01 08:00 1 2\n2020-01-01 09:00 2 3\n2020-01-02 09:00 3 4\n", DIGITS, "--columns 3 4"),
    "seconds": ("0.5,1,2\n0.7,2,3\n1.5,3,4\n", DIGITS, "--columns 2 3"),
    "record ids": ("e1,1,2\ne2,2,3\ne3,3,4\n", DIGITS, "--columns 2 3"),
    "labels first": ("Source Name,Target Name,Source,Target\nx,y,a,b\ny,z,b,c\nz,w,c,d\n", PATH, ""),
    "label between": ("from_id,from_name,to_name,to_id\na,x,y,b\nb,y,z,c\nc,z,w,d\n", PATH, ""),
    "airports": ("Airline,Source airport,Destination airport\nZ,a,b\nZ,b,c\nY,c,d\n", PATH, ""),
    "triples": ("head\trelation\ttail\na\tis\tb\nb\thas\tc\nc\tis\td\n", PATH, ""),
    "kind named": ("gene1,effect,gene2\n1,+,2\n2,-,3\n3,+,4\n", DIGITS, ""),
    "kind unnamed": ("1 pp 2\n2 pd 3\n3 pp 4\n", DIGITS, "--columns 1 3"),
    "classes after": ("who,peer,class1,class2\n1,2,x,y\n2,3,y,x\n3,4,x,x\n", DIGITS, ""),
    "tree": ("id,parent,depth\n2,1,1\n3,2,2\n4,3,3\n", DIGITS, ""),
    "valid from": ("a,b,valid_from,valid_to\n1,2,7,8\n2,3,8,9\n3,4,7,9\n", DIGITS, ""),
    "colons": ("1: 2\n2: 1, 3\n3: [2, 4]\n4:\n", DIGITS, ""),
    "commas after a tab": ("1\t2\n2\t1,3\n3\t2,4\n4\t3\n", DIGITS, ""),
    "padded lists": ("a,b,\nb,a,c\nc,b,d\nd,c,\n", PATH, ""),
    "lists under a header": ("name,friend1,friend2,friend3\na,b,c,d\nb,c,,\nc,d,,\n", PATH + "/a-c/a-d", "--format adjlist"),
    "commas.adjlist": ("b,a,c\na\nc,d\nd\n", PATH, ""),
    "bare nodes above": ("a\nb\nc\nd\na b\nb c\nc d\n", PATH, ""),
    "named nodes above": ("1 a\n2 b\n3 c\n4 d\n\n1 2\n2 3\n3 4\n", PATH, "--format tgf"),
    "two tables": ("id,label\n1,a\n2,b\n3,c\n4,d\nsource,target\n1,2\n2,3\n3,4\n", PATH, ""),
    "spaces.tgf": ("1 Lee, A\n2 b\n#\n1 2 knows well\n", "Lee, A-b", ""),
    "a bare comment": ("1 2\n2 3\n#\n3 4\n", DIGITS, ""),
    "comments between": ("# one\n1 2\n2 3\n# two\n3 4\n", DIGITS, ""),
    "lgl of numbers": ("# 1\n2 7\n# 2\n3 7\n# 3\n4 7\n", DIGITS, "--format lgl"),
    "weighted metis": ("% mesh\n4 3 011\n9 2 5\n9 1 5 3 6\n9 2 6 4 7\n9 3 7\n", DIGITS, ""),
    "edges.graph": ("1 2\n2 3\n3 4\n", DIGITS, ""),
    "spaces.sif": ("a a\tbinds to\tb\nb\tpp\tc\nb\n", "a a-b/b-c", ""),
    "tight arrows": ("a->b\nb->c\nc->d\n", PATH, ""),
    "dashes": ("a -- b;\nb -- c;\nc -- d;\n", PATH, ""),
    "hyphen": ("1 - 2\n2 - 3\n3 - 4\n", DIGITS, ""),
    "arrows, weights": ("a <-> b 2\nb <-> c 1.5\nc <-> d 3\n", PATH, ""),
    "arrows, spaces": ("New York → b\nb → San José\n", "New York-b/b-San José", ""),
    "arrows in cells": ("a,=>,b\nb,=>,c\nc,=>,d\n", PATH, "--columns 1 3"),
    "arrows to several": ("1 -> 2, 3\n2 -> 3\n3 -> 4\n", DIGITS + "/1-3", "--format adjlist"),
    "minus signs": ("a b - 3\nb c - 4\nc d - 1\n", PATH, ""),
    "pajek title": ("Some stones\n*Vertices 4\n*Edges\n1 2\n2 3\n3 4\n", DIGITS, ""),
    "cast": ("actor,film\na,b\nc,b\nc,d\n", PATH, ""),
    "arrow in a note": ("a b a->b\nb c b->c\nc d c->d\n", PATH, ""),
    "infinity": (",a,b,c,d\na,0,2,inf,∞\nb,2,0,1,-Inf\nc,inf,1,0,3\nd,inf,inf,3,0\n", PATH, ""),
    "pajek infinity": ("*Vertices 3\n*Matrix\n0 1 Inf\n1 0 1\nInf 1 0\n", "1-2/2-3", ""),
    "all pairs": ("1 2 .5\n1 3 0\n1 4 0\n2 3 2\n2 4 0.0\n3 4 1\n", DIGITS, "--no-zero-edges"),
    "some pairs": ("from,to,linked\na,b,TRUE\nb,c,TRUE\na,c,FALSE\nc,d,TRUE\n", PATH, "--no-zero-edges"),
    "courses": ("student,course\n1,2\n1,1\n2,1\n3,2\n", SIDES, "--two-mode"),
    "said to be": ("# a bipartite graph\n1 2\n1 1\n2 1\n3 2\n", SIDES, "--two-mode"),
    "friends": ("user_id,friend_id\n1,2\n3,2\n3,4\n", DIGITS, ""),
    "incidence": (",1,2\n1,1,1\n2,1,0\n3,0,1\n", SIDES, "--two-mode"),
    "square incidence": (",x,y,z\na,1,1,0\nb,0,1,1\nc,0,0,1\n", "a-x/a-y/b-y/b-z/c-z", "--two-mode"),
    "counts": ("site,x,y,z\na,4,2,0\nb,0,7,1\nc,0,0,3\nd,5,0,0\n", "a-x/a-y/b-y/b-z/c-z/d-x", "--two-mode"),
    "bare incidence": ("1 1 0\n0 1 1\n", "left 0-right 0/left 0-right 1/left 1-right 1/left 1-right 2", "--two-mode"),
    "oblong.mtx": ("%%MatrixMarket matrix coordinate pattern general\n3 2 4\n1 2\n1 1\n2 1\n3 2\n", SIDES, "--two-mode"),
    "d3 by place": ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}', "a-b", ""),
    "cytoscape list": ('[{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"source": "a", "target": "b"}}]', "a-b", ""),
    "dot": ('/* x */ strict digraph "g" {rankdir=LR; a:n -> {b; "c\\"d"} [w=1] // e -> f\n subgraph s {b->"node"}}', 'a-b/a-c"d/b-node', ""),
    "dot labels": ('graph{1[label="a"];2[label=<b>];1--2}', "a-b", ""),
}  # fmt: skip


@pytest.mark.parametrize("name", KINDS)
def test_other_files_of_each_kind(read, name):
    content, expected, option = KINDS[name]
    graph, advice = follow(read, content, name)
    assert (edges(graph), advice) == (pairs(expected), option)


@pytest.mark.parametrize("seed", range(12))
def test_a_third_column_is_told_from_a_first(read, seed):
    rng = Random(seed)
    graph = nx.connected_watts_strogatz_graph(rng.choice([12, 20, 60]), 4, 0.3, seed=seed)
    links = sorted(graph.edges)
    contacts = rng.sample(links, len(links)) + rng.choices(links, k=len(links))
    times = [20 * (1 + i // 3) for i in range(len(contacts))]
    for option, rows in (
        ("", [(u, v, rng.randint(1, 4)) for u, v in links]),
        ("", [(u, v, rng.randint(1, 4))[: rng.randint(2, 3)] for u, v in links]),
        ("", [(u, v, t) for (u, v), t in zip(contacts, times, strict=True)]),
        ("--columns 2 3", [(t, u, v) for (u, v), t in zip(contacts, times, strict=True)]),
        ("--columns 2 3", [(layer, u, v, 1) for layer in (1, 2) for u, v in links]),
        ("--columns 2 3", [(500 + i, u, v) for i, (u, v) in enumerate(links)]),
        ("--no-zero-edges", [(*e, int(e in graph.edges)) for e in combinations(graph, 2)]),
    ):
        found, advice = follow(read, "".join(" ".join(map(str, row)) + "\n" for row in rows))
        assert (edges(found), advice) == (edges(graph), option)


def saved(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


GML = "\n".join(nx.generate_gml(KITE))
ROWS = [("Source", "Target"), *KITE.edges]
SPARSE = scipy.sparse.csc_array(MATRIX)
# name: (a function that makes the file, the option that it needs)
PACKED = {
    "npy": (lambda: saved(np.save, MATRIX > 0), ""),
    "npy of lengths": (lambda: saved(np.save, np.where(MATRIX, 2.5, np.inf)), ""),
    "npy of edges": (lambda: saved(np.save, np.argwhere(MATRIX)), "--format edges"),
    "npz": (lambda: saved(np.savez_compressed, A=MATRIX, names=list(KITE)), ""),
    "npz of two": (lambda: saved(np.savez, A=MATRIX, B=1 - MATRIX), "--part A"),
    "coo": (lambda: saved(scipy.sparse.save_npz, SPARSE.tocoo()), ""),
    "mat": (lambda: saved(scipy.io.savemat, {"A": MATRIX, "n": 10, "info": np.ones((10, 4))}), ""),
    "struct": (lambda: saved(scipy.io.savemat, {"P": {"A": SPARSE, "t": "x"}}, do_compression=True), ""),
    "described": (lambda: zipped({"k.gml": GML, "k.txt": "This is a kite.", "__MACOSX/._k": ""}), ""),
    "gzip in zip": (lambda: zipped({"d/": "", "d/k.gml.gz": gzip.compress(GML.encode())}), ""),
    "two in a zip": (lambda: zipped({"my k.gml": GML, "other.txt": "1 2"}), "--part 'my k.gml'"),
    "sheets": (lambda: workbook(nodes=[("Id", "Label"), ("p", "P")], edges=ROWS), ""),
    "two sheets": (lambda: workbook(a=ROWS, b=ROWS[:2]), "--part a"),
    "sheet at C3": (lambda: workbook(a=[(), (None, None, "Kite"), *((None, None, *r) for r in ROWS)]), ""),
    "matrix sheet": (lambda: workbook(a=[(None, *KITE), *((n, *r) for n, r in zip(KITE, MATRIX, strict=True))]), ""),
    "node-link": (lambda: json.dumps(nx.node_link_data(KITE, edges="edges")), ""),
    "cytoscape": (lambda: json.dumps(nx.cytoscape_data(KITE)), ""),
}  # fmt: skip


@pytest.mark.parametrize("name", PACKED)
def test_what_other_programs_save(read, name):
    make, option = PACKED[name]
    graph, advice = follow(read, make())
    assert edges(graph) in (edges(KITE), edges(nx.krackhardt_kite_graph())) and advice == option


def netzschleuder(names, folder=""):
    """A path on the first three of these nodes, as that catalogue packs a network."""
    rows = (f'{i},{name},{20 + i},"array([ {i}.5, -1.e-01])"\r\n' for i, name in enumerate(names))
    files = {
        "edges.csv": "# source, target, weight\r\n0,1,4\r\n1,2,5\r\n",
        "nodes.csv": "# index, name, age, _pos\r\n" + "".join(rows),
        "gprops.csv": "# prop_name, value\r\nname,trees\r\n",
    }
    return zipped({folder + name: text for name, text in files.items()})


@pytest.mark.parametrize("folder", ["", "trees/"])
def test_a_zip_from_netzschleuder_is_read_without_asking(read, folder):
    content = netzschleuder(["ash", '"elm, wych"', "007"], folder)
    graph, _ = read(content)
    assert edges(graph) == pairs("ash-elm, wych/elm, wych-007")
    assert graph.nodes["007"] == {"age": 22}
    assert edges(read(content, part=f"{folder}edges.csv")[0]) == pairs("0-1/1-2")
    assert edges(read(netzschleuder("aab", folder))[0]) == pairs("0-1/1-2")


def test_netzschleuders_nodes_count_even_with_no_edge(read):
    with pytest.raises(NetworkFileError, match=r"2 components \(sizes 3, 1\)"):
        read(netzschleuder("abcd"))
    assert set(read(netzschleuder("abcd"), allow_disconnected=True)[0]) == set("abcd")
    with pytest.raises(NetworkFileError, match="'2', which is not a declared node"):
        read(netzschleuder("ab"))


def test_netzschleuders_data_is_saved_again(tmp_path):
    (tmp_path / "in.csv.zip").write_bytes(netzschleuder("abc"))
    source = NetworkFile(tmp_path / "in.csv.zip")
    assert "the file 'gprops.csv'" in source.save(source.graph, tmp_path / "out.graphml")
    back = nx.read_graphml(tmp_path / "out.graphml")
    assert back.nodes["2"] == {"label": "c", "name": "c", "age": 22, "x": 2.5, "y": -0.1}
    assert back.edges["1", "2"] == {"weight": 5}


@pytest.mark.parametrize("write", ["write_dot", "write_lgl", "write_ncol", "write_pajek"])
def test_what_igraph_writes(read, tmp_path, write):
    graph = pytest.importorskip("igraph").Graph.TupleList(KITE.edges)
    graph.es["weight"] = range(1, 19)
    getattr(graph, write)(str(tmp_path / "kite"))
    assert edges(read(tmp_path / "kite")[0]) == edges(KITE)


def test_what_pydot_writes(read):
    pytest.importorskip("pydot")
    graph = nx.relabel_nodes(KITE, {"p": "New York", "q": "Zoë", "r": "-1.5"})
    assert edges(read(nx.nx_pydot.to_pydot(graph).to_string())[0]) == edges(graph)


def test_the_advice_for_ucinet_works(read, tmp_path, monkeypatch):
    igraph = pytest.importorskip("igraph")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(NetworkFileError) as error:
        read(SAMPLES / "ucinet.dl")
    code = re.search(r"igraph\S+", str(error.value))[0].replace("'FILE'", "file")
    eval(code, {"igraph": igraph, "file": str(SAMPLES / "ucinet.dl")})
    assert set(read(tmp_path / "network.graphml")[0]) == set(EXPECTED["ucinet.dl"]["nodes"])


def nested(depth):
    return {"a": nested(depth - 1)} if depth else MATRIX


def with_sheet(xml):
    book = zipfile.ZipFile(io.BytesIO(workbook(a=ROWS)))
    return zipped({n: xml if "sheet2" in n else book.read(n) for n in book.namelist()})


def matlab_zeros(size):
    packed = zlib.compress(bytes(size))
    return saved(scipy.io.savemat, {}) + struct.pack("<II", 15, len(packed)) + packed


MANY = "{" + " ".join(map(str, range(4000))) + "}"
REFUSED = [
    (lambda: "node1,node2\n", "--header"),
    (lambda: "Id,Label\n", "--header"),
    (lambda: "name,partner,year\n", "--header"),
    (lambda: "a -> b -> c\nc -> d\n", "several arrows"),
    (lambda: saved(np.save, np.array([{}, {}])), "never loaded"),
    (lambda: saved(np.savez, a=np.array([{}, {}])), "never loaded"),
    (lambda: pickle.dumps(KITE), "a pickle"),
    (lambda: saved(np.save, MATRIX)[:-9], "damaged"),
    (lambda: saved(scipy.io.savemat, {"A": SPARSE})[:-9], "damaged"),
    (
        lambda: saved(scipy.io.savemat, {"A": SPARSE}).replace(b"\t\0\0\0 \1", b"c\0\0\0 \1"),
        "no known kind",
    ),
    (lambda: zipped({"a.zip": zipped({"k.gml": GML})}), "zip within a zip"),
    (lambda: zipped({"a.txt": bytes(3 * 10**7)}), "limit of 20 MB"),
    (lambda: zipped({"a.gz": gzip.compress(bytes(3 * 10**7))}), "limit of 20 MB"),
    (lambda: matlab_zeros(3 * 10**7), "limit of 20 MB"),
    (lambda: saved(scipy.sparse.save_npz, scipy.sparse.coo_array((10**9, 10**9))), "limit of 2,0"),
    (lambda: saved(scipy.io.savemat, nested(60)), "nested deeper"),
    (lambda: with_sheet("<a>" * 99), "nested deeper"),
    (lambda: with_sheet('<!DOCTYPE a [<!ENTITY b "c">]><a/>'), "entities"),
    (lambda: "[" * 60 + "]" * 60, "nested deeper"),
    (lambda: "[" * 10**5, "nested deeper"),
    (lambda: "graph " + "{" * 10**4, "nested deeper"),
    (lambda: f"graph {{ {MANY} -- {MANY} }}", "limit of 10,000,000 edges"),
]


@pytest.mark.parametrize(("make", "message"), REFUSED)
def test_refusals_are_clear_and_take_little_memory(read, monkeypatch, make, message):
    monkeypatch.setattr(problems, "MAX_BYTES", 20_000_000)
    content = make()
    tracemalloc.start()
    try:
        with pytest.raises(NetworkFileError, match=message):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 15_000_000
    finally:
        tracemalloc.stop()


def test_a_damaged_file_gives_a_graph_or_a_clear_error(read):
    rng = Random(0)
    files = [(name, (SAMPLES / name).read_bytes()) for name in EXPECTED if name != "matlab.mat"]
    files += [(name, content.encode()) for name, (content, *_) in KINDS.items()]
    pieces = [bytes([byte]) for byte in b'\n\t ,;:"#%[]{}<>*019a-'] + [b"", b"null", b"->"]
    for _ in range(1500):
        name, data = rng.choice(files)
        for _ in range(rng.randint(1, 3)):
            start = rng.randint(0, len(data))
            data = data[:start] + rng.choice(pieces) + data[start + rng.randint(0, 6) :]
        try:
            graph, _ = read(data, name, two_mode=rng.choice([None, None, True]))
        except NetworkFileError as error:
            assert str(error).isprintable()
        else:
            assert nx.is_connected(graph) and all(isinstance(n, str) and n for n in graph), data
