"""The live models against lib and networkx, and their controls. These need no built book."""

import itertools
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

import lib
from aplbook.page import live, prose, static_figures

MODEL = "document.querySelector('.apl-live').model"
STEPS = f"({MODEL}.rule ?? {MODEL}.annealer).steps"
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
CALM = {"reduced_motion": "reduce"}
TOY = lib.watts_strogatz(100, 4, 0.3, rng=1)
SEEDED = """
let state = 123456789;
Math.random = () => {  // xorshift
    state ^= state << 13; state ^= state >>> 17; state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
};
"""


@pytest.fixture(scope="module")
def chains():
    return {p: lib.paper_networks(p, 0) for p in (0.25, 0.7)}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Each model's output, at the top of a long page of its own."""
    folder = tmp_path_factory.mktemp("live")
    calls = {"collapse": live.collapse, "annealer": lambda: live.annealer(TOY, 7)}
    for name, call in calls.items():
        with mock.patch.object(prose, "display") as display:
            call()
        head = (
            '<!doctype html><meta charset=utf-8><meta name=viewport content="width=device-width">'
        )
        body = display.call_args_list[0].args[0]["text/html"]
        (folder / f"{name}.html").write_text(f'{head}{body}<p style="height:300vh">', "utf-8")
    return folder


@pytest.fixture
def show(new_page, files):
    def show(name, **options):
        page = new_page(**options)
        page.add_init_script(SEEDED)
        page.goto((files / f"{name}.html").as_uri())
        expect(page.locator(".apl-panel")).to_be_visible()
        frames(page)
        return page

    return show


def frames(page, count=3):
    page.evaluate("async (n) => { while (n--) await new Promise(requestAnimationFrame) }", count)


def part(page, name):
    return page.locator(f"[data-part={name}]")


def slide_to(page, chain, graph):
    part(page, "apl").fill(str(sum(g.graph["apl"] < graph.graph["apl"] for g in chain)))


def with_annealing(page):
    """Make the annealer's classes global, to be tried without their controls."""
    names = "Object.assign(window, { Annealer, networkOf, averagePathLength })"
    page.add_script_tag(content=f"{SEEDED}(() => {{ {live._script('annealing')}; {names} }})()")
    return page


def neighbours(graph):
    return [list(graph[node]) for node in range(len(graph))]


def codes(edges):
    return np.sort(np.sort(np.reshape(edges, (-1, 2))) @ [10_000, 1]).tolist()


def graph_from(lists):
    assert all(len(set(others)) == len(others) for others in lists)
    return nx.from_dict_of_lists(dict(enumerate(lists)))


# The collapse


def test_the_page_holds_the_stored_networks(show, chains):
    page = show("collapse", **CALM)
    for p, chain in chains.items():
        found = page.evaluate(f"{MODEL}.snapshots.get({p}).map(s => [s.apl, s.wiring.ends.join()])")
        ordered = sorted(chain, key=lambda graph: graph.graph["apl"])
        for graph, (apl, ends) in zip(ordered, found, strict=True):
            assert apl == graph.graph["apl"]
            assert codes(np.fromstring(ends, int, sep=",")) == codes(list(graph.edges))


@pytest.mark.parametrize(("p", "index"), [(0.25, 0), (0.25, 1), (0.7, -1)])
def test_without_noise_the_states_are_libs(show, chains, p, index):
    graph, page = chains[p][index], show("collapse", **CALM)
    part(page, "p").select_option(str(p))
    slide_to(page, chains[p], graph)
    part(page, "epsilon").fill("0")
    part(page, "start").fill("0.55")
    states = []
    for _ in range(7):
        states.append(list(map(int, page.evaluate(f"{MODEL}.rule.active.join('')"))))
        part(page, "step").click()
    assert np.mean(states[0]) == pytest.approx(0.55, abs=0.02) and states[-1] != states[-2]
    assert (
        states
        == lib.simulate_states(graph, epsilon=0, initial_states=states[0], steps=6)[0].tolist()
    )
    expect(part(page, "length")).to_have_text(f"{graph.graph['apl']:.3f}")
    expect(part(page, "degree")).to_have_text("6.000")
    expect(part(page, "clustering")).to_have_text(f"{nx.average_clustering(graph):.4f}")


def test_with_noise_the_lifetimes_are_libs(show, chains):
    graph = min(chains[0.7], key=lambda graph: abs(graph.graph["apl"] - 5.85))
    page = show("collapse", **CALM)
    slide_to(page, chains[0.7], graph)
    ours = page.evaluate(f"""Array.from({{ length: 64 }}, () => {{
        const {{ rule }} = {MODEL};
        for (rule.start(0.9); rule.density > 0 && rule.steps < 2000; ) rule.step();
        return rule.steps;
    }})""")
    theirs = lib.measures.lifetimes(lib.simulate(graph, steps=2000, replicas=256, rng=1))
    assert stats.ttest_ind(ours, theirs, equal_var=False).pvalue > 0.001
    assert stats.ks_2samp(ours, theirs).pvalue > 0.001


