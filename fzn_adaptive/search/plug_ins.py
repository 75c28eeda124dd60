"""Loads the classes that --policy and --reward name."""

import runpy
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from fzn_adaptive.errors import InputError
from fzn_adaptive.options import Options
from fzn_adaptive.search.bandit import PlugIns
from fzn_adaptive.selectors.rewards import Play


class _PlugIn:
    """A policy or a reward whose faults are reported as the user's, with their place."""

    def __init__(self, where: str, *arguments: object) -> None:
        self._path, _, name = where.rpartition(":")
        with self._blamed():
            defined = runpy.run_path(self._path)
        if name not in defined:
            raise InputError(f"{self._path} does not define {name}")
        with self._blamed():
            self._object: Any = defined[name](*arguments)

    def choose(self, available: Sequence[int]) -> Any:
        with self._blamed():
            return self._object.choose(available)

    def update(self, arm: int, reward: float) -> None:
        with self._blamed():
            self._object.update(arm, reward)

    def __call__(self, play: Play) -> Any:
        with self._blamed():
            return self._object(play)

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [f":{frame.lineno}" for frame in frames if frame.filename == self._path]
            place = self._path + "".join(lines[-1:])
            raise InputError(f"{place}: {type(error).__name__}: {error}") from None


def load_plug_ins(options: Options) -> PlugIns:
    policy, reward = options.policy, options.reward
    return PlugIns(
        (lambda arms: _PlugIn(policy, arms)) if policy else None,
        _PlugIn(reward) if reward else None,
    )
