"""Name a missing optional dependency before any work depends on it."""

from importlib.util import find_spec

from fzn_adaptive.errors import InputError

_MODULES = {
    "bench": ("jinja2", "plotly", "psutil", "rich"),
    "cluster": ("distributed",),
    "learn": ("highspy", "matplotlib"),
    "report": ("jinja2", "plotly"),
}


def require_extra(extra: str) -> None:
    missing = [module for module in _MODULES[extra] if find_spec(module) is None]
    if missing:
        raise InputError(
            f"the '{extra}' extra is not installed (missing: {', '.join(missing)}); "
            f'in a clone of fzn-adaptive, run: pip install ".[{extra}]"'
        )
