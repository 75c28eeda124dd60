"""Files that users keep are replaced whole or not at all."""

import contextlib
import os

from fzn_adaptive.errors import InputError
from fzn_adaptive.system import copy_permissions


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raises InputError now for a path that `write_atomically` would refuse after a long run."""
    if os.path.isdir(path):
        raise InputError(f"cannot write {os.fspath(path)}: it is a folder")
    if os.path.exists(path) and not os.path.isfile(path):
        return
    draft = _draft_beside(os.path.realpath(path))
    try:
        open(draft, "xb").close()
        os.unlink(draft)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Raises InputError if it cannot, and then leaves what was there. Text is written as UTF-8."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = os.path.realpath(path)  # a link stays a link
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as stream:  # a device or a pipe cannot be replaced
                stream.write(data)
        else:
            _replace(target, data)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def _replace(target: str, data: bytes) -> None:
    draft = _draft_beside(target)
    try:
        with open(draft, "xb") as file:
            with contextlib.suppress(FileNotFoundError):
                copy_permissions(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)


def _draft_beside(target: str) -> str:
    return os.path.join(os.path.dirname(target), f".fzn-adaptive-{os.urandom(6).hex()}.tmp")
