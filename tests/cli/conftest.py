import pytest

from support.command import finish, start


@pytest.fixture
def model_file(tmp_path):
    def write(text):
        path = tmp_path / "m.fzn"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write


@pytest.fixture
def solve(model_file):
    return lambda text, *flags, **options: finish(start(model_file(text), *flags, **options))
