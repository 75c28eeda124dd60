"""What a checkpoint holds, and its file. docs/checkpoints.md describes the format."""

import json
import math
import os
from collections.abc import Mapping
from hashlib import sha256
from typing import Any, NamedTuple

from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN
from fzn_adaptive.search.profile import ConsistencyRecord

FORMAT, VERSION = "fzn-adaptive checkpoint", 1
_HEAD_BYTES = 4096  # the format's name is within them, so that a large stranger is not read


class Lessons(NamedTuple):
    """What the selectors have learned."""

    arms: Mapping[str, tuple[float, float]] = {}  # the weight of its plays, and their mean reward
    free_shares: Mapping[str, float] = {}  # of the neighbourhoods
    consistency: ConsistencyRecord | None = None


class Checkpoint(NamedTuple):
    solver: str  # the version that wrote it
    model: str  # a fingerprint, as is `encoding`
    encoding: str | None
    bound: int | None = None  # on the objective's term, of the first goal if there are several
    is_refuted: bool = False  # there is no solution
    lessons: Lessons = Lessons()
    solution: list[int] | None = None  # a value per variable

    def text(self) -> str:
        paid = self.lessons.consistency
        fields = {
            "format": FORMAT,
            "version": VERSION,
            "solver": self.solver,
            "model": self.model,
            "encoding": self.encoding,
            "bound": self.bound,
            "refuted": self.is_refuted,
            "arms": self.lessons.arms,
            "free_shares": self.lessons.free_shares,
            "consistency": paid and paid._asdict(),
            "solution": self.solution,
        }
        texts = {key: _compact(value) for key, value in fields.items()}
        texts["checksum"] = _compact(_checksum(texts))
        return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in texts.items()) + "\n}\n"


def refusal(path: str, cause: str) -> InputError:
    advice = "it is left as it was. To start afresh, remove it or name another file"
    return InputError(printable(f"{path}: {cause}; {advice}"))


def read_checkpoint(path: str) -> Checkpoint | None:
    """None if there is no such file."""
    if not os.path.exists(path):
        return None
    if not os.path.isfile(path):
        raise InputError(printable(f"{path}: a checkpoint must be an ordinary file"))
    try:
        with open(path, "rb") as file:
            head = file.read(_HEAD_BYTES)
            if FORMAT.encode() not in head:
                raise refusal(path, "not a checkpoint, or damaged")
            fields = json.loads(head + file.read())
        return _checkpoint(fields, path)
    except OSError as error:
        raise InputError(printable(f"{path}: {error.strerror}")) from None
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise refusal(path, "the checkpoint is damaged") from None


def _checkpoint(fields: dict[str, Any], path: str) -> Checkpoint:
    version = _typed(fields["version"], int)
    _require(fields["format"] == FORMAT and version >= 1)
    if version > VERSION:
        newer = f"the checkpoint has format version {version}, and this fzn-adaptive reads up to"
        raise refusal(path, f"{newer} {VERSION}, so upgrade it")
    checksum = fields.pop("checksum")
    _require(checksum == _checksum({key: _compact(value) for key, value in fields.items()}))
    bound, solution, encoding = fields["bound"], fields["solution"], fields["encoding"]
    integers = [*(solution or ()), *(() if bound is None else (bound,))]
    _require(all(type(value) is int and INT64_MIN <= value <= INT64_MAX for value in integers))
    return Checkpoint(
        _typed(fields["solver"], str),
        _typed(fields["model"], str),
        None if encoding is None else _typed(encoding, str),
        bound,
        _typed(fields["refuted"], bool),
        _lessons(fields),
        None if solution is None else _typed(solution, list),
    )


def _lessons(fields: dict[str, Any]) -> Lessons:
    arms = {name: (float(plays), float(mean)) for name, (plays, mean) in fields["arms"].items()}
    shares = {name: float(share) for name, share in fields["free_shares"].items()}
    _require(all(0 <= plays < math.inf and 0 <= mean <= 1 for plays, mean in arms.values()))
    _require(all(0 < share <= 1 for share in shares.values()))
    if (paid := fields["consistency"]) is None:
        return Lessons(arms, shares)
    levels = tuple(_typed(level, str) for level in paid["levels"])
    strengths = {kind: _typed(strength, str) for kind, strength in paid["strengths"].items()}
    return Lessons(arms, shares, ConsistencyRecord(levels, strengths))


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), sort_keys=True, allow_nan=False)


def _checksum(texts: Mapping[str, str]) -> str:
    """No checker could tell a damaged bound from a true one."""
    return sha256("".join(f"{key}={texts[key]}\n" for key in sorted(texts)).encode()).hexdigest()


def _typed(value: Any, kind: type) -> Any:
    _require(type(value) is kind)
    return value


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError
