import csv
import json
from html.parser import HTMLParser

import pytest

from fzn_adaptive.bench.page import write_page
from fzn_adaptive.bench.scoring import Scores
from fzn_adaptive.bench.tables import write_csv_files
from fzn_adaptive.bench.terminal import print_report
from support.bench import results, run

NAME = '=SUM(A1) </script><i class="x">[bold]\x1b[2J'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)

    @property
    def figures(self):
        return json.loads(next(text for text in self.texts if text.startswith('{"cactus"')))


@pytest.fixture
def scores():
    return Scores.of(
        results(
            run(NAME, "optimal", 4, (1, -3), (2, -5), instance=NAME),
            run("peer", "unknown", 100, instance=NAME, error=NAME),
        )
    )


def test_the_page_is_self_contained_and_names_stay_text(scores, tmp_path):
    write_page(scores, tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert NAME in page.texts
    assert not any(tag == "i" or {"src", "href"} & set(found) for tag, found in page.tags)
    ((curve,),) = page.figures["curves"]
    assert (curve["x"], curve["y"]) == ([1, 2, 4], [-3, -5, -5])
    assert "<" not in curve["name"]
    assert [trace["y"][-1] for trace in page.figures["cactus"]] == [1, 0, 1]


def test_names_are_no_formulas_but_numbers_stay_numbers(scores, tmp_path):
    write_csv_files(scores, tmp_path)
    with (tmp_path / "runs.csv").open(encoding="utf-8-sig", newline="") as stream:
        own, peer = csv.DictReader(stream)
    assert own["instance"] == own["entrant"] == peer["error"] == f"'{NAME}"
    assert (own["objective"], peer["status"]) == ("-5", "error")


def test_the_terminal_spells_names_out_and_owns_up_to_a_win_by_error(scores, capsys):
    print_report(scores, details=True)
    shown = capsys.readouterr().out
    assert "[bold]\\x1b[2J" in shown and "\x1b" not in shown
    shares, error_free = shown.split("Without errors")
    assert "100.0%" in shares and "- (0)" in error_free and "%" not in error_free


def test_a_campaign_without_runs_has_a_report(tmp_path, capsys):
    scores = Scores.of(results())
    write_page(scores, tmp_path / "report.html")
    write_csv_files(scores, tmp_path)
    print_report(scores, details=True)
    assert "0 instances" in capsys.readouterr().out
    assert Page(tmp_path / "report.html").figures["curves"] == []
