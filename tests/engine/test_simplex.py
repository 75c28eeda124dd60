"""The simplex against HiGHS, on seeded linear programs."""

from typing import NamedTuple

import highspy
import numpy as np
import pytest

from fzn_adaptive.engine.simplex_binding import LinearProgram, Simplex
from support.driver import seeds


class Dense(NamedTuple):
    costs: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    matrix: np.ndarray
    least: np.ndarray
    most: np.ndarray

    def rows(self, chosen):
        return self._replace(
            matrix=self.matrix[chosen], least=self.least[chosen], most=self.most[chosen]
        )

    def sparse(self):
        rows, columns = np.nonzero(self.matrix)
        starts = np.searchsorted(rows, np.arange(len(self.matrix) + 1))
        numbers = self.costs, self.lower, self.upper, self.least, self.most
        return LinearProgram(
            *(np.array(array, float) for array in numbers),
            starts.astype(np.uint32),
            columns.astype(np.uint32),
            self.matrix[rows, columns].astype(float),
        )


def optimum_by_highs(dense):
    """None if there is none."""
    program, highs = dense.sparse(), highspy.Highs()
    highs.setOptionValue("output_flag", False)
    count = len(program.costs)
    highs.addVars(count, program.column_lower, program.column_upper)
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), program.costs)
    highs.addRows(
        len(program.row_lower),
        program.row_lower,
        program.row_upper,
        len(program.columns),
        program.starts[:-1].astype(np.int32),
        program.columns.astype(np.int32),
        program.coefficients,
    )
    highs.run()
    status = highs.getModelStatus()
    assert status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    return highs.getObjectiveValue() if status == highspy.HighsModelStatus.kOptimal else None


def general(chance, most=60):
    """Feasible, with equations, ranges and rows that are all but one-sided."""
    rows, columns = chance.integers(1, most, 2)
    is_entry = chance.random((rows, columns)) < chance.uniform(2, 8) / columns
    matrix = chance.integers(-9, 10, (rows, columns)) * is_entry
    lower = chance.integers(-5, 3, columns)
    upper = lower + chance.choice([0, 1, 1, 4, 1000], columns)
    activity = matrix @ chance.integers(lower, np.minimum(upper, lower + 9) + 1)
    least, most = (activity + s * chance.choice([0, 0, 3, 10**5], rows) for s in (-1, 1))
    return Dense(chance.integers(-20, 21, columns), lower, upper, matrix, least, most)


def degenerate(chance):
    """Covering and partitioning with equal costs, and repeated rows and columns."""
    rows, columns = chance.integers(5, 80, 2)
    matrix = (chance.random((rows, columns)) < 4 / columns).astype(int)
    matrix = matrix[chance.integers(0, rows, rows + 9)][:, chance.integers(0, columns, columns + 9)]
    matrix = matrix[matrix.any(axis=1)]
    ones, most = np.ones(columns + 9), chance.choice([1, 2, 99, 99, 99], len(matrix))
    return Dense(ones * chance.integers(2), 0 * ones, ones, matrix, np.ones(len(matrix)), most)


def often_infeasible(chance):
    dense = general(chance)
    shifts = chance.integers(-6, 7, len(dense.least)) * (chance.random(len(dense.least)) < 0.15)
    return dense._replace(least=dense.least + shifts, most=dense.most + shifts)


def transport(chance, size=25):
    """Hypersparse, and long enough for the factors to be renewed."""
    matrix = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    totals = matrix @ chance.integers(0, 3, size**2)
    zeros = np.zeros(size**2)
    return Dense(chance.integers(1, 30, size**2), zeros, zeros + 4, matrix, totals, totals)


def full(chance, size=70):
    """Its bases need elimination throughout."""
    matrix, ones = chance.normal(size=(size, 2 * size)), np.ones(2 * size)
    totals = matrix @ chance.random(2 * size)
    return Dense(chance.normal(size=2 * size), -ones, 2 * ones, matrix, totals, totals + 0.1)


def least_of(coefficients, lower, upper):
    return np.minimum(coefficients * lower, coefficients * upper).sum()


def check_solution(dense, found, expected):
    """Also that the multipliers prove the status by themselves."""
    assert found.status == ("infeasible" if expected is None else "optimal")
    combined = found.multipliers @ dense.matrix
    demanded = least_of(found.multipliers, dense.least, dense.most)
    if expected is None:
        assert demanded + least_of(-combined, dense.lower, dense.upper) > 0
        return
    assert found.objective == pytest.approx(expected, rel=1e-6, abs=1e-5)
    proved = demanded + least_of(dense.costs - combined, dense.lower, dense.upper)
    assert proved == pytest.approx(expected, rel=1e-6, abs=1e-5)
    activity = dense.matrix @ found.values
    assert np.all((dense.least - 1e-5 <= activity) & (activity <= dense.most + 1e-5))
    assert np.all((dense.lower - 1e-5 <= found.values) & (found.values <= dense.upper + 1e-5))


