"""Seeded random pieces of MiniZinc models."""


def domain(random, values, size):
    chosen = random.sample(values, min(size, len(values)))
    return "{" + ", ".join(map(str, sorted(chosen))) + "}"


def array(random, name, length, values, *, first=1, size=4):
    """Declares an array of variables, each with `size` of the values."""
    lines = [f"array[{first}..{first + length - 1}] of var {min(values)}..{max(values)}: {name};"]
    lines += [
        f"constraint {name}[{first + i}] in {domain(random, values, size)};" for i in range(length)
    ]
    return "\n".join(lines) + "\n"


def model(declarations, constraint):
    return f'include "globals.mzn";\n{declarations}\nconstraint {constraint};\nsolve satisfy;\n'
