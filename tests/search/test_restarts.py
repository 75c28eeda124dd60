from itertools import islice

import pytest

from fzn_adaptive.engine.engine import UNLIMITED
from fzn_adaptive.search.restarts import schedule


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("luby", [10, 10, 20, 10, 10, 20, 40, 10, 10, 20, 10, 10, 20, 40, 80, 10]),
        ("geometric", [10, 15, 22, 33, 50]),
        ("linear", [10, 20, 30]),
        ("constant", [10, 10, 10]),
        ("none", [UNLIMITED, UNLIMITED]),
    ],
)
def test_schedule(kind, expected):
    assert list(islice(schedule(kind, 1.5, 10), len(expected))) == expected


def test_growth_stops_at_the_largest_budget():
    assert next(islice(schedule("geometric", 1e18, 7), 50, None)) == UNLIMITED
