"""Reads what a user has given as FlatZinc, and says so if it is something else."""

import os

from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.flatzinc.reader import read_file, read_text


def load_file(path: str | os.PathLike[str], *, keep: bool = False) -> Model:
    try:
        return read_file(path, keep=keep)
    except InputError as error:
        from fzn_adaptive.flatzinc.mistaken import advice_on_file

        raise _advised(error, advice_on_file(os.fsdecode(path))) from None


def load_text(text: str, *, keep: bool = False) -> Model:
    try:
        return read_text(text, keep=keep)
    except InputError as error:
        from fzn_adaptive.flatzinc.mistaken import advice_on_text

        raise _advised(error, advice_on_text(text)) from None


def _advised(error: InputError, advice: str) -> InputError:
    return InputError(f"{error}; {printable(advice)}") if advice else error
