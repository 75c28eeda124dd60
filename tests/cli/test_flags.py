import subprocess
import sys

import pytest

from fzn_adaptive import __version__
from fzn_adaptive.cli.flags import parse
from fzn_adaptive.errors import InputError
from fzn_adaptive.options import OPTIONS, Options


@pytest.mark.parametrize(
    ("flags", "values"),
    [
        ("", {}),
        ("-a -s --no-learning", {"all_solutions": True, "statistics": True, "no_learning": True}),
        ("-a -n 3", {"all_solutions": True, "solution_limit": 3}),
        ("-n 0", {"all_solutions": True}),
        ("-r 18446744073709551615", {"seed": 2**64 - 1}),
        ("-r -1", {"seed": 2**64 - 1}),
        ("-t 250", {"time_limit_ms": 250}),
        ("-t -40", {"time_limit_ms": 0}),
    ],
)
def test_flags(flags, values):
    for argv in ([*flags.split(), "m.fzn"], ["m.fzn", *flags.split()]):
        options, path = parse(argv)
        vars(options).pop("given", None)
        assert (vars(options), path) == (vars(Options(**values)), "m.fzn")


def test_a_double_dash_ends_the_flags():
    assert parse(["--", "-a"])[1] == "-a"


@pytest.mark.parametrize(
    ("argv", "cause"),
    [
        ([], "expected one FlatZinc file, got none"),
        (["a", "b"], "expected one FlatZinc file, got 'a', 'b'"),
        (["-x", "m"], "unknown option '-x'"),
        (["m", "-t"], "-t needs a whole number of milliseconds"),
        (["-t", "1\n5", "m"], r"-t needs a whole number of milliseconds, not '1\n5'"),
        (["-n", "-1", "m"], "-n needs a whole number, 0 or more, not '-1'"),
        (["-r", str(2**64), "m"], "-r needs a whole number of at most 64 bits"),
    ],
)
def test_bad_command_lines(argv, cause):
    with pytest.raises(InputError) as caught:
        parse(argv)
    assert str(caught.value).startswith(f"fzn-adaptive: {cause}")


@pytest.mark.parametrize(
    ("flag", "shown"), [("--version", [__version__]), ("--help", [row.help for row in OPTIONS])]
)
def test_help_and_version(capsys, flag, shown):
    with pytest.raises(SystemExit) as caught:
        parse([flag])
    assert caught.value.code == 0
    output = capsys.readouterr().out
    assert all(text in output for text in shown)


@pytest.mark.parametrize("others", [[], ["-D", "n=3", "--profile", "p.json"]])
def test_a_command_line_that_is_meant_for_minizinc(others):
    with pytest.raises(InputError, match=r"run `minizinc --solver adaptive m\.mzn d\.dzn`$"):
        parse(["d.dzn", "m.mzn", *others])


def test_the_class_declares_exactly_the_table():
    assert list(Options.__annotations__) == [*(row.attribute for row in OPTIONS), "given"]
    with pytest.raises(TypeError, match="unknown options: sed"):
        Options(sed=1)


def test_parsing_flags_does_not_import_numpy():
    script = "import sys, fzn_adaptive.cli.flags; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
