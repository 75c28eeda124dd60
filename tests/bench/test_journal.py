import pytest

from fzn_adaptive.bench.journal import open_journal, read_results
from fzn_adaptive.bench.records import Discard, EntrantRecord, InstanceRecord, Limits
from fzn_adaptive.errors import InputError
from support.bench import run

DECLARATIONS = InstanceRecord("i", "digest", "2.6.4"), EntrantRecord("e")
FIRST, SECOND = (run("e", "optimal", 2, (1, 2**62), seed=seed) for seed in (1, 2))


@pytest.fixture
def path(tmp_path):
    with open_journal(tmp_path, Limits(5)) as journal:
        journal.add(*DECLARATIONS, FIRST, SECOND)
    return tmp_path / "results.jsonl"


@pytest.mark.parametrize(("lost_bytes", "kept"), [(0, 2), (1, 2), (2, 1), (100, 1)])
def test_a_torn_last_line_loses_nothing_else(path, lost_bytes, kept):
    path.write_bytes(path.read_bytes()[: -lost_bytes or None])
    assert list(read_results(path.parent).runs.values()) == [FIRST, SECOND][:kept]
    with open_journal(path.parent, Limits(99)) as journal:
        journal.add(SECOND)
    results = read_results(path.parent)
    assert (results.limits, list(results.runs.values())) == (Limits(5), [FIRST, SECOND])


def test_a_torn_header_starts_a_new_campaign(path):
    path.write_bytes(path.read_bytes()[:12])
    with open_journal(path.parent, Limits(9)):
        assert read_results(path.parent).limits == Limits(9)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace('"version": 1', '"version": 2'), "format version 2"),
        (lambda text: text.replace('"entrant",', "entrant"), "line 3"),
        (lambda text: "my notes", "line 1"),
    ],
)
def test_a_file_that_cannot_be_read_is_left_alone(path, damage, message):
    path.write_text(text := damage(path.read_text()))
    with pytest.raises(InputError, match=message), open_journal(path.parent, Limits()):
        pass
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("record", "left"),
    [
        (Discard("i", "e", 1), [SECOND]),
        (InstanceRecord("i", "digest", "2.10.0"), []),
        (InstanceRecord("i", "digest", "2.6.4", "best known", 7), [FIRST, SECOND]),
        (EntrantRecord("e", digest="rebuilt"), []),
    ],
)
def test_later_records_retire_earlier_runs(path, record, left):
    with open_journal(path.parent, Limits()) as journal:
        journal.add(record)
    assert list(read_results(path.parent).runs.values()) == left
