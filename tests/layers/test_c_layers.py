"""The folders of csrc/ include one another in one direction, and the core keeps its arrays."""

import re
from pathlib import Path

import pytest

CSRC = Path(__file__).parents[2] / "csrc"
MODEL_SIDE = ("flatzinc", "model", "translate", "presolve", "local")

# A folder may include those before it, but for the ones that it names here.
LAYERS = {
    "base": (),
    "flatzinc": (),
    "model": ("flatzinc",),
    "translate": (),
    "presolve": ("flatzinc", "translate"),
    "local": (),
    "engine/simplex": MODEL_SIDE,
    "engine/core": MODEL_SIDE,
    "engine/relaxation": MODEL_SIDE,
    "engine/propagators": MODEL_SIDE,
    "engine/encodings": MODEL_SIDE,
    "engine/branching": MODEL_SIDE,
    "engine/search": MODEL_SIDE,
    "engine/continuous": MODEL_SIDE,
    "engine": MODEL_SIDE,
    "lower": (),
    "adaptive/relations": (),
    "adaptive/consistency": (),
    "adaptive/advisors": (),
    "adaptive/sharing": (),
    "adaptive/metering": (),
    "adaptive/groups": (),
    "audit": (),
}


def read_sources():
    return {
        path.relative_to(CSRC).as_posix(): re.sub(r"//.*", "", path.read_text(encoding="utf-8"))
        for path in sorted(CSRC.rglob("*.[ch]"))
    }


SOURCES = read_sources()


def layer_of(name):
    """A folder that is not listed is part of the nearest one above it that is."""
    return next((str(folder) for folder in Path(name).parents if str(folder) in LAYERS), None)


def may_include(name, header):
    own, other = layer_of(name), layer_of(header)
    order = list(LAYERS)
    return order.index(other) <= order.index(own) and other not in LAYERS[own]


def includes_of(name):
    return re.findall(r'^\s*#\s*include "(.*)"', SOURCES[name], re.MULTILINE)


def reachable_from(name):
    """Also through other headers, which could pass on a layer that is barred."""
    found, waiting = set(), [name]
    while waiting:
        file = waiting.pop()
        for header in includes_of(file):
            if header not in found:
                found.add(header)
                waiting.append(header)
    return found


def test_every_file_is_in_a_layer():
    assert len(SOURCES) > 100
    assert [name for name in SOURCES if not layer_of(name)] == []
    # Otherwise a new part of the engine would pass for its top.
    folders = {str(Path(name).parent) for name in SOURCES if layer_of(name) == "engine"}
    assert folders == {"engine"}


def test_includes_give_the_whole_path():
    assert [(n, h) for n in SOURCES for h in includes_of(n) if h not in SOURCES] == []


def test_includes_point_down():
    pairs = [(name, header) for name in SOURCES for header in sorted(reachable_from(name))]
    assert [pair for pair in pairs if not may_include(*pair)] == []


def test_no_header_includes_itself_through_others():
    assert [name for name in SOURCES if name in reachable_from(name)] == []


@pytest.mark.parametrize(
    ("name", "header", "is_allowed"),
    [
        ("lower/table.c", "model/model.h", True),
        ("presolve/rules/dual.c", "model/model.h", True),
        ("engine/core/trail.c", "engine/search/search.h", False),
        ("engine/search/search.c", "model/model.h", False),
        ("local/moves.c", "engine/core/state.h", False),
        ("presolve/dual.c", "flatzinc/flatzinc.h", False),
    ],
)
def test_the_rule_tells_includes_apart(name, header, is_allowed):
    assert may_include(name, header) == is_allowed


def engine_fields(heading, next_heading):
    """The names that struct Engine declares between two of its headings."""
    text = (CSRC / "engine/core/state.h").read_text(encoding="utf-8")
    section = text[text.index(f"// {heading}") : text.index(f"// {next_heading}")]
    return re.findall(r"(\w+)(?:\[\w+\])?[,;]", re.sub(r"//.*", "", section))


def uses_outside_the_core(pattern):
    return [
        (name, use.group())
        for name, text in SOURCES.items()
        if layer_of(name) != "engine/core"
        for use in re.finditer(pattern, text)
    ]


# An engine goes by these names, also as a member of another struct or the argument of a macro.
ENGINE = r"\b(?:e|engine)\)?->"


def test_only_the_core_touches_its_arrays():
    private = engine_fields("Private to the core", "Written by the core alone")
    assert {"truth", "lb", "trail", "queues", "antecedents", "clauses"} <= set(private)
    assert uses_outside_the_core(rf"{ENGINE}(?:{'|'.join(private)})\b") == []
    assert uses_outside_the_core(r"\b(?:integer_of|hooks_of)\(") == []


def test_only_the_core_writes_its_counters():
    counters = engine_fields("Written by the core alone", "Open to all")
    assert {"level", "trail_size"} <= set(counters)
    field = rf"{ENGINE}(?:{'|'.join(counters)})\b"
    assert uses_outside_the_core(rf"{field}\s*(?:[-+|&^]?=(?!=)|\+\+|--)|(?:\+\+|--){field}") == []
