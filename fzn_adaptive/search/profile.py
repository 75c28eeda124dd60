"""What training has learned about a model, and its file. docs/training.md describes the format."""

import json
import os
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from fzn_adaptive.engine.engine import STRENGTHS
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.options import ARMS, LEVELS, Options
from fzn_adaptive.search import settings as choices
from fzn_adaptive.search.settings import Settings
from fzn_adaptive.selectors.advisors import ADVISORS

FORMAT, VERSION = "fzn-adaptive profile", 2
_LARGEST_FILE = 1 << 24
_LARGEST_WEIGHT = 1e9
_LEAST_PRIOR, _GREATEST_PRIOR = 0.1, 4.0
_ALL_ARMS = (*ARMS, "advisors", "relax")

Kind = TypeVar("Kind")


class Fingerprint(NamedTuple):
    """What FlatZinc shows of a model, whatever its data."""

    name: str
    goal: str
    outputs: tuple[str, ...]
    predicates: tuple[str, ...]

    @classmethod
    def of(cls, name: str, models: Collection[Model]) -> "Fingerprint":
        outputs = {output.name for model in models for output in model.outputs}
        predicates = {predicate for model in models for predicate in model.groups}
        return cls(name, next(iter(models)).goal, tuple(sorted(outputs)), tuple(sorted(predicates)))

    def resembles(self, model: Model) -> bool:
        """Data can remove some variables and constraints, or bring others in."""
        other = Fingerprint.of("", [model])
        pairs = (self.outputs, other.outputs), (self.predicates, other.predicates)
        return self.goal == other.goal and all(
            2 * len(set(known) & set(seen)) > len(seen) or not seen for known, seen in pairs
        )


class ArmRecord(NamedTuple):
    reward: float  # its mean
    solutions: float  # its share of them
    free_share: float | None = None  # of a neighbourhood


class ConsistencyRecord(NamedTuple):
    """What paid."""

    levels: tuple[str, ...]
    strengths: Mapping[str, str]  # by kind of global


class Profile(NamedTuple):
    model: Fingerprint
    advisors: Mapping[str, float]
    arms: Mapping[str, ArmRecord]
    consistency: ConsistencyRecord | None
    training: Mapping[str, object]  # for the reader only
    settings: Settings | None = None  # version 1 has none

    def settings_under(self, options: Options) -> Settings:
        return (self.settings or Settings()).under(options)

    def priors(self, arms: Sequence[str]) -> list[float]:
        """How much to explore each arm, where 1 is as without a profile."""
        records = self.arms.values()
        most_reward = max((record.reward for record in records), default=0) or 1
        most_solutions = max((record.solutions for record in records), default=0) or 1

        def prior(record: ArmRecord) -> float:
            promise = max(record.reward / most_reward, record.solutions / most_solutions)
            return _LEAST_PRIOR + (_GREATEST_PRIOR - _LEAST_PRIOR) * promise

        return [prior(self.arms[arm]) if arm in self.arms else 1 for arm in arms]

    def text(self) -> str:
        fields = {
            "format": FORMAT,
            "version": VERSION if self.settings else 1,
            "model": self.model._asdict(),
            "training": self.training,
            "advisors": self.advisors,
            "arms": {name: record._asdict() for name, record in self.arms.items()},
            "consistency": self.consistency and self.consistency._asdict(),
        }
        if self.settings:
            fields["settings"] = self.settings._asdict()
        return json.dumps(fields, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def read_profile(path: str | os.PathLike[str]) -> Profile:
    try:
        with open(path, "rb") as file:
            return parse_profile(file.read(_LARGEST_FILE + 1), os.fspath(path))
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: {error.strerror}") from None


def parse_profile(content: bytes, name: str) -> Profile:
    """From UTF-8, UTF-16 or UTF-32."""
    if len(content) > _LARGEST_FILE:
        raise InputError(f"{name}: not a profile: it is larger than 16 MiB")
    try:
        fields = json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}:{error.lineno}: not a profile, or damaged: {error.msg}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{name}: not a profile, or damaged: it is not JSON in Unicode") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'{name}: not a profile: its "format" is not "{FORMAT}"')
    try:
        version = _field(fields, "version", int)
        if version > VERSION:
            raise InputError(
                f"{name}: the profile has format version {version}, and this fzn-adaptive reads up "
                f"to {VERSION}; upgrade it, or train again"
            )
        _require(version >= 1, '"version" must be 1 or more')
        return _profile(fields, version)
    except ValueError as error:
        raise InputError(f"{name}: the profile is damaged: {error}") from None


