import runpy
import shutil
from pathlib import Path

import pytest

from fzn_adaptive.bench.instances import find_instances
from fzn_adaptive.bench.records import Known
from fzn_adaptive.errors import InputError
from support.bench import write
from support.configurations import PROFILE

SUITE = Path(__file__).parents[2] / "benchmarks" / "suite"
LIST = """model,data,kind,answer,objective
café/m.mzn,café/a.dzn,min,best known,-12
café/m.mzn,café/b.json,sat,unsat,
alone/one.mzn,,max,optimal,2.5
"""
SEMICOLONS = LIST.replace(",", ";").replace("2.5", "2,5")


@pytest.fixture
def root(tmp_path):
    for name in ("café/a.dzn", "café/b.json", "alone/one.mzn", "alone/two.mzn", "café/part.mzn"):
        write(tmp_path / name, f"% {name}")
    write(tmp_path / "café/m.mzn", 'include "globals.mzn"; include "part.mzn"; % include "a.dzn";')
    return tmp_path


def listed(root, content):
    (root / "list.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return find_instances(root / "list.csv")


def test_a_list_gives_names_and_known_answers(root):
    assert [(i.name, i.known, i.known_objective) for i in listed(root, LIST)] == [
        ("café/a", Known.BEST, -12),
        ("café/b", Known.UNSAT, None),
        ("alone/one", Known.OPTIMAL, 2.5),
    ]


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(SEMICOLONS, id="semicolons"),
        pytest.param(LIST.encode("utf-8-sig"), id="byte-order mark"),
        pytest.param(LIST.replace(",", "\t").encode("utf-16"), id="UTF-16"),
        pytest.param(LIST.encode("utf-16-be"), id="UTF-16 without a mark"),
        pytest.param("\n,,,,\n" + LIST.replace("\n", "\n\n , ,,,\n"), id="blank rows"),
        pytest.param(LIST.replace("model,data", "MODEL, Data "), id="letter case"),
        pytest.param("sep=;\nMy instances;;\n" + SEMICOLONS, id="title"),
        pytest.param(LIST.replace("/", "\\").replace("\n", "\r\n"), id="Windows"),
        pytest.param(
            (";;\r\n" + SEMICOLONS.replace("model", '"Model"') + ";;;;\r\n").encode("utf-16"),
            id="all at once",
        ),
    ],
)
def test_a_list_saved_by_a_spreadsheet_gives_the_same_campaign(root, content):
    assert listed(root, content) == listed(root, LIST)


def test_an_mzn_bench_list(root):
    (instance,) = listed(root, "problem,model,data_file\nP,café/m.mzn,café/a.dzn:café/b.json\n")
    assert (instance.name, [path.name for path in instance.data]) == ("P/a+b", ["a.dzn", "b.json"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LIST.replace("a.dzn", "z.dzn"), r"line 2: there is no file .*z\.dzn"),
        (LIST.replace("unsat", "maybe"), "line 3: the answer 'maybe'"),
        (LIST.replace("2.5", "1.234"), "line 4: .*thousands"),
        (LIST.replace("2.5", "1.2E+11"), "line 4: .*not a plain number"),
        (LIST.replace("2.5", "2,5"), "line 4: more cells"),
        (LIST.encode("cp1252"), "line 2: .*UTF-8"),
        (LIST.replace("model", "file"), "no header row with a 'model' column"),
        ("model,data\n", "holds no instances"),
    ],
)
def test_a_bad_list_is_explained(root, content, message):
    with pytest.raises(InputError, match=message):
        listed(root, content)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((cell, 17) for cell in ("1.7E+01", "1,70e1", "17.00", "+17", "'17", '=""17""')),
        *((cell, -17) for cell in ("(17)", "17-", "\N{MINUS SIGN}17", "-1.7E+01")),
        *((f"1{mark}234{mark}567", 1234567) for mark in ",. '\N{NO-BREAK SPACE}"),
        *((cell, 1234.5) for cell in ("1,234.5", "1.234,50", "1 234,5", "1.2345E+03")),
        ("2.5E-01", 0.25),
        ("0.00E+00", 0),
        ("9.007199254740993E+15", 2**53 + 1),
    ],
)
def test_numbers_as_spreadsheets_spell_them(root, cell, value):
    write(root / "list.csv", LIST.replace("2.5", f'"{cell}"'))
    objective = find_instances(root / "list.csv", pytest.fail)[-1].known_objective
    assert (objective, type(objective)) == (value, type(value))


def test_a_number_that_may_be_rounded_is_read_with_a_warning(root):
    write(root / "list.csv", LIST.replace("2.5", "1.20E+03"))
    warnings = []
    assert find_instances(root / "list.csv", warnings.append)[-1].known_objective == 1200
    assert "line 4: the objective '1.20E+03' is read as 1200; if that is rounded" in warnings[0]


def test_files_that_are_neither_model_nor_data_make_no_instances(tmp_path):
    write(tmp_path / "p/m.mzn", 'include "sizes.mzn"; int: version; % seconds\nsolve satisfy;')
    write(tmp_path / "p/sizes.mzn", "int: n;")
    write(tmp_path / "p/small.json", '{"n": 3, "comment": "easy"}')
    write(tmp_path / "p/broken.json", '{"n": ')
    write(tmp_path / "p/flat/summary.json", '{"seconds": 1, "statistics": {}}')
    write(tmp_path / "p/times.json", "[1, 2]")
    write(tmp_path / "p/m.mzc.mzn", "output [];")
    shutil.copy(PROFILE, tmp_path / "p/trained.json")
    shutil.copy(SUITE.parents[1] / "mznlib/learned/polygon.mzn", tmp_path / "p")
    write(tmp_path / "q/alone.mzn", "solve satisfy;")
    shutil.copy(PROFILE, tmp_path / "q/profile.json")
    assert [i.name for i in find_instances(tmp_path)] == ["p/broken", "p/small", "q/alone"]


def test_a_folder_pairs_models_with_their_data(root):
    for name in ("café/more/c.dzn", "café/a.json", "café/metadata.json", "café/._d.dzn"):
        write(root / name, "")
    assert [instance.name for instance in find_instances(root)] == [
        "alone/one",
        "alone/two",
        "café/m.mzn+a.dzn",
        "café/m.mzn+a.json",
        "café/b",
        "café/c",
    ]


def test_sources_travel_without_the_original_files(root, tmp_path_factory):
    sources = listed(root, LIST)[1].sources()
    shutil.rmtree(root / "café")
    elsewhere = tmp_path_factory.mktemp("worker")
    assert sources.write(elsewhere) == [str(elsewhere / "m.mzn"), str(elsewhere / "b.json")]
    assert sorted(path.name for path in elsewhere.iterdir()) == ["b.json", "m.mzn", "part.mzn"]


def test_the_suites_data_is_what_its_generators_give(tmp_path):
    runpy.run_path(str(SUITE / "generate.py"))["generate"](tmp_path)
    stored = {i.data[0].relative_to(SUITE): i.data[0].read_text() for i in find_instances(SUITE)}
    assert stored == {p.relative_to(tmp_path): p.read_text() for p in tmp_path.glob("*/*.json")}
