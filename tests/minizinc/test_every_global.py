"""Every global of the standard library, under both compilers: plain, negated, reified and implied.

The four must agree on which assignments satisfy it. A compiler is run on many calls at once,
each with variables of its own, and the FlatZinc is then cut into the calls' parts.
"""

import json
import re
import subprocess
from collections import defaultdict
from itertools import product
from pathlib import Path

import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.minizinc import COMPILERS, driver_of, minizinc, write_configuration
from support.standard_globals import (
    CALLS,
    FLOAT_CALLS,
    HELPERS,
    INSTALLED_CALLS,
    NEWER_CALLS,
    VARIABLES,
)

CONTEXTS = {
    "plain": "b /\\ (#)",
    "negated": "not b /\\ not (#)",
    "reified": "b <-> (#)",
    "implied": "b -> (#)",
}
OWN_CALLS = {"installed": INSTALLED_CALLS, "newest": NEWER_CALLS}
INTRODUCED = re.compile(r"X_INTRODUCED_\d+_")


def names_in(call):
    return [name for name in VARIABLES if re.search(rf"(?<![\w@]){name}\b(?!\()", call)]


def space_of(call):
    ranges = []
    for name in names_in(call):
        count, domain, _ = VARIABLES[name]
        low, high = map(int, domain.split(".."))
        ranges += count * [range(low, high + 1)]
    return set(product(*ranges))


def item(number, call, context):
    """`shown` has no body, so it reaches the FlatZinc and names the variables there."""
    lets = ["var bool: b"]
    for name in names_in(call):
        count, domain, form = VARIABLES[name]
        lets += [f"array[1..{count}] of var {domain}: {name}_"]
        lets += [f"any: {name} = {form.replace('@', name + '_')}"]
    shown = " ++ ".join(["[bool2int(b)]", *(name + "_" for name in names_in(call))])
    posted = context.replace("#", call)
    return f"constraint let {{ {'; '.join(lets)} }} in shown({number}, {shown}) /\\ ({posted});"


def cut_apart(flatzinc):
    """By the number of each `shown`: the FlatZinc that is connected to it, with it as output."""
    lines = [line for line in flatzinc.splitlines() if not line.startswith(("predicate", "solve"))]
    names = [INTRODUCED.findall(line) for line in lines]
    # Arrays of constants are shared between calls, and so connect nothing.
    constants = {
        own[0]: index
        for index, (line, own) in enumerate(zip(lines, names, strict=True))
        if len(own) == 1 and line.startswith("array")
    }
    mentions = defaultdict(list)
    for index, own in enumerate(names):
        for name in own:
            mentions[name].append(index)
    parts = {}
    for first, line in enumerate(lines):
        if not (shown := re.match(r"constraint shown\((\d+),(.*?)\)", line)):
            continue
        reached, waiting = {first}, [first]
        while waiting:
            for name in names[waiting.pop()]:
                found = {constants[name]} if name in constants else set(mentions[name])
                waiting += found - reached
                reached |= found
        array = shown[2]
        if not array.startswith("["):
            array = re.search(r"= (\[.*\]);", lines[mentions[array][0]])[1]
        size = array.count(",") + 1
        output = f"array [1..{size}] of var int: out :: output_array([1..{size}]) = {array};"
        kept = [lines[index] for index in sorted(reached - {first})]
        parts[int(shown[1])] = "\n".join([*kept, output, "solve satisfy;"])
    return parts


def compile_all(calls, compiler, folder):
    """The FlatZinc of each call in each context."""
    uses = list(product(calls, CONTEXTS))
    items = [item(i, call, CONTEXTS[name]) for i, (call, name) in enumerate(uses)]
    model = folder / "all.mzn"
    head = 'include "globals.mzn"; include "path.mzn";'
    head += "predicate shown(int: number, array[int] of var int: xs);"
    model.write_text("\n".join([head, *items]))
    flags = "--solver", write_configuration(folder), "--compile", "--no-output-ozn"
    minizinc(*flags, "--fzn", folder / "all.fzn", model, driver=driver_of(compiler))
    parts = cut_apart((folder / "all.fzn").read_text())
    return {use: parts[i] for i, use in enumerate(uses)}


def solutions(flatzinc):
    """The assignments with which `b` is false, and those with which it is true."""
    model = read_text(flatzinc)
    terms = next(output.terms for output in model.outputs if output.name == "out")
    solver = Solver(model, Options())
    rows = [tuple(step.values[terms].tolist()) for step in solver.steps() if step]
    assert solver.complete
    return tuple({row[1:] for row in rows if row[0] == verdict} for verdict in (0, 1))


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("floats", [False, True])
def test_a_global_means_the_same_in_every_context(compiler, floats, tmp_path):
    calls = FLOAT_CALLS if floats else CALLS + OWN_CALLS[compiler]
    parts = compile_all(calls, compiler, tmp_path)
    faults = []
    for call in calls:
        space, (_, holds) = space_of(call), solutions(parts[call, "plain"])
        assert set() < holds < space, f"{call} decides nothing"
        fails = space - holds
        expected = {"negated": (fails, set()), "reified": (fails, holds), "implied": (space, holds)}
        for context, (if_false, if_true) in expected.items():
            false, true = solutions(parts[call, context])
            if wrong := (false ^ if_false) | (true ^ if_true):
                example = min(wrong)
                faults.append(f"{context} {call}: {names_in(call)} {example} {example in holds}")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_every_global_is_called(compiler):
    command = [driver_of(compiler), "--config-dirs"]
    folders = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    library = Path(folders["mznStdlibDir"], "std")
    declared, waiting, seen = set(), ["globals.mzn"], set()
    while waiting:
        text = re.sub(r"/\*.*?\*/|%[^\n]*", "", (library / waiting.pop()).read_text(), flags=re.S)
        declared |= set(re.findall(r"\b(?:predicate|function[^;=(]*?:)\s+(\w+)\s*\(", text))
        included = set(re.findall(r'include "(?!fzn_)(\w+\.mzn)"', text)) - seen
        waiting += included
        seen |= included
    calls = " ".join(CALLS + OWN_CALLS[compiler] + FLOAT_CALLS)
    missing = declared - set(re.findall(r"(\w+)\(", calls))
    assert len(declared) > 100
    assert {name for name in missing if not re.fullmatch(HELPERS, name)} == set()
