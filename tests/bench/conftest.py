import pytest

from support.bench import Arena


@pytest.fixture
def arena(tmp_path):
    return Arena(tmp_path)
