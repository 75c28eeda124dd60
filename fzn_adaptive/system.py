"""All that differs between Linux, macOS and Windows. tests/layers/ holds it here.

Every solve loads this module, so what only some need is imported where it is used.
"""

import errno
import io
import os
import signal
import stat
import sys
import time
from contextlib import suppress
from typing import IO, Any

EXECUTABLE_SUFFIX = ".exe" if sys.platform == "win32" else ""
EXTENSION_SUFFIX = ".pyd" if sys.platform == "win32" else ".so"
TEMPORARY_FOLDER_VARIABLES = ("TMPDIR", "TEMP", "TMP") if sys.platform == "win32" else ("TMPDIR",)
SPLITS_SHARED_MEMORY = sys.platform == "linux"  # among the processes that share it, on request
MOST_POOL_PROCESSES = 61 if sys.platform == "win32" else sys.maxsize  # ProcessPoolExecutor's limit

_LOCK_POLL_SECONDS = 0.05
_BYTE_TO_LOCK = 1 << 40  # Windows lets nobody read what is locked, so it lies far past the end
_PR_SET_CHILD_SUBREAPER = 36


# Signals and processes


def catch_stop_signals() -> int:
    """From now on a request to stop only writes its number to a pipe. Returns the end to read.

    MiniZinc sends SIGTERM or SIGINT. On Windows it sends Ctrl-C, which arrives as SIGINT.
    """
    numbers = [signal.SIGINT, signal.SIGTERM]
    reader, writer = os.pipe()
    if sys.platform == "win32":
        numbers.append(signal.SIGBREAK)
    else:
        os.set_blocking(writer, False)
    signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    for number in numbers:
        signal.signal(number, lambda *_: None)
    if hasattr(signal, "pthread_sigmask"):  # a parent's mask is inherited
        signal.pthread_sigmask(signal.SIG_UNBLOCK, numbers)
    return reader


def out_of_reach() -> dict[str, Any]:
    """Arguments to Popen, so that Ctrl-C passes neither to the child nor from it.

    On Windows, MiniZinc sends it to all that share its console when its time is up.
    """
    if sys.platform == "win32":
        import subprocess

        return {"creationflags": subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def adopt_orphans() -> None:
    """Descendants whose parent ends become our children, on the one system that offers it."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def split_command(text: str) -> list[str]:
    """Raises ValueError for an open quote. On Windows a backslash is part of a path."""
    import shlex

    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if sys.platform == "win32":
        lexer.escape = ""
    return list(lexer)


def join_command(words: list[str]) -> str:
    """For the user to paste into a shell."""
    import shlex

    if sys.platform != "win32":
        return shlex.join(words)
    # Only double quotes count in cmd.exe, and no file has one in its name.
    plain = {word for word in words if shlex.quote(text := word.replace("\\", "/")) == text}
    return " ".join(word if word in plain else f'"{word}"' for word in words)


# Output


def use_utf8_output() -> None:
    """Redirected on Windows, `print` would fail on a name outside the local code page."""
    if sys.platform == "win32":
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def write_some(descriptor: int, data: memoryview) -> int:
    """As os.write, for UTF-8. Newlines stay as they are: Python opens its streams as binary."""
    if sys.platform != "win32":
        return os.write(descriptor, data)
    if os.isatty(descriptor):
        with open(descriptor, "wb", buffering=0, closefd=False) as console:  # this one takes UTF-8
            return console.write(data)
    try:
        return os.write(descriptor, data)
    except OSError as error:
        if error.errno == errno.EINVAL and is_pipe(descriptor):
            raise BrokenPipeError from None
        raise


def is_pipe(descriptor: int) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(descriptor).st_mode)
    except OSError:
        return False


def unread_bytes(descriptor: int) -> int:
    """What is waiting in a pipe that we write to; 0 for anything else, and if there is no telling.

    Windows does not tell, but its pipes hold only 4 KiB.
    """
    if sys.platform != "win32" and is_pipe(descriptor):
        with suppress(ImportError, OSError):
            if sys.platform == "darwin":  # where FIONREAD answers only at the reading end
                return os.fstat(descriptor).st_size
            from fcntl import ioctl
            from termios import FIONREAD

            return int.from_bytes(ioctl(descriptor, FIONREAD, bytes(4)), sys.byteorder)
    return 0


# Memory


def resident_mebibytes() -> float:
    return (_linux_status(b"VmRSS:") or _memory_info().rss) / 2**20


def peak_mebibytes() -> float:
    # On Linux, getrusage would also count the program that this process was forked from.
    if peak := _linux_status(b"VmHWM:"):
        return peak / 2**20
    if sys.platform != "win32":
        with suppress(ImportError):
            from resource import RUSAGE_SELF, getrusage

            return getrusage(RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    memory = _memory_info()
    return float(getattr(memory, "peak_wset", memory.rss)) / 2**20


def _linux_status(field: bytes) -> int:
    """In bytes, or 0."""
    if sys.platform == "linux":
        with suppress(OSError), open("/proc/self/status", "rb") as file:
            for line in file:
                if line.startswith(field):
                    return int(line.split()[1]) << 10
    return 0


def _memory_info() -> Any:
    import psutil  # a dependency everywhere but on Linux

    return psutil.Process().memory_info()


# Files


def minizinc_user_folder() -> str:
    """Where MiniZinc looks for this user's preferences and solvers."""
    if sys.platform == "win32":
        roaming = os.environ.get("APPDATA") or os.path.expanduser(r"~\AppData\Roaming")
        return os.path.join(roaming, "MiniZinc")
    return os.path.expanduser("~/.minizinc")


def copy_permissions(source: str, target: str) -> None:
    """On Windows a new file has those of its folder."""
    if sys.platform != "win32":
        os.chmod(target, os.stat(source).st_mode & 0o777)


def lock(file: IO[bytes], *, wait: bool) -> bool:
    """Takes the one lock on a file until that is closed, or returns False. Readers are let be."""
    if sys.platform == "win32":
        import msvcrt

        position = file.tell()
        file.seek(_BYTE_TO_LOCK)
        try:
            while True:
                with suppress(PermissionError):
                    msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                    return True
                if not wait:
                    return False
                time.sleep(_LOCK_POLL_SECONDS)
        finally:
            file.seek(position)
    else:
        import fcntl

        with suppress(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        return False
