"""What the native global constraints mean, in the most naive Python."""

from itertools import combinations, pairwise

from support.graphs import GRAPH_SEMANTICS


def _all_different(xs, exempt):
    return all(x != y or x in exempt for x, y in combinations(xs, 2))


def _inverse(f, f_first, g, g_first):
    return {(i, j) for i, j in enumerate(f, f_first)} == {(i, j) for j, i in enumerate(g, g_first)}


def _cycle_lengths(successors, first):
    """Per node, the length of its cycle; None unless the successors are a permutation."""
    following = dict(enumerate(successors, first))
    if sorted(successors) != list(following):
        return None
    lengths = []
    for start in following:
        node, length = following[start], 1
        while node != start:
            node, length = following[node], length + 1
        lengths.append(length)
    return lengths


def _circuit(successors, first):
    """As in MiniZinc's library, a single node is no circuit."""
    return len(successors) != 1 and _cycle_lengths(successors, first) == [len(successors)] * len(
        successors
    )


def _subcircuit(successors, first):
    lengths = _cycle_lengths(successors, first)
    toured = [length for length in lengths or [] if length > 1]
    return lengths is not None and toured == [len(toured)] * len(toured)


def _bin_packing(loads, first, bins, weights):
    def load(place):
        return sum(weight for at, weight in zip(bins, weights, strict=True) if at == place)

    places = range(first, first + len(loads))
    return all(at in places for at in bins) and loads == [load(place) for place in places]


def _table(xs, cells):
    starts = range(0, len(cells), len(xs)) if xs else []
    return not xs or any(cells[start : start + len(xs)] == xs for start in starts)


def _regular(xs, symbols, transitions, state, accepting):
    """States and symbols count from 1. A transition that is 0, or missing, rejects."""
    for x in xs:
        place = (state - 1) * symbols + x - 1
        if not (state >= 1 and 1 <= x <= symbols and place < len(transitions)):
            return False
        state = transitions[place]
    return state >= 1 and state in accepting


def _automaton(xs, start, accepting, *columns):
    states = {start}
    for x in xs:
        rows = zip(*columns, strict=True)
        states = {to for state, low, high, to in rows if state in states and low <= x <= high}
    return any(state in accepting for state in states)


def _cost_automaton(xs, state, accepting, *rest):
    *columns, total = rest
    for x in xs:
        rows = zip(*columns, strict=True)
        fitting = [row for row in rows if row[0] == state and row[1] <= x <= row[2]]
        if not fitting:
            return False
        state, total = fitting[0][3], total - fitting[0][4]
    return state in accepting and total == 0


def _element_2d(row, column, width, cells, result):
    place = (row - 1) * width + column - 1
    return row >= 1 and 1 <= column <= width and place < len(cells) and cells[place] == result


def _value_precede_chain(values, xs):
    return all(
        earlier in xs[: xs.index(later)] for earlier, later in pairwise(values) if later in xs
    )


def _seq_precede_chain(xs):
    return all(x <= max([0, *xs[:place]]) + 1 for place, x in enumerate(xs))


def _cumulative(starts, durations, demands, present, capacity):
    tasks = list(zip(starts, durations, demands, present, strict=True))
    uses = [sum(r for s, d, r, p in tasks if p and s <= time < s + d) for time in starts]
    return min([0, *durations, *demands]) == 0 and max([0, *uses]) <= capacity


def _disjunctive(starts, durations, present, strict):
    tasks = [
        (s, d) for s, d, p in zip(starts, durations, present, strict=True) if p and (d or strict)
    ]
    apart = all(s + d <= t or t + e <= s for (s, d), (t, e) in combinations(tasks, 2))
    return min([0, *durations]) == 0 and apart


def _diffn(xs, ys, widths, heights, strict):
    boxes = [box for box in zip(xs, ys, widths, heights, strict=True) if strict or 0 not in box[2:]]
    return all(
        x + w <= u or u + a <= x or y + h <= v or v + b <= y
        for (x, y, w, h), (u, v, a, b) in combinations(boxes, 2)
    )


def _indexicals(version, xs, lows, highs, program):
    """A program that cannot be read, or that goes beyond 2^60, does not hold."""
    values = {sign * i: sign * x for i, x in enumerate(xs, 1) for sign in (1, -1)}
    rest = list(program)

    def total():
        value, count = rest.pop(0), rest.pop(0)
        if count < 0:
            raise IndexError
        for _ in range(count):
            weight, side, low, high = (rest.pop(0) for _ in range(4))
            value += weight * max(min(values[side], high) - low, 0)
            if abs(value) > 2**60:
                raise IndexError
        return value

    try:
        while rest:
            target, offset, numerator = values[rest.pop(0)], rest.pop(0), total()
            if (target - offset) * total() < numerator:
                return False
    except LookupError:
        return False
    inside = all(low <= x <= high for x, low, high in zip(xs, lows, highs, strict=True))
    return version == 1 and inside and all(abs(number) <= 2**60 for number in program)


GLOBAL_SEMANTICS = {
    **GRAPH_SEMANTICS,
    "adaptive_all_different": _all_different,
    "adaptive_inverse": _inverse,
    "adaptive_circuit": _circuit,
    "adaptive_subcircuit": _subcircuit,
    "adaptive_global_cardinality": lambda xs, cover, counts: counts == list(map(xs.count, cover)),
    "adaptive_count": lambda xs, value, count: xs.count(value) == count,
    "adaptive_nvalue": lambda xs, count: len(set(xs)) == count,
    "adaptive_bin_packing": _bin_packing,
    "adaptive_table": _table,
    "adaptive_regular": _regular,
    "adaptive_automaton": _automaton,
    "adaptive_cost_automaton": _cost_automaton,
    "adaptive_element_2d": _element_2d,
    "adaptive_lex": lambda xs, ys, strict: xs < ys if strict else xs <= ys,
    "adaptive_value_precede_chain": _value_precede_chain,
    "adaptive_seq_precede_chain": _seq_precede_chain,
    "adaptive_arg_max": lambda xs, first, place: bool(xs) and xs.index(max(xs)) + first == place,
    "adaptive_arg_min": lambda xs, first, place: bool(xs) and xs.index(min(xs)) + first == place,
    "adaptive_cumulative": _cumulative,
    "adaptive_disjunctive": _disjunctive,
    "adaptive_diffn": _diffn,
    "adaptive_indexicals": _indexicals,
}