@pytest.mark.parametrize("p", [0.25, 0.7])
def test_columns_follow_scipys_eigenvector(show, chains, p):
    page = show("collapse", **CALM)
    part(page, "p").select_option(str(p))
    part(page, "apl").press("End")
    frames(page)
    cells, exact = page.evaluate(f"[...{MODEL}.field.cells]"), static_figures.grid(chains[p][-1])
    assert sorted(cells) == list(range(10_000))
    columns = [np.argsort(np.ravel(grid)) % exact.shape[1] for grid in (cells, exact)]
    assert np.corrcoef(columns)[0, 1] > 0.9


def test_a_newcomer_slides_and_it_dies(show):
    page = show("collapse")
    page.wait_for_function(f"{STEPS} > 30 && {MODEL}.rule.density > 0.8")
    part(page, "apl").press("End")
    expect(part(page, "ending")).to_contain_text("All off", timeout=60_000)
    expect(part(page, "length-change")).to_contain_text("+")
    for name in ("degree", "clustering"):
        expect(part(page, f"{name}-change")).to_have_text("unchanged")
    part(page, "apl").press("Home")
    expect(part(page, "ending")).to_be_empty()
    page.wait_for_function(f"{STEPS} > 30 && {MODEL}.rule.density > 0.8")


@pytest.mark.parametrize("means", ["mouse", "finger", "keyboard"])
def test_a_patch_can_be_switched_off(show, means):
    page = show("collapse", **CALM, **(PHONE if means == "finger" else {}))
    part(page, "start").fill("1")
    field = part(page, "field")
    {"mouse": field.click, "finger": field.tap, "keyboard": lambda: field.press("Space")}[means]()
    shown = page.evaluate(f"[...{MODEL}.field.cells].map(node => {MODEL}.rule.active[node])")
    off = np.argwhere(np.reshape(shown, (static_figures.ROWS, -1)) == 0)
    assert 500 < len(off) < 1000 and off.mean(axis=0) == pytest.approx([39.5, 62], abs=1)
    assert not page.evaluate(f"{MODEL}.field.pressed")
    part(page, "reset").click()
    expect(part(page, "density")).to_have_text("1.00")


# The annealer


def test_annealed_networks_pass_networkxs_checks(page):
    found = with_annealing(page).evaluate(
        """(network) => {
            const annealer = new Annealer(network, 5, { temperature: 10, cooling: 0.9, every: 20 });
            return Array.from({ length: 12 }, () => {
                for (let step = 0; step < 400; step++) annealer.step();
                return structuredClone([annealer.network, annealer.apl, annealer.temperature]);
            });
        }""",
        neighbours(TOY),
    )
    for count, (lists, apl, temperature) in enumerate(found, 1):
        graph = graph_from(lists)
        assert dict(graph.degree) == dict(TOY.degree) and nx.triangles(graph) == nx.triangles(TOY)
        assert apl == pytest.approx(nx.average_shortest_path_length(graph), rel=1e-12)
        assert temperature == pytest.approx(lib.Schedule(every=20).at(400 * count))
    assert apl == pytest.approx(5, abs=0.01)


def test_the_chain_climbs_as_libs_does(page):
    """At one temperature, the APL after some steps depends on both the draw and the acceptance."""
    ours = with_annealing(page).evaluate(
        """(network) => Array.from({ length: 80 }, () => {
            const annealer = new Annealer(network, 20, { temperature: 0.01, cooling: 1, every: 1 });
            while (annealer.steps < 300) annealer.step();
            return annealer.apl;
        })""",
        neighbours(TOY),
    )
    options = {"method": "exact", "schedule": lib.Schedule(0.01, 1), "max_steps": 301}
    traces = [lib.tune(TOY, 20, rng=seed, **options).trace for seed in range(80)]
    theirs = [trace.apl[trace.step == 300].item() for trace in traces]
    assert stats.ttest_ind(ours, theirs, equal_var=False).pvalue > 0.001


def test_every_swap_gets_the_right_verdict(page):
    graph = nx.lollipop_graph(3, 5)
    nx.add_cycle(graph, [7, 8, 9, 10, 11])
    swaps = [
        [*first, *ends]
        for first, second in itertools.permutations(graph.edges, 2)
        for ends in (second, second[::-1])
    ]
    verdicts = with_annealing(page).evaluate(
        "([network, swaps]) => swaps.map((swap) => new Annealer(network, 1, {}).examine(swap))",
        [neighbours(graph), swaps],
    )
    kinds = set()
    for (i, i1, j, j1), verdict in zip(swaps, verdicts, strict=True):
        after = graph.copy()
        after.remove_edges_from([(i, i1), (j, j1)])
        after.add_edges_from([(i, j), (i1, j1)])
        before, now = ({frozenset(c) for c in nx.simple_cycles(g, 3)} for g in (graph, after))
        faults = {
            "breaks": any(nx.common_neighbors(graph, *edge) for edge in [(i, i1), (j, j1)]),
            "shares": len({i, i1, j, j1}) < 4,
            "repeats": graph.has_edge(i, j) or graph.has_edge(i1, j1),
            "makes": bool(now - before),
            "close": any(
                nx.common_neighbors(graph, *e) for e in [(i, j), (i1, j1)] if e[0] != e[1]
            ),
            "splits": not nx.is_connected(after),
        }
        kind = verdict.get("obstacle", {}).get("kind")
        assert kind == next((name for name, found in faults.items() if found), None)
        if kind is None:
            assert verdict["apl"] == pytest.approx(nx.average_shortest_path_length(after))
        kinds.add(kind)
    assert len(kinds) == 7


