"""Types of argument that several commands take."""

import argparse
import math

# MiniZinc holds a time limit as 32-bit milliseconds.
_MAX_SECONDS = 2_000_000


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= _MAX_SECONDS:
        raise argparse.ArgumentTypeError(f"'{text}' is not between 0 and {_MAX_SECONDS} seconds")
    return value


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)
