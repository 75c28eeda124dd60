"""`remove()` takes from this Python what the one for Windows lacks."""

import os
import signal
import sys

MODULES = {"fcntl", "termios", "resource", "pwd", "grp", "pty", "tty", "syslog", "readline"}
NAMES = {
    os: {"fork", "forkpty", "killpg", "setsid", "setpgid", "getpgid", "getuid", "geteuid", "nice"}
    | {"sysconf", "uname", "getloadavg", "sched_getaffinity", "fchmod", "chown", "mkfifo", "pipe2"}
    | {"wait", "wait3", "wait4", "pread", "pwrite", "writev", "fdatasync", "lockf", "O_NONBLOCK"},
    signal: {"pthread_sigmask", "pthread_kill", "sigwait", "alarm", "setitimer", "siginterrupt"}
    | {"pause", "SIGKILL", "SIGHUP", "SIGALRM", "SIGPIPE", "SIGQUIT", "SIGUSR1", "SIGCHLD"},
}


def _refuse_proc(event, arguments):
    if event == "open" and str(arguments[0]).startswith("/proc/self"):
        raise FileNotFoundError(arguments[0])


def remove():
    import psutil  # noqa: F401 - loaded first, it stands in for its build for Windows

    os.environ["NUMPY_MADVISE_HUGEPAGE"] = "0"  # or its build for Linux would call uname
    sys.modules.update(dict.fromkeys(MODULES))
    for module, names in NAMES.items():
        for name in names & vars(module).keys():
            delattr(module, name)
    sys.addaudithook(_refuse_proc)
