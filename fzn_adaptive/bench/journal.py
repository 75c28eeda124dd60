"""The results file: an append-only log of JSON lines, and the state that replaying it gives."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from fzn_adaptive import system
from fzn_adaptive.bench.records import (
    FORMAT_VERSION,
    Check,
    Discard,
    EntrantRecord,
    InstanceRecord,
    Known,
    Limits,
    Record,
    Run,
    RunKey,
    Solution,
    Status,
    Validity,
)
from fzn_adaptive.errors import InputError

FILE_NAME = "results.jsonl"

_TYPES: dict[str, type[Record]] = {
    "instance": InstanceRecord,
    "entrant": EntrantRecord,
    "run": Run,
    "check": Check,
    "discard": Discard,
}
_TYPE_NAMES = {kind: name for name, kind in _TYPES.items()}
_ENUMS = {"known": Known, "status": Status, "validity": Validity}
_HEADER_START = b'{"type": "campaign"'

Stored = TypeVar("Stored", bound=Record | Limits | Solution)


@dataclass
class Results:
    limits: Limits
    instances: dict[str, InstanceRecord] = field(default_factory=dict)
    entrants: dict[str, EntrantRecord] = field(default_factory=dict)
    runs: dict[RunKey, Run] = field(default_factory=dict)
    checks: dict[tuple[str, str], Check] = field(default_factory=dict)

    def apply(self, record: Record) -> None:
        """Take in a record. An instance or entrant that has changed loses its earlier results."""
        match record:
            case InstanceRecord(name):
                old = self.instances.get(name, record)
                if (old.digest, old.minizinc) != (record.digest, record.minizinc):
                    self.runs = {key: run for key, run in self.runs.items() if key.instance != name}
                    self.checks = {key: old for key, old in self.checks.items() if key[0] != name}
                self.instances[name] = record
            case EntrantRecord(label):
                if self.entrants.get(label, record) != record:
                    self.runs = {key: run for key, run in self.runs.items() if key.entrant != label}
                self.entrants[label] = record
            case Run():
                if record.instance not in self.instances or record.entrant not in self.entrants:
                    raise ValueError("a run of an undeclared instance or entrant")
                self.runs[record.key] = record
            case Check(instance, solution):
                self.checks[instance, solution] = record
            case Discard(instance, entrant, seed):
                self.runs.pop(RunKey(instance, entrant, seed), None)


class Journal:
    """Results that reach the disk as they are added."""

    def __init__(self, stream: BinaryIO, results: Results) -> None:
        self._stream = stream
        self.results = results

    def add(self, *records: Record) -> None:
        _append(self._stream, ({"type": _TYPE_NAMES[type(r)], **asdict(r)} for r in records))
        for record in records:
            self.results.apply(record)


def read_results(folder: Path) -> Results:
    """Read what is there so far; a campaign may be writing at the same time."""
    path = folder / FILE_NAME
    results = _replay(path, _whole_lines(path.read_bytes())) if path.is_file() else None
    if results is None:
        raise InputError(f"{folder} holds no results ({FILE_NAME} is missing or empty)")
    return results


@contextmanager
def open_journal(folder: Path, limits: Limits) -> Iterator[Journal]:
    """Open a campaign for writing. `limits` apply only if it is a new one."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / FILE_NAME
    with path.open("a+b") as stream:
        if not system.lock(stream, wait=False):
            raise InputError(f"another campaign is writing to {folder}")
        stream.seek(0)
        whole = _whole_lines(stream.read())
        results = _replay(path, whole)
        stream.truncate(len(whole))
        if whole and not whole.endswith(b"\n"):
            stream.write(b"\n")
        if results is None:
            results = Results(limits)
            _append(stream, [{"type": "campaign", "version": FORMAT_VERSION, **asdict(limits)}])
        yield Journal(stream, results)


def _append(stream: BinaryIO, entries: Iterable[dict[str, object]]) -> None:
    stream.write("".join(json.dumps(entry) + "\n" for entry in entries).encode())
    stream.flush()
    os.fsync(stream.fileno())


def _whole_lines(content: bytes) -> bytes:
    """Drop a last line whose writing was cut short."""
    head, newline, tail = content.rpartition(b"\n")
    if not newline and not _HEADER_START.startswith(tail[: len(_HEADER_START)]):
        return content  # Somebody else's file, which replaying will refuse.
    try:
        json.loads(tail)
    except ValueError:
        return head + newline
    return content


def _replay(path: Path, content: bytes) -> Results | None:
    results = None
    for number, line in enumerate(content.splitlines(), 1):
        if not line.strip():
            continue
        try:
            entry = json.loads(line)
            if results is not None:
                results.apply(_build(_TYPES[entry["type"]], entry))
            elif entry["version"] == FORMAT_VERSION:
                results = Results(_build(Limits, entry))
            else:
                raise InputError(
                    f"{path} has format version {entry['version']}, "
                    f"but this release reads version {FORMAT_VERSION}"
                )
        except InputError:
            raise
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{path}, line {number}: not a results record ({error}); mend or delete that line"
            ) from error
    return results


def _build(kind: type[Stored], entry: dict[str, Any]) -> Stored:
    """Unknown keys are passed over, so that the format can gain fields within a version."""
    values = {item.name: entry[item.name] for item in fields(kind) if item.name in entry}
    for name in values.keys() & _ENUMS.keys():
        values[name] = _ENUMS[name](values[name])
    if "solutions" in values:
        values["solutions"] = tuple(_build(Solution, item) for item in values["solutions"])
    return kind(**values)