@pytest.mark.parametrize(
    ("family", "count", "statuses"),
    [
        (general, 100, {"optimal"}),
        (degenerate, 100, {"optimal", "infeasible"}),
        (often_infeasible, 100, {"optimal", "infeasible"}),
        (transport, 5, {"optimal"}),
        (full, 5, {"optimal"}),
    ],
)
def test_status_and_optimum_agree_with_highs(family, count, statuses):
    seen = set()
    for seed in seeds(count):
        dense = family(np.random.default_rng(seed))
        found = Simplex(dense.sparse()).solve(10**8)
        check_solution(dense, found, optimum_by_highs(dense))
        seen.add(found.status)
    assert seen == statuses


def test_scaling_rows_and_columns_by_up_to_a_million_changes_nothing():
    for seed in seeds(100):
        chance = np.random.default_rng(seed)
        dense = often_infeasible(chance)
        rows, columns = (10 ** chance.uniform(-3, 3, size) for size in dense.matrix.shape)
        scaled = Dense(
            dense.costs * columns,
            dense.lower / columns,
            dense.upper / columns,
            dense.matrix * np.outer(rows, columns),
            dense.least * rows,
            dense.most * rows,
        )
        found = Simplex(scaled.sparse()).solve(10**8)
        found = found._replace(values=found.values * columns, multipliers=found.multipliers * rows)
        check_solution(dense, found, optimum_by_highs(dense))


def test_it_follows_changes_of_bounds_and_rows():
    for seed in seeds(25):
        chance = np.random.default_rng(seed)
        whole = general(chance, 40) if seed % 2 else degenerate(chance)
        present = np.flatnonzero(chance.random(len(whole.least)) < 0.5)
        simplex = Simplex(whole.rows(present).sparse())
        for _ in range(15):
            is_cut = chance.random(len(whole.costs)) < 0.1
            middle = chance.integers(whole.lower, np.minimum(whole.upper, whole.lower + 5) + 1)
            rises = chance.random(len(middle)) < 0.5
            node = whole._replace(
                lower=np.where(is_cut & rises, middle, whole.lower),
                upper=np.where(is_cut & ~rises, middle, whole.upper),
            )
            absent = np.setdiff1d(np.arange(len(whole.least)), present)
            added = chance.permutation(absent)[: chance.choice([0, 0, 4])]
            simplex.extend(node.rows(added).sparse())
            present = np.concatenate([present, added])
            found = simplex.solve(10**8)
            check_solution(node.rows(present), found, optimum_by_highs(node.rows(present)))
            if chance.random() < 0.3:
                is_deleted = found.is_slack & (chance.random(len(present)) < 0.5)
                simplex.delete_rows(is_deleted)
                present = present[~is_deleted]


def test_a_warm_start_takes_few_iterations():
    dense = transport(np.random.default_rng(1))
    simplex = Simplex(dense.sparse())
    cold = simplex.solve()
    upper = np.where(np.arange(len(dense.costs)) == cold.values.argmax(), 0, dense.upper)
    simplex.extend(dense._replace(upper=upper).rows([]).sparse())
    assert 0 < simplex.solve().iterations - cold.iterations < cold.iterations / 5


def test_a_budget_breaks_it_off_with_a_bound_and_it_goes_on_from_there():
    dense = full(np.random.default_rng(2))
    whole, simplex = Simplex(dense.sparse()).solve(), Simplex(dense.sparse())
    steps = [simplex.solve(whole.ticks // 10)]
    while steps[-1].status == "unfinished":
        assert steps[-1].ticks < whole.ticks // 3
        assert steps[-1].objective < whole.objective + 1e-3
        steps.append(simplex.solve(whole.ticks // 10))
    assert len(steps) > 4
    assert steps[-1].objective == pytest.approx(whole.objective)
    assert steps[-1].iterations < 1.5 * whole.iterations


def test_a_tableau_row_holds_one_basic_column():
    dense = full(np.random.default_rng(3), 20)
    simplex = Simplex(dense.sparse())
    simplex.solve()
    rows = {column: simplex.tableau_multipliers(column) for column in range(len(dense.costs))}
    basic = [column for column, row in rows.items() if row is not None]
    assert len(basic) > 10
    tableau = np.array([rows[column] @ dense.matrix for column in basic])
    assert tableau[:, basic] == pytest.approx(np.eye(len(basic)), abs=1e-9)
