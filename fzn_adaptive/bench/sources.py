"""The files of one instance, in a form that can travel to a machine with no shared disk."""

import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

# Comments and strings are matched too, so that an include inside one is passed over.
_INCLUDE = re.compile(rb'%[^\n]*|/\*.*?\*/|\binclude\s*"([^"\n]+)"|"(?:\\.|[^"\\\n])*"', re.DOTALL)


def digest(parts: Iterable[bytes | str]) -> str:
    total = hashlib.sha256()
    for part in parts:
        data = part.encode(errors="surrogateescape") if isinstance(part, str) else part
        total.update(hashlib.sha256(data).digest())
    return total.hexdigest()[:24]


def read_code(model: Path) -> bytes:
    """Without comments, strings and includes."""
    return _INCLUDE.sub(b" ", model.read_bytes()) + b"\n"


def local_includes(model: Path) -> list[Path]:
    """The user's own files that a model includes, directly or not."""
    found = [Path(os.path.abspath(model))]
    for file in found:
        for name in filter(None, _INCLUDE.findall(file.read_bytes())):
            for folder in (file.parent, found[0].parent):
                path = Path(os.path.normpath(folder / os.fsdecode(name)))
                if path.is_file() and path not in found:
                    found.append(path)
    return found[1:]


@dataclass(frozen=True)
class Sources:
    arguments: tuple[str, ...]  # the model, then its data
    files: dict[str, bytes]  # by relative path; also what the model includes

    @classmethod
    def read(cls, model: Path, data: Sequence[Path]) -> "Sources":
        given = [Path(os.path.abspath(path)) for path in (model, *data)]
        paths = given + local_includes(model)
        root = os.path.commonpath([path.parent for path in paths])
        return cls(
            tuple(path.relative_to(root).as_posix() for path in given),
            {path.relative_to(root).as_posix(): path.read_bytes() for path in paths},
        )

    @property
    def digest(self) -> str:
        return digest(self.files.values())

    def write(self, folder: Path) -> list[str]:
        """Recreate the files, and return the paths to give to MiniZinc."""
        for name, content in self.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        return [str(folder / name) for name in self.arguments]
