"""How a solve has ended."""

from enum import Enum


class Ending(Enum):
    """The values are for the user."""

    OPTIMAL = "proved optimal"
    ALL_SOLUTIONS = "found all solutions"
    UNSATISFIABLE = "proved unsatisfiable"
    UNBOUNDED = "proved unbounded"
    GAP_LIMIT = "stopped within the gap"
    RESTARTS_ENDED = "stopped at the end of the model's own restarts"
    SATISFIED = "found a solution"
    SOLUTION_LIMIT = "stopped at the solution limit"
    TIME_LIMIT = "stopped at the time limit"
    MEMORY_LIMIT = "stopped at the memory limit"
    INTEGER_LIMIT = "stopped at the 64-bit limit of an unbounded variable"
    FLOAT_LIMIT = "stopped at the limit of the floats' precision"
    CONTINUUM = "found one solution for each choice of the other outputs"
    OUT_OF_MEMORY = "ran out of memory"
    INTERRUPTED = "interrupted by Ctrl-C"
    TERMINATED = "stopped by SIGTERM"
