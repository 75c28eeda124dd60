"""Integers that are spelt as Booleans, and the reverse."""

from support.presolve import check_reduction


def awkward_integer(case, values):
    """Now and then a view of another, and with values to spare or missing."""
    domain = {v for v in values if case.chance(0.9)} | {case.number(), case.number()}
    x = case.new("int", sorted(domain))
    if case.chance(0.3):
        case.post("int_lin_eq", [1, 1], [x, case.new("int", sorted(1 - v for v in domain))], 1)
    return x


def some_values(case, count):
    scale = case.random.choice([1, 1, 1, 1, 2**40, 2**59])
    draw = case.random.sample if case.chance(0.85) else case.random.choices
    return [scale * value for value in draw(range(-3, 5), k=count)]


def test_a_sum_over_an_exactly_one_is_an_integer():
    def build(case):
        bits = [case.new("int", (0, 1)) for _ in range(4)]
        case.introduced.update(bit for bit in bits if case.chance(0.4))
        signs = [case.random.choice([1, 1, -1]) for _ in bits]
        case.post(
            "int_lin_eq" if case.chance(0.9) else "int_lin_le", signs, bits, 1 - signs.count(-1)
        )
        for _ in range(case.number(1, 2)):
            values = some_values(case, 4)
            weights = [sign * value for sign, value in zip(signs, values, strict=True)]
            constant = sum(w for sign, w in zip(signs, weights, strict=True) if sign < 0)
            stray = [case.new("int", (0, 1))] if case.chance(0.15) else []
            terms = [*bits, *stray, awkward_integer(case, values)]
            case.post("int_lin_eq", [*weights, *[1] * len(stray), -1], terms, constant)

    check_reduction("integer encodings recognised", build)


def test_implied_values_of_a_clause_are_value_literals():
    def build(case):
        values = some_values(case, 3)
        x, other = awkward_integer(case, values), case.new("int", range(3))
        flags = [case.new("bool", (False, True)) for _ in values]
        case.introduced.update(flag for flag in flags if case.chance(0.4))
        for flag, value in zip(flags, values, strict=True):
            subject = x if case.chance(0.93) else other
            if case.chance(0.3):
                case.post("int_eq_reif", subject, value, equal := case.new("bool", (False, True)))
                case.post("bool_le", flag, equal)
            else:
                name = case.random.choice(["int_eq_imp"] * 6 + ["int_eq_reif", "int_ne_imp"])
                case.post(name, subject, value, flag)
        if case.chance(0.5):
            case.post("bool_clause", flags, [])
        else:
            case.post("bool_lin_eq", [1, 1, 1], flags, 1)

    check_reduction("integer encodings recognised", build)


def test_an_integer_gives_way_to_its_literals():
    def build(case):
        values = some_values(case, 4)
        x = (
            case.new("int", sorted(set(values)))
            if case.chance(0.5)
            else awkward_integer(case, values)
        )
        case.introduced.update(case.variables)
        flags = []
        for value in values[: case.number(2, 4)]:
            name = case.random.choice(
                ["int_eq_reif", "int_ne_reif"] * 8 + ["int_eq_imp", "int_le_reif"]
            )
            flags.append(
                flags[0] if flags and case.chance(0.1) else case.new("bool", (False, True))
            )
            case.post(name, x, value, flags[-1])
        cost = case.new("int", range(-9, 10))
        case.post("bool_lin_eq", case.numbers(len(flags), -2, 2), flags, cost)
        return cost

    check_reduction("integers replaced by their literals", build)