def test_a_network_with_no_legal_swap_does_not_hang(page):
    with_annealing(page)
    for graph in (lib.watts_strogatz(30, 4, 0), nx.star_graph(9)):
        assert not page.evaluate("(lists) => new Annealer(lists, 3, {}).step()", neighbours(graph))


def test_dragging_the_target_tunes_the_network(show):
    page = show("annealer")
    part(page, "speed").press("End")
    part(page, "target").fill("5")
    expect(part(page, "status")).to_contain_text("On target", timeout=120_000)
    apl = nx.average_shortest_path_length(graph_from(page.evaluate(f"{MODEL}.annealer.network")))
    assert apl == pytest.approx(5, abs=0.01)
    expect(part(page, "length")).to_have_text(f"{apl:.3f}")
    expect(page.locator(".apl-kept")).to_have_count(3)
    page.evaluate(f"{MODEL}.annealer.triangles.pop()")  # the check must be able to fail
    part(page, "step").click()
    expect(part(page, "triangles")).to_have_class("apl-broken")
    part(page, "reset").click()
    assert nx.utils.edges_equal(
        graph_from(page.evaluate(f"{MODEL}.annealer.network")).edges, TOY.edges
    )


@pytest.mark.parametrize("means", ["finger", "keyboard"])
def test_two_edges_can_be_picked_and_swapped(show, means):
    page = show("annealer", **CALM, **PHONE)
    drawing, edges = part(page, "unfolded"), page.evaluate(f"{MODEL}.drawing.parts.edges")
    cursor = -1

    def pick(edge):
        nonlocal cursor
        if means == "finger":
            a, b = (page.evaluate(f"{MODEL}.drawing.places[{node}]") for node in edge)
            zoom = drawing.bounding_box()["width"] / 500
            drawing.tap(position={axis: zoom * (a[axis] + b[axis]) / 2 for axis in "xy"})
        else:
            tens, ones = divmod((edges.index(edge) - cursor) % len(edges), 10)
            for key in ["ArrowDown"] * tens + ["ArrowRight"] * ones + ["Enter"]:
                drawing.press(key)
            cursor = edges.index(edge)

    free = [edge for edge in edges if not nx.common_neighbors(TOY, *edge)]
    far = next(
        e for e in free if min(nx.shortest_path_length(TOY, a, b) for a in e for b in free[0]) > 3
    )
    pick(free[0])
    expect(part(page, "verdict")).to_contain_text("is free")
    pick(next(edge for edge in edges if edge not in free))
    expect(part(page, "verdict")).to_contain_text("would break the triangle")
    expect(part(page, "swap")).to_be_disabled()
    pick(free[0])
    pick(far)
    expect(part(page, "verdict")).to_contain_text("Legal")
    promise = part(page, "verdict").text_content()
    part(page, "swap").click()
    after = graph_from(page.evaluate(f"{MODEL}.annealer.network"))
    assert not after.has_edge(*far) and not after.has_edge(*free[0])
    assert promise.endswith(f"to {nx.average_shortest_path_length(after):.3f}.")


# Both

both = pytest.mark.parametrize("name", ["collapse", "annealer"])


@both
def test_nothing_runs_unasked_under_reduced_motion_or_out_of_view(show, name):
    page = show(name, **CALM)
    page.locator(".apl-lever input").press("ArrowRight")
    frames(page, 10)
    assert page.evaluate(STEPS) == 0
    part(page, "play").press("Enter")
    page.wait_for_function(f"{STEPS} > 0")
    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    frames(page)
    page.evaluate("window.asked = requestAnimationFrame(() => {})")
    steps = page.evaluate(STEPS)
    page.wait_for_timeout(400)
    assert page.evaluate("requestAnimationFrame(() => {}) - asked") == 1  # no other frame was
    assert page.evaluate(STEPS) == steps
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_function(f"{STEPS} > {steps}")


@both
def test_the_speed_control_slows_it_down(show, name):
    page = show(name, **CALM)
    part(page, "speed").press("Home")
    began = page.evaluate("performance.now()")
    part(page, "play").click()
    page.wait_for_function(f"{STEPS} >= 2")
    steps, now = page.evaluate(f"[{STEPS}, performance.now()]")
    assert steps <= (now - began) / 1000 + 1


@both
def test_everything_fits_a_phone(show, name):
    page = show(name, **CALM, **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    for control in page.locator(".apl-panel :is(button, input, select)").all():
        assert min(control.bounding_box()[side] for side in ("width", "height")) >= 22
