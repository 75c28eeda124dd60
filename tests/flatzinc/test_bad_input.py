import os
import subprocess
import sys
from itertools import repeat

import pytest

from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.reader import read_chunks, read_file, read_text

HEAD = "var 1..3: x; var bool: b;\n"


def error_of(text):
    with pytest.raises(InputError) as caught:
        read_text(text, "m.fzn")
    return str(caught.value)


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("constraint int_le(x 1);", "syntax error: expected ',' or ')', found '1'"),
        ("constraint int_le(x, 1) solve", "syntax error: expected ';', found 'solve'"),
        ("constraint int_le(x, $);", "syntax error: unexpected character '$'"),
        ("constraint int_le(x, \0);", "syntax error: unexpected byte 0x00"),
        ("constraint int_le(x, 1x);", "syntax error: '1x' is not a number"),
        ("constraint int_le(x, 0x);", "syntax error: '0x' is not a number"),
        ("constraint int_le(x, - 1);", "syntax error: '-' is not a number"),
        ('constraint int_le(x, 1) :: name("a);', 'syntax error: the closing " is missing'),
        ("constraint int_le(x, 1) :: f(,);", "expected an annotation, found ','"),
        ("/* constraint", "the comment is not closed"),
        ('include "globals.mzn";', "expected a declaration, a constraint or the solve item"),
        ("predicate p(var int x);", "expected ':', found 'x'"),
        ("constraint no_such(x);", "unknown predicate 'no_such'"),
        ("constraint int_le(x, y);", "unknown identifier 'y'"),
        ("var int: y = y;", "unknown identifier 'y'"),
        ("solve :: int_search([x, y], a, b, c) satisfy;", "unknown identifier 'y'"),
        ("constraint int_le(x, 'a\x1b[0m');", r"unknown identifier ''a\x1b[0m''"),
        ("var bool: x;", "'x' is declared twice"),
        ("var bool: X_INTRODUCED_1_; int: X_INTRODUCED_1_ = 1;", "is declared twice"),
        ("var bool: true;", "expected a name, found 'true'"),
        ("constraint int_le(x);", "'int_le' takes 2 arguments, not 1"),
        (f"constraint int_le({'x,' * 40});", "'int_le' takes 2 arguments, not 40"),
        ("constraint int_le(x, b);", "argument 2 of 'int_le' must be var int, not var bool"),
        ("constraint int_le(x, 1.5);", "argument 2 of 'int_le' must be var int, not float"),
        ("constraint int_le([x], 1);", "must be var int, not array of var int"),
        ("constraint int_le([], 1);", "must be var int, not []"),
        ("constraint bool_clause(b, []);", "must be array of var bool, not var bool"),
        ("constraint bool_clause([b, 1], []);", "must be array of var bool, not array of var int"),
        ("constraint int_lin_le([x], [x], 1);", "must be array of int, not array of var int"),
        ("constraint int_lin_le([1, 2], [x], 1);", "must be equally long, not 2 and 1"),
        ("int: k = x;", "the value of 'k' must be int, not var int"),
        ("int: k;", "expected '=' and a value, found ';'"),
        ("array [1..2] of int: a = [1];", "'a' is declared with 2 elements but given 1"),
        ("array [0..1] of int: a = [1, 2];", "index set must start at 1"),
        ("array [1..1] of int: a = [1]; array [1..1] of int: c = [a];", "cannot hold an array"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "does not match its size"),
        ("array [1..1] of var int: a :: output_var = [x];", "does not match its size"),
        ("array [1..2] of var int: a :: output_array([{1,3}]) = [x, x];", "must be ranges"),
        ("int: k = 9223372036854775808;", "9223372036854775808 does not fit in 64 bits"),
        ("int: k = -9223372036854775809;", "does not fit in 64 bits"),
        ("int: k = 0x10000000000000001;", "does not fit in 64 bits"),
        ("var {0.5, 1.5}: f;", "the domain of the float 'f' must be a range"),
        ("var set of float: f;", "a set of floats such as 'f' cannot be a variable"),
        ("solve minimize 1.5..2.5;", "the objective must be an integer or a float"),
        ("solve minimize [x];", "the objective must be an integer"),
        ("var set of int: s;", "'s' needs a universe of at most 1048576 values"),
        ("var set of 0..1048576: s;", "'s' needs a universe of at most 1048576 values"),
        ("solve satisfy; solve satisfy;", "expected nothing after the solve item"),
        pytest.param("solve :: " + "f([" * 10**5, "nested more than 200 deep", id="deep solve"),
        pytest.param("var int: y :: " + "f(" * 10**5, "nested more than 200 deep", id="deep var"),
    ],
)
def test_one_line_names_the_file_the_line_and_the_cause(item, cause):
    message = error_of(f"{HEAD}{item}\nsolve satisfy;\n")
    assert message.startswith("m.fzn:2: ")
    assert cause in message
    assert message.isprintable()


def test_the_deepest_allowed_annotation_is_read():
    annotation = read_text(f"solve :: {'f(' * 199}1{')' * 199} satisfy;").annotations[0]
    for _ in range(199):
        (annotation,) = annotation.args
    assert annotation == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "m.fzn:1: the file ends before the solve item"),
        (HEAD + "\n", "m.fzn:1: the file ends before the solve item"),
        (HEAD + "solve satisfy\n", "m.fzn:2: syntax error: expected ';', but the file ends"),
        (
            HEAD + "constraint int_le(x, X_INTRO",
            "m.fzn:2: syntax error: expected the rest of the item, but the file ends",
        ),
    ],
)
def test_truncated_files(text, message):
    assert error_of(text) == message


def test_unreadable_files(tmp_path):
    with pytest.raises(InputError, match=r"absent\\n\.fzn: No such file or directory$"):
        read_file(tmp_path / "absent\n.fzn")
    with pytest.raises(InputError, match=r": Is a directory$"):
        read_file(tmp_path)


@pytest.mark.skipif(
    sys.platform != "linux" or "ASAN_OPTIONS" in os.environ, reason="needs a limit on memory"
)
def test_running_out_of_memory_is_an_error():
    script = """
import resource
from fzn_adaptive.flatzinc.reader import read_text
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 2**26, in_use + 2**26))
try:
    read_text("".join(f"var set of 1..1000000: s{i};" for i in range(100)) + "solve satisfy;")
except MemoryError:
    print("out of memory")
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("out of memory\n", "")


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.fzn", "wb") as file:
        file.truncate(2**32)
    with pytest.raises(InputError, match="too large: the limit is 4 GiB"):
        read_file(file.name)


def test_an_endless_item_is_refused():
    with pytest.raises(InputError, match="one item is longer than 256 MiB"):
        read_chunks(repeat(b"x" * 2**24), "pipe")


def test_set_variables_cannot_multiply_a_short_text_without_end():
    with pytest.raises(InputError, match="universes have more than 16777216 values in all"):
        read_text("".join(f"var set of 1..1000000: s{i};" for i in range(5000)) + "solve satisfy;")
