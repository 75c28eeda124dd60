"""The file that a model includes. docs/learned-propagators.md describes its parts."""

import contextlib
import re
import textwrap
from pathlib import Path

from fzn_adaptive.errors import InputError
from fzn_adaptive.files import check_writable, write_atomically
from fzn_adaptive.learning.indexicals.predicate import Predicate, copy_prefix, include_name
from fzn_adaptive.learning.indexicals.program import Program
from fzn_adaptive.learning.indexicals.source import SIGNATURE
from fzn_adaptive.registration import library_folder
from fzn_adaptive.syntax import read_source

FILE_FORMAT = 2
_NATIVE = "adaptive_learned.mzn"
_WIDTH = 100

# MiniZinc looks in the solver's library first, and only then beside the including file.
_FOR_OTHER_SOLVERS = f"""\
{SIGNATURE}{FILE_FORMAT}.
% Other solvers read this file in place of fzn-adaptive's own, and so use the definitions alone.
test adaptive_learned(int: version, array[int] of var int: xs, array[int] of int: lows,
                      array[int] of int: highs, array[int] of int: program) = true;
"""


class Destination:
    """Checked when it is made, so that no learning is lost to a path."""

    def __init__(self, name: str, folder: Path | None) -> None:
        library = library_folder()
        self.path = (folder or library) / include_name(name)
        self.is_library = (folder or library).resolve() == library.resolve()
        rival = library / include_name(name)
        self.hidden_by = rival if rival.exists() and not self.is_library else None
        if self.path.is_file() and not read_source(self.path).startswith(SIGNATURE):
            raise InputError(f"will not replace {self.path}: it is not a learned propagator")
        missing = [parent for parent in self.path.parents if not parent.exists()]
        try:
            self._make_folder()
            check_writable(self.path)
        except InputError as error:
            advice = "; the solver's library is read-only, so give --out DIR"
            raise InputError(f"{error}{advice * self.is_library}") from None
        finally:
            with contextlib.suppress(OSError):
                for parent in missing:
                    parent.rmdir()

    def holds_other_than(self, predicate: Predicate) -> bool:
        """Whether to write would change the meaning of models that include the present file."""
        return self.path.is_file() and _copies(predicate) + "\n" not in read_source(self.path)

    def write(self, text: str) -> None:
        self._make_folder()
        if not self.is_library and not self.path.with_name(_NATIVE).exists():
            write_atomically(self.path.with_name(_NATIVE), _FOR_OTHER_SOLVERS)
        write_atomically(self.path, text)

    def _make_folder(self) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None


def library_text(predicate: Predicate, program: Program) -> str:
    includes = dict.fromkeys([f'include "{_NATIVE}";', *predicate.includes])
    sections = [
        _heading(predicate, program),
        "\n".join(includes),
        _copies(predicate),
        _program(predicate, program),
        _constants_check(predicate),
        _learned_predicate(predicate, program),
    ]
    return "\n\n".join(filter(None, sections)) + "\n"


def _copies(predicate: Predicate) -> str:
    comment = "% The definition as it was learned. It rejects every non-solution.\n"
    return comment + "\n\n".join(predicate.definitions)


def _heading(predicate: Predicate, program: Program) -> str:
    name = predicate.name
    pairs = zip(predicate.variables, predicate.domains, strict=True)
    domains = ", ".join(f"{variable} in {low}..{high}" for variable, (low, high) in pairs)
    paragraph = (
        f"{name}_learned means what {name} meant when it was learned: after a change to {name}, "
        f"learn it again. It adds these indexicals, which keep every solution with {domains}. "
        "/< and /> divide rounding down and up."
    )
    lines = [*textwrap.wrap(paragraph, _WIDTH - 2), "", *wrapped_notation(predicate, program)]
    return "\n".join([f"{SIGNATURE}{FILE_FORMAT}.", *(f"% {line}".rstrip() for line in lines)])


def wrapped_notation(predicate: Predicate, program: Program) -> list[str]:
    wrapper = textwrap.TextWrapper(
        _WIDTH - 2, initial_indent="  ", subsequent_indent=" " * 12, break_long_words=False
    )
    # A line breaks only before the sign of a term, or before a division.
    lines = program.notation(predicate.variables)
    glued = (re.sub(r" (?![-+] |/[<>] \()", "\0", line) for line in lines)
    return [part.replace("\0", " ") for line in glued for part in wrapper.wrap(line)]


def _program(predicate: Predicate, program: Program) -> str:
    wrapper = textwrap.TextWrapper(_WIDTH - 2, initial_indent="  ", subsequent_indent="    ")
    rows = [", ".join(map(str, indexical.numbers())) for indexical in program.indexicals]
    body = ",\n".join(wrapper.fill(row) for row in rows)
    return f"array[int] of int: {predicate.name}_learned_program = [\n{body}];"


def _constants_check(predicate: Predicate) -> str:
    if not predicate.constants:
        return ""
    name = predicate.name
    same = " /\\\n     ".join(
        f"{text} = {_quoted(value)}" for text, value in predicate.constants.items()
    )
    warning = f"Warning: {name} was learned with other data, so its indexicals are not used."
    return (
        "% The indexicals hold only for the values that the model's parameters had.\n"
        f"bool: {name}_learned_fits_data =\n  if {same}\n  then true\n"
        f'  else trace("{warning}\\n", false)\n  endif;'
    )


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _learned_predicate(predicate: Predicate, program: Program) -> str:
    """The copy is called in the caller's own context, and so is flattened as the original is.

    A `_reif` would make every context a mixed one, which MiniZinc treats in other ways. The
    conditions come first, to see the domains before the copy narrows them.
    """
    name, variables = predicate.name, predicate.variables
    # The copy enforces the domains of the types.
    declared = ", ".join(parameter.open_form for parameter in predicate.parameters)
    arguments = ", ".join(parameter.name for parameter in predicate.parameters)
    condition = " /\\\n       ".join(_conditions(predicate)) or "true"
    return f"""\
predicate {name}_learned({declared}) =
  if mzn_in_root_context(0) then
    if {condition}
    then adaptive_learned({FILE_FORMAT}, [{", ".join(variables)}],
           {program.lows}, {program.highs}, {name}_learned_program)
    else true
    endif
  else true
  endif /\\
  {copy_prefix(name)}{name}({arguments});"""


def _conditions(predicate: Predicate) -> list[str]:
    """When the proof covers a call."""
    conditions = [f"{predicate.name}_learned_fits_data"] if predicate.constants else []
    domains = iter(predicate.domains)
    for parameter in predicate.parameters:
        if parameter.indices:
            first, last = parameter.indices
            conditions.append(f"index_set({parameter.name}) = {first}..{last}")
        for variable, (low, high) in zip(parameter.variables, domains, strict=False):
            least, greatest = parameter.type_bounds or (low - 1, high + 1)
            if least < low or greatest > high:
                values = f"{variable} in" if parameter.is_constant else f"dom({variable}) subset"
                conditions.append(f"{values} {low}..{high}")
    return conditions
