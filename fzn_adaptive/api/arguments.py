"""What the functions of the interface take, checked and loaded."""

import math
import os
import re
import time
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple, TypeAlias

from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.loading import load_file, load_text
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.flatzinc.output import check_python_size
from fzn_adaptive.options import Options
from fzn_adaptive.search.bandit import PlugIns, PolicyFactory
from fzn_adaptive.search.solver import named_plug_ins
from fzn_adaptive.selectors.rewards import Reward

FlatZinc: TypeAlias = "str | os.PathLike[str]"
TimeLimit: TypeAlias = float | timedelta | None

_LONGEST_PATH = 4096


class Request(NamedTuple):
    model: Model
    options: Options
    plug_ins: PlugIns
    started: float  # by time.monotonic
    deadline: float


def read_request(
    flatzinc: FlatZinc,
    flags: Sequence[str],
    time_limit: TimeLimit,
    policy: PolicyFactory | None,
    reward: Reward | None,
) -> Request:
    started = time.monotonic()
    options = _options(flags)
    own = (("--policy", policy), ("--reward", reward))
    options.given += tuple((flag, value) for flag, value in own if value)
    deadline = started + seconds(time_limit, options)
    model = _load(flatzinc, keep=bool(options.cluster))
    check_python_size(model)
    named = named_plug_ins(options)
    plug_ins = PlugIns(policy or named.policy, reward or named.reward)
    return Request(model, options, plug_ins, started, deadline)


def seconds(time_limit: TimeLimit, options: Options) -> float:
    if isinstance(time_limit, timedelta):
        time_limit = time_limit.total_seconds()
    if time_limit is not None and math.isnan(time_limit):
        raise InputError("time_limit must be a number of seconds or a timedelta, not nan")
    limits = [time_limit, None if options.time_limit_ms is None else options.time_limit_ms / 1000]
    return min((limit for limit in limits if limit is not None), default=math.inf)


def _load(flatzinc: FlatZinc, *, keep: bool) -> Model:
    if isinstance(flatzinc, str) and not _is_path(flatzinc):
        return load_text(flatzinc, keep=keep)
    return load_file(flatzinc, keep=keep)


def _is_path(text: str) -> bool:
    """Every FlatZinc item ends in a semicolon. A file that is missing is known by its name."""
    if len(text) > _LONGEST_PATH or "\n" in text or "\0" in text:
        return False
    if re.match(r'\s*\{\s*"', text):  # JSON
        return os.path.isfile(text)
    if ";" in text:
        return not text.rstrip().endswith(";") and os.path.isfile(text)
    return os.path.exists(text) or bool(re.search(r"^\S+$|\.[A-Za-z]\w*$", text))


def _options(flags: Sequence[str]) -> Options:
    if isinstance(flags, str):
        raise InputError(f"flags must be a list of words, such as {flags.split()!r}")
    options, others = parse_words(list(flags))
    if others:
        raise InputError(f"{others[0]!r} is not a flag")
    if options.report or options.verbose:
        raise InputError("--report and -v belong to the command line")
    return options
