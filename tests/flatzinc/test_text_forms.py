"""However the text is encoded, cut or damaged, the reader gives the same model or a clean error."""

import codecs
import re
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.output import SolutionFormatter
from fzn_adaptive.flatzinc.reader import read_chunks, read_file, read_text

SAMPLE = r"""% café; it's "odd"
predicate p(array [int] of var int: xs, set of int: s);
array [1..2] of int: c = [1,-0x1];
array [1..2] of float: fs = [1.5e1,2.0];
array [1..2] of set of float: rs = [{},1.0..2.0];
set of int: odd = {1,3} union 5..infinity;
var 1..5: x :: output_var; /* a; "block
comment */ var {1,3,5}: X_INTRODUCED_7_ :: var_is_introduced :: mzn_path("a;\"%\\");
var bool: 'b;' :: output_var = true;
var set of {1,2,7}: s :: output_var;
var 2..9: z = X_INTRODUCED_7_; % z;
array [1..2] of var 0..9: a :: output_array([0..0,1..2]) = [x,3];
constraint int_lin_le(c,[x,z],2) :: domain :: defines_var(x);
constraint set_in_reif(z,odd,'b;');
constraint array_var_set_element(x,[s,1..2,{},odd,s],s);
solve :: seq_search([int_search(a,input_order,indomain_min,complete),warm_start([x],[2])])
      :: restart_geometric(1.5,10) :: other(fs,rs,"s",1.0..2.0) minimize x;"""

TOKENS = re.findall(r'\w+|"[^"]*"|::|\.\.|\S|\s+', SAMPLE)
EXTREMES = ["9223372036854775807", "-9223372036854775808", "infinity", "-infinity", "0", "\0"]


def contents(model):
    tables = (model.kind, model.flags, model.lower, model.upper, model.ranges, model.pool)
    return repr((tables, model.groups, model.outputs, model.annotations, model.solve_line))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "latin-1"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
    ],
)
def test_encodings_and_line_ends_change_nothing(tmp_path, mark, encoding, newline):
    path = tmp_path / "m.fzn"
    path.write_bytes(mark + SAMPLE.replace("\n", newline).encode(encoding))
    assert contents(read_file(path)) == contents(read_text(SAMPLE))


def test_cuts_between_chunks_change_nothing():
    data = SAMPLE.replace("\n", "\r\n").encode()
    expected = contents(read_text(SAMPLE))
    assert contents(read_chunks([bytes([byte]) for byte in data], "m")) == expected
    for cut in range(len(data)):
        assert contents(read_chunks([data[:cut], data[cut:]], "m")) == expected


def test_a_file_of_many_chunks(tmp_path):
    path = tmp_path / "m.fzn"
    ones = ",".join(["1"] * 300_000)
    path.write_text("var bool: b;\n" + "constraint bool_not(b,b);\n" * 30_000)
    with path.open("a") as file:
        file.write(f"array [1..300000] of int: a = [{ones}];\nsolve satisfy;")
    model = read_file(path)
    assert model.groups["bool_not"].lines.tolist() == list(range(2, 30_002))
    assert len(model.pool) == 300_000


def test_every_truncation_is_an_error():
    for length in range(len(SAMPLE)):
        with pytest.raises(InputError, match=r"^<string>:\d+: "):
            read_text(SAMPLE[:length])


def outcome(chunks):
    try:
        model = read_chunks(chunks, "m")
    except InputError as error:
        assert re.fullmatch(r"m:\d+: .+", str(error))
        return str(error)
    text = SolutionFormatter(model).format(model.upper)
    return contents(model), check(model, model.upper), text


@settings(max_examples=600, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(TOKENS) - 1),
            st.sampled_from(TOKENS + EXTREMES).map(str.encode) | st.binary(max_size=3),
        ),
        min_size=1,
        max_size=3,
    ),
    st.lists(st.integers(0, len(SAMPLE))),
)
def test_damaged_text_gives_one_outcome_however_it_is_cut(edits, cuts):
    tokens = [token.encode() for token in TOKENS]
    for position, replacement in edits:
        tokens[position] = replacement
    data = b"".join(tokens)
    chunks = [data[start:end] for start, end in pairwise([0, *sorted(cuts), None])]
    assert outcome(chunks) == outcome([data])
