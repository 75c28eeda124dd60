"""The package's modules import one another in one direction."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[2] / "fzn_adaptive"

# A part may import those on earlier lines.
LAYERS = [
    ("system", "caching"),
    ("errors", "ending", "memory"),
    ("options", "extras", "files", "syntax"),
    ("toolchain", "registration"),
    ("engine",),
    ("flatzinc", "selectors"),
    ("compile",),
    ("search",),
    ("cluster",),
    ("bench", "report", "explanation", "checkpoint"),
    ("learning",),
    ("cli",),
    ("api",),
]
HEIGHTS = {part: height for height, parts in enumerate(LAYERS) for part in parts}


def imported_modules(path):
    """Also inside functions, and for the type checker."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


IMPORTS = {
    (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), module)
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "__init__.py"
    for module in imported_modules(path)
}
EDGES = {
    (part, module.split(".")[1])
    for part, module in IMPORTS
    if module.startswith("fzn_adaptive.") and not module.endswith("__version__")
}


def test_every_part_is_in_a_layer():
    assert {part for edge in EDGES for part in edge} == set(HEIGHTS)


def test_imports_point_down():
    assert {(a, b) for a, b in EDGES if a != b and HEIGHTS[b] >= HEIGHTS[a]} == set()


def test_only_the_bindings_touch_c():
    assert {part for part, module in IMPORTS if "_native" in module or "cffi" in module} == {
        "engine"
    }
