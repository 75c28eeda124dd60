"""The `fzn-adaptive` command."""

import sys
import time


def main() -> int:
    started = time.monotonic()
    argv = sys.argv[1:]
    # Each command imports only what it needs, so that a solve starts quickly.
    if argv[:1] == ["register"]:
        from fzn_adaptive.cli import register

        return register.main(argv[1:])
    if argv[:1] == ["bench"]:
        from fzn_adaptive.cli import bench

        return bench.main(argv[1:])
    from fzn_adaptive.cli import watchdog

    watchdog.postpone_signals()
    from fzn_adaptive.cli import solve

    return solve.main(argv, started)
