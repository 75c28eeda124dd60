"""Local search's moves and ticks per second, on four kinds of model at two sizes.

None of them has a solution, so the search never ends. A move should cost what it touches, so ten
times the size should cost less than half of the rate.
"""

import random
import time
from collections.abc import Callable

import numpy as np

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.local_binding import LocalSearch, LocalSlice
from fzn_adaptive.flatzinc.reader import read_text

SIZE, TICKS = 500, 50_000_000


def variables(name: str, count: int, low: int, high: int) -> tuple[str, str]:
    """Their declarations, and the array of them."""
    names = [f"{name}{i}" for i in range(count)]
    return "".join(f"var {low}..{high}: {n};\n" for n in names), f"[{', '.join(names)}]"


def colouring(n: int) -> str:
    chance = random.Random(0)
    edges = (chance.sample(range(n), 2) for _ in range(6 * n))
    calls = "".join(f"constraint int_ne(x{a}, x{b});\n" for a, b in edges)
    return variables("x", n, 1, 3)[0] + calls


def tour(n: int) -> str:
    declarations, array = variables("x", n, 1, n)
    calls = "".join(f"constraint int_le(x{i}, {i // 2 + 2});\n" for i in range(n))
    return f"{declarations}constraint adaptive_circuit({array}, 1);\n{calls}"


def schedule(n: int) -> str:
    declarations, array = variables("x", n, 0, 2 * n)
    lengths, demands = [1 + i % 10 for i in range(n)], [1 + i % 7 for i in range(n)]
    present = ", ".join(["true"] * n)
    call = f"adaptive_cumulative({array}, {lengths}, {demands}, [{present}], 10)"
    return f"{declarations}constraint {call};\n"


def packing(n: int) -> str:
    (across, xs), (along, ys) = variables("x", n, 0, 30), variables("y", n, 0, n // 2)
    widths, heights = [1 + i % 10 for i in range(n)], [1 + i % 7 for i in range(n)]
    return f"{across}{along}constraint adaptive_diffn({xs}, {ys}, {widths}, {heights}, true);\n"


def rates(write: Callable[[int], str], size: int) -> tuple[float, float]:
    problem = Compiled(read_text(write(size) + "solve satisfy;\n"), simplify=False).problem
    search = LocalSearch(problem, 0)
    search.load()
    search.start(np.empty(0, np.int32), np.empty(0, np.int64), scatters=True)
    started = time.process_time()
    search.search(LocalSlice(TICKS))
    seconds = time.process_time() - started
    return search.counts.moves / seconds, TICKS / seconds


def main() -> None:
    print(f"{'model':<10} {'moves/s':>11} {'at 10x':>11} {'ratio':>6} {'ticks/s':>12}")
    for write in (colouring, tour, schedule, packing):
        (small, ticks), (large, _) = rates(write, SIZE), rates(write, 10 * SIZE)
        cells = f"{small:>11,.0f} {large:>11,.0f} {large / small:>6.2f} {ticks:>12,.0f}"
        print(f"{write.__name__:<10} {cells}")


if __name__ == "__main__":
    main()