def _profile(fields: dict[str, Any], version: int) -> Profile:
    model, advisors = _field(fields, "model", dict), _field(fields, "advisors", dict)
    arms = _field(fields, "arms", dict) if "arms" in fields else {}
    _require_known(advisors, ADVISORS, "advisor")
    _require_known(arms, _ALL_ARMS, "arm")
    names = _field(model, "name", str), _field(model, "goal", str)
    return Profile(
        Fingerprint(*names, _texts(model, "outputs"), _texts(model, "predicates")),
        {name: _number(advisors, name, -_LARGEST_WEIGHT, _LARGEST_WEIGHT) for name in advisors},
        {name: _arm(_field(arms, name, dict)) for name in arms},
        None if fields.get("consistency") is None else _paid(_field(fields, "consistency", dict)),
        _field(fields, "training", dict) if "training" in fields else {},
        _settings(_field(fields, "settings", dict)) if version > 1 else None,
    )


def _settings(given: dict[str, Any]) -> Settings:
    _require_known(given, Settings._fields, "setting")
    fields: dict[str, Any] = Settings()._asdict() | {"skipped_rules": []} | given
    named, rules = _field(fields, "shares", dict), _texts(fields, "skipped_rules")
    _require_known(named, _ALL_ARMS, "arm")
    _require_known(rules, choices.OPTIONAL_RULES, "optional rule")
    most = choices.MOST_SHARED
    shares = {name: _number(named, name, 0, most) for name in named}
    _require(round(sum(shares.values()), 9) <= most, f'"shares" must add up to at most {most}')
    scale, scales = fields["restart_scale"], choices.RESTART_SCALES
    _require(
        scale is None or _field(fields, "restart_scale", int) in scales,
        f'"restart_scale" must be from {scales[0]} to {scales[-1]}',
    )
    levels = _choice(fields, "levels", choices.LEVEL_CHOICES)
    relaxation = _choice(fields, "relaxation", choices.RELAXATION_CHOICES)
    return Settings(shares, levels, relaxation, scale, rules)


def _arm(fields: dict[str, Any]) -> ArmRecord:
    share = None if fields.get("free_share") is None else _number(fields, "free_share", 0, 1)
    return ArmRecord(_number(fields, "reward", 0, 1), _number(fields, "solutions", 0, 1), share)


def _paid(fields: dict[str, Any]) -> ConsistencyRecord:
    levels, strengths = _texts(fields, "levels"), _field(fields, "strengths", dict)
    _require_known(levels, LEVELS, "level")
    _require_known([_field(strengths, kind, str) for kind in strengths], STRENGTHS, "strength")
    return ConsistencyRecord(levels, strengths)


def _field(fields: dict[str, Any], key: str, kind: type[Kind]) -> Kind:
    words = {dict: "an object", list: "a list", str: "a string", int: "a whole number"}
    _require(key in fields, f'"{key}" is missing')
    value: Kind = fields[key]
    _require(type(value) is kind, f'"{key}" must be {words[kind]}')
    return value


def _choice(fields: dict[str, Any], key: str, known: Sequence[str]) -> str:
    choice = _field(fields, key, str)
    _require(choice in known, f'"{key}" must be one of {", ".join(known)}')
    return choice


def _texts(fields: dict[str, Any], key: str) -> tuple[str, ...]:
    items = _field(fields, key, list)
    _require(all(isinstance(item, str) for item in items), f'"{key}" must hold strings')
    return tuple(items)


def _number(fields: dict[str, Any], key: str, least: float, most: float) -> float:
    value = fields.get(key)
    fits = type(value) in (int, float) and least <= fields[key] <= most
    _require(fits, f'"{key}" must be a number from {least:g} to {most:g}')
    return float(fields[key])


def _require_known(names: Collection[str], known: Collection[str], what: str) -> None:
    for name in names:
        _require(name in known, f'there is no {what} "{name}"')


def _require(condition: bool, cause: str) -> None:
    if not condition:
        raise ValueError(cause)
