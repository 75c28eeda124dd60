"""Tells a user who gave some other file for FlatZinc what it is, and what to do with it.

Only what has already failed to load is looked at, so a wrong guess costs no answer.
"""

import os
import re
from collections.abc import Sequence

from fzn_adaptive.system import join_command

_HEAD_BYTES = 1 << 16
_MODEL, _DATA = "a MiniZinc model", "MiniZinc data"
_OUTPUT_MODEL, _JSON = "MiniZinc's output model", "FlatZinc in JSON"
_BY_SUFFIX = {".mzn": _MODEL, ".dzn": _DATA, ".json": _DATA, ".ozn": _OUTPUT_MODEL}

_COMMENT_OR_STRING = r'%[^\n]*|/\*.*?(?:\*/|\Z)|"(?:\\.|[^"\\\n])*"'
_ONLY_IN_MODELS = (
    r'\binclude\s*"|\boutput\s*[\[("]|\b(?:enum|function)\s+\w|\blet\s*\{'
    r"|\b(?:forall|exists|sum)\s*\(|/\\|\\/|!=|[\w)\]]\s*(?:[<>]=?|\*)\s*[\w(-]"
    r"|(?:\A|;)\s*(?:int|bool|float)\s*:\s*\w+\s*;|\bconstraint\s+\w+\s*[-+=\[]"
)


def advice_on_file(path: str) -> str:
    """Empty if the file may be FlatZinc after all."""
    try:
        if not os.path.isfile(path):  # a pipe cannot be read twice
            return ""
        with open(path, "rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:
        return ""
    # Keywords are ASCII, so dropping the zero bytes reads UTF-16 and UTF-32 well enough.
    kind = _kind_of_text(head.replace(b"\0", b"").decode("ascii", errors="ignore"))
    named = _kind_of_name(path)
    return _advice(kind if kind == _JSON else named or kind, [path])


def advice_on_text(text: str) -> str:
    return _advice(_kind_of_text(text[:_HEAD_BYTES]), [])


def advice_on_names(words: Sequence[str]) -> str:
    """For a command line that was meant for MiniZinc."""
    models = [word for word in words if _kind_of_name(word) == _MODEL]
    data = [word for word in words if _kind_of_name(word) == _DATA]
    return f"to solve {_MODEL}, run `{_command(models + data)}`" if models else ""


def _kind_of_name(path: str) -> str:
    return _BY_SUFFIX.get(os.path.splitext(path)[1].lower(), "")


def _kind_of_text(text: str) -> str:
    if re.match(r'\s*\{\s*"', text):
        return _JSON if re.search(r'"(?:variables|solve)"\s*:\s*\{|"args"\s*:', text) else _DATA
    code = re.sub(_COMMENT_OR_STRING, lambda m: '""' * (m[0][0] == '"'), text, flags=re.DOTALL)
    if re.match(r"\s*[A-Za-z]\w*\s*=", code) and not re.search(r"\b(?:var|solve)\b", code):
        return _DATA
    return _MODEL if re.search(_ONLY_IN_MODELS, code) else ""


def _advice(kind: str, paths: list[str]) -> str:
    if kind == _JSON:
        return ""
    # MiniZinc tells files apart by their suffix.
    is_named = all(_kind_of_name(path) == kind for path in paths) and paths
    if kind == _MODEL:
        how = "solve it with" if is_named else "save it as model.mzn and run"
        command = _command(paths if is_named else ["model.mzn"])
        return f"this is {kind}, not FlatZinc: {how} `{command}`"
    if kind == _DATA:
        command = _command(["model.mzn", *(paths if is_named else ["data.dzn"])])
        return f"this looks like {kind}, not FlatZinc: it goes with a model, as in `{command}`"
    return f"this is {kind}: give the .fzn file that was written with it" if kind else ""


def _command(paths: Sequence[str]) -> str:
    return join_command(["minizinc", "--solver", "adaptive", *paths])
