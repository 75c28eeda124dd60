"""Random automata for the kinds that take a list of transitions."""


def automaton(case, *, costs, wide=False):
    """The arguments of adaptive_automaton, or with `costs` of adaptive_cost_automaton."""
    states = case.number(1, 4)
    count = case.number(0, 5 * states)
    lows = case.numbers(count, -1, 2)
    highs = [low + case.random.choice([-1, 0, 0, 0, 1, 1, 2, 2**40]) for low in lows]
    word = case.ints(case.number(0, 2 if wide else 5), -1, 3)
    if wide:
        word.insert(case.number(0, len(word)), case.new("int", range(-2, 260)))
    accepting = case.constant_set(1, states) | {case.number(1, states)}
    ends = case.numbers(count, 1, states), case.numbers(count, 1, states)
    arguments = word, 1, accepting, ends[0], lows, highs, ends[1]
    if not costs:
        return arguments
    low = case.number(-6, 6)
    total = case.new("int", range(low, low + 9)) if case.chance(0.6) else case.int(-4, 9, 7)
    return *arguments, case.numbers(count, case.number(-3, 0), 4), total
