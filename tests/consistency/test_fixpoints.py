"""The engine's domains against the definitions, at every node of a search."""

from itertools import islice

import numpy as np
import pytest

from fzn_adaptive.engine import consistency_binding as binding
from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import SearchEnded
from fzn_adaptive.search.solver import Solver
from support.driver import seeds
from support.networks import BinaryNetwork

NODES = 12


def naive_nodes(network, level_at):
    """The domains at the root, and whenever a decision and its failures have been dealt with."""
    domains, branch = network.enforce(level_at(0), network.domains), []
    while domains:
        yield domains
        i = next((i for i, domain in enumerate(domains) if len(domain) > 1), None)
        if i is None:
            return
        branch.append((domains, i))
        narrowed = [{min(d)} if k == i else d for k, d in enumerate(domains)]
        domains = network.enforce(level_at(len(branch)), narrowed)
        while not domains and branch:
            before, i = branch.pop()
            narrowed = [d - {min(d)} if k == i else d for k, d in enumerate(before)]
            domains = network.enforce(level_at(len(branch)), narrowed)


def engine_nodes(network, form, level_at, *, relations_lead=True):
    model = read_text(network.flatzinc(form))
    solver = Solver(model, Options(no_learning=True, no_simplify=True, consistency=(level_at(0),)))
    try:
        solver.workers[0].controller.start()
    except SearchEnded:
        return
    binding.enforce(
        solver.engine,
        level_at(0),
        encode_all=True,
        relations_lead=relations_lead,
        chooser=lambda depth, _: binding.Batch(level_at(depth)),
    )
    terms = np.repeat([output.terms[0] for output in model.outputs], network.size)
    values = np.tile(np.arange(network.size), len(network.domains))
    outcome = solver.engine.search(Slice(nodes=0))
    while outcome == Outcome.BUDGET_SPENT:
        present = binding.contains(solver.engine, terms, values).reshape(-1, network.size)
        yield [set(np.flatnonzero(row).tolist()) for row in present]
        if present.sum() == len(present):
            return
        outcome = solver.engine.search(Slice(nodes=1))
    assert outcome == Outcome.EXHAUSTED


def compare(network, form, level_at, **options):
    expected = list(islice(naive_nodes(network, level_at), NODES))
    assert list(islice(engine_nodes(network, form, level_at, **options), NODES)) == expected
    return expected


@pytest.mark.parametrize(
    ("level", "weaker"), [("ac", "bc"), ("maxrpc", "ac"), ("bsac", "ac"), ("sac", "bsac")]
)
def test_level_meets_its_definition(level, weaker):
    differences = 0
    for seed in seeds(20):
        network = BinaryNetwork(seed, tightness=0.25 + 0.05 * (seed % 4))
        form = ("table", "index")[seed % 2]
        nodes = compare(network, form, lambda _: level, relations_lead=seed % 3 > 0)
        differences += nodes != list(islice(naive_nodes(network, lambda _: weaker), NODES))
    assert differences, "these networks do not tell the two levels apart"


def test_poac_meets_its_definition():
    """Few random networks tell it from SAC. These three do."""
    for seed in (24, 28, 77):
        network = BinaryNetwork(seed, count=8, size=5, density=0.8, tightness=0.3)
        nodes = compare(network, "table", lambda _: "poac")
        assert nodes != list(islice(engine_nodes(network, "table", lambda _: "sac"), NODES))
    for seed in seeds(15):
        compare(BinaryNetwork(seed), "index", lambda _: "poac")


def test_bounds_consistency_meets_its_definition():
    for seed in seeds(40):
        network = BinaryNetwork(seed, size=6, tightness=0.45)
        compare(network, "index", lambda _: "bc", relations_lead=seed % 2 == 0)


@pytest.mark.parametrize("level", ["ac", "maxrpc"])
def test_domains_of_several_words(level):
    for seed in seeds(2):
        network = BinaryNetwork(seed, count=4, size=70, density=1, tightness=0.9)
        assert compare(network, "table", lambda _: level)


@pytest.mark.parametrize(
    "cycle", [("ac", "maxrpc"), ("maxrpc", "bc", "ac", "maxrpc"), ("bc", "poac", "ac", "maxrpc")]
)
def test_a_stronger_level_catches_up_with_what_a_weaker_one_left(cycle):
    for seed in seeds(25):
        network = BinaryNetwork(seed, count=8, size=5, density=0.7, tightness=0.27)
        compare(network, "index", lambda depth: cycle[depth % len(cycle)])


def test_h12_lies_between_ac_and_maxrpc_and_starts_strong():
    for seed in seeds(20):
        network = BinaryNetwork(seed, tightness=0.35)
        nodes = list(islice(engine_nodes(network, "index", lambda _: "h12"), NODES))
        strongest = network.enforce("maxrpc", network.domains)
        assert nodes[:1] == ([strongest] if strongest else [])
        assert all(network.enforce("ac", domains) == domains for domains in nodes)
