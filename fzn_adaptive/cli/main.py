"""The `fzn-adaptive` command."""

import sys
import time

_COMMANDS = ("register", "explain", "bench", "train", "learn")


def main() -> int:
    started = time.monotonic()
    argv = sys.argv[1:]
    # Each command imports only what it needs, so that a solve starts quickly.
    if argv and argv[0] in _COMMANDS:
        from importlib import import_module

        from fzn_adaptive.system import use_utf8_output

        use_utf8_output()
        status: int = import_module(f"fzn_adaptive.cli.{argv[0]}").main(argv[1:])
        return status
    from fzn_adaptive.cli import watchdog

    watchdog.postpone_signals()
    from fzn_adaptive.cli import solve

    return solve.main(argv, started)
