"""Coverage-guided fuzzing of what reads users' files. `make fuzz TARGET=NAME` runs it under ASan.

Any input must either work or raise InputError. Whatever loads is also searched for a moment, and a
solution must pass the checker.
"""

import re
import sys
import threading
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fzn_adaptive.search.profile"]):
    from fzn_adaptive.search.profile import parse_profile

from fzn_adaptive.compile.compiler import compile_model
from fzn_adaptive.engine.engine import Engine, Outcome, Slice
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.flatzinc.output import SolutionFormatter
from fzn_adaptive.flatzinc.reader import read_chunks, read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))

from support.builtins import BUILTINS, post_builtin  # noqa: E402
from support.cases import Case  # noqa: E402
from support.command import pigeons  # noqa: E402
from support.configurations import PROFILE, PROFILE_2  # noqa: E402

MOST_TERMS = 5000  # larger models are only read
PATIENCE = 0.2  # seconds, for bounds that creep
PROFILED = read_text(pigeons(4, 5) + "solve minimize p0;")
RICH_SEED = """% a comment
predicate p(array [int] of var int: xs);
array [1..2] of int: w = [0x1f, -0o7];
set of int: s = 1..3;
var 1..3: x :: output_var;
var {1, 3}: y :: var_is_introduced :: is_defined_var = x;
var set of 1..3: t :: output_var;
array [1..2] of var int: xs :: output_array([1..1, 1..2]) = [x, y];
constraint int_lin_le(w, xs, 99) :: domain :: mzn_constraint_name("a \\"name\\"");
constraint adaptive_table(xs, [1, 1, 3, 3]) :: defines_var(y);
constraint adaptive_all_different([x, 2], {});
constraint adaptive_cumulative(xs, xs, xs, [true, true], 9);
constraint adaptive_regular(xs, 3, [1, 1, 1], 1, {1});
solve :: seq_search([int_search(xs, dom_w_deg, indomain_min, complete), warm_start(xs, [1, 1])])
      :: restart_geometric(1.5, 100) :: relax_and_reconstruct(xs, 50) maximize x;
"""


def search_briefly(model: Model) -> None:
    engine = Engine(seed=0, learning=True, simplify=True)
    alarm = threading.Timer(PATIENCE, engine.stop)
    alarm.start()
    try:
        compile_model(model, engine)
        if engine.search(Slice(ticks=20_000)) == Outcome.SOLUTION:
            assert check(model, engine.solution()) is None
            SolutionFormatter(model).format(engine.solution())
    finally:
        alarm.cancel()


def fuzz_flatzinc(data: bytes) -> None:
    cut = sum(data[:4]) % (len(data) + 1)
    model = read_chunks([data[:cut], data[cut:]], "fuzzed")
    list(model.native.labels())
    if len(model.kind) <= MOST_TERMS:
        search_briefly(model)


def fuzz_indexicals(data: bytes) -> None:
    """Numbers: the version, three lows, three highs, and the program. 3^20 stands for a power."""
    found = re.findall(rb"(-?)(\d{1,19})(?:\^(\d\d?))?", data)
    sizes = [(sign, min(int(base) ** int(power or 1), 2**63 - 1)) for sign, base, power in found]
    numbers = [-size if sign else size for sign, size in sizes] + [0] * (7 - len(sizes))
    arguments = numbers[0], "[x, y, z]", numbers[1:4], numbers[4:7], numbers[7:]
    call = f"adaptive_indexicals({', '.join(map(str, arguments))})"
    search_briefly(
        read_text(f"var -99..99: x; var int: y; var 0..1: z; constraint {call}; solve satisfy;")
    )


def fuzz_profile(data: bytes) -> None:
    profile = parse_profile(data, "fuzzed")
    solver = Solver(PROFILED, Options(), profile)
    for _ in solver.steps():
        pass
    assert (solver.complete, solver.best) == (True, 1)


def flatzinc_seeds() -> list[str]:
    cases = [Case(seed) for seed in range(len(BUILTINS))]
    for case, predicate in zip(cases, BUILTINS, strict=True):
        post_builtin(case, predicate)
    return [RICH_SEED, *(case.flatzinc() for case in cases)]


def indexical_seeds() -> list[str]:
    texts = (path.read_text(encoding="utf-8") for path in ROOT.glob("mznlib/learned/*.mzn"))
    programs = [re.findall(r"_program = \[(.*?)\]", text, re.DOTALL)[0] for text in texts]
    programs.append("1 0 5 1 1 2 0 7 7 1 -1 -2 -6 0")
    boxes = ["1 0 0 0 49 49 1", "1 -2^59 -2^59 0 2^59 2^59 1"]
    return [f"{box} {program}" for box in boxes for program in programs]


def profile_seeds() -> list[str]:
    return [Path(sample).read_text(encoding="utf-8") for sample in (PROFILE, PROFILE_2)]


TARGETS = {
    "flatzinc": (fuzz_flatzinc, flatzinc_seeds),
    "indexicals": (fuzz_indexicals, indexical_seeds),
    "profile": (fuzz_profile, profile_seeds),
}


def main() -> None:
    name, *flags = sys.argv[1:]
    target, seeds = TARGETS[name]
    corpus = ROOT / "build" / "fuzz" / f"corpus-{name}"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_text(seed, encoding="utf-8")

    def attempt(data: bytes) -> None:
        try:
            target(data)
        except InputError as error:
            assert str(error)

    atheris.Setup([sys.argv[0], str(corpus), f"-artifact_prefix={corpus}-", *flags], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
