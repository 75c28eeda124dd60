"""The command line of a solve. It is parsed by hand because argparse slows every start."""

from itertools import pairwise

from fzn_adaptive import __version__
from fzn_adaptive.errors import InputError
from fzn_adaptive.options import OPTIONS, Option, Options

_USAGE = """\
usage: fzn-adaptive [OPTION...] MODEL.fzn
       fzn-adaptive register [--dir DIR] [--remove]
       fzn-adaptive explain|bench|train|learn --help

Solves a FlatZinc model. After `fzn-adaptive register`, use `minizinc --solver adaptive`.

options:"""

_BY_FLAG = {option.flag: option for option in OPTIONS}
_VALUED = {option.flag for option in OPTIONS if option.value_type}


class _QuestionError(InputError):
    """--help or --version, which only the command line answers."""

    def __init__(self, flag: str) -> None:
        super().__init__(flag)
        self.flag = flag

    def __str__(self) -> str:
        return f"{self.flag} belongs to the command line"


def parse(argv: list[str]) -> tuple[Options, str]:
    """The options and the model's path, from the arguments after the program's name.

    Raises InputError for a bad command line; --help and --version print and raise SystemExit.
    """
    try:
        options, paths = parse_words(argv)
    except _QuestionError as question:
        print(f"fzn-adaptive {__version__}" if question.flag == "--version" else _help())
        raise SystemExit(0) from None
    except InputError as error:
        advice = _advice([word for before, word in pairwise(["", *argv]) if before not in _VALUED])
        raise InputError(f"{error}; {advice}" if advice else str(error)) from None
    if len(paths) != 1:
        given = ", ".join(map(repr, paths)) or "none"
        advice = _advice(paths) or "--help shows the usage"
        raise _usage_error(f"expected one FlatZinc file, got {given}; {advice}")
    return options, paths[0]


def _advice(words: list[str]) -> str:
    from fzn_adaptive.flatzinc.mistaken import advice_on_names

    return advice_on_names(words)


def parse_words(argv: list[str]) -> tuple[Options, list[str]]:
    """The options, and the words that are none."""
    options = Options()
    paths = []
    words = iter(argv)
    for word in words:
        if word in ("-h", "--help", "--version"):
            raise _QuestionError(word)
        if word == "--":
            paths += list(words)
        elif not word.startswith("-"):
            paths.append(word)
        elif word not in _BY_FLAG:
            raise _usage_error(f"unknown option {word!r}; --help lists the options")
        else:
            option = _BY_FLAG[word]
            value = True if option.value_type is None else _value(option, next(words, None))
            setattr(options, option.attribute, value)
            options.given += ((word, value),)
            if option.attribute == "solution_limit" and value is None:
                options.all_solutions = True
    options.add_implied()
    if "advisors" in options.heuristics and not options.profile:
        raise _usage_error("--heuristic advisors needs a --profile; `fzn-adaptive train` makes one")
    return options, paths


def _value(option: Option, text: str | None) -> object:
    assert option.value_type is not None
    needs = f"{option.flag} needs {option.value_type.expected}"
    if text is None:
        raise _usage_error(needs)
    try:
        return option.value_type.convert(text)
    except ValueError:
        raise _usage_error(f"{needs}, not {text!r}") from None


def _usage_error(cause: str) -> InputError:
    return InputError(f"fzn-adaptive: {cause}")


def _help() -> str:
    rows = [
        (f"{option.flag} {option.value_type.placeholder if option.value_type else ''}", option.help)
        for option in OPTIONS
    ]
    rows += [("--version", "print the version"), ("-h, --help", "print this help")]
    width = max(len(flag) for flag, _ in rows if len(flag) < 28)
    return "\n".join([_USAGE, *(f"  {flag:{width}}  {text}" for flag, text in rows)])
