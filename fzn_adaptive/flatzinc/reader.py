"""FlatZinc, as text or in JSON, to a Model.

The C parser gets the text a chunk at a time. So unless it is JSON, the file is never in memory as a
whole, and Python's signal handlers run every few milliseconds.
"""

import codecs
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import BinaryIO

from fzn_adaptive.engine import flatzinc_binding
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.flatzinc.model import REAL, Model
from fzn_adaptive.flatzinc.signatures import FLOAT_SIGNATURES, OVERLOADS, PREDICATES, Parameter

_CHUNK_BYTES = 1 << 18
_LARGEST_FILE = 1 << 32  # so that its lines can be counted in 32 bits
_JSON_START = re.compile(rb'\s*\{\s*"')

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")


def read_file(path: str | os.PathLike[str], *, keep: bool = False) -> Model:
    """Raises InputError if the file cannot be read or is not a model that the solver accepts."""
    name = os.fspath(path)
    try:
        with open(path, "rb") as file:
            _check_size(os.fstat(file.fileno()).st_size, name)
            return read_chunks(_narrow_chunks(file), name, keep=keep)
    except OSError as error:
        raise _input_error(f"{name}: {error.strerror}") from None


def read_text(text: str, name: str = "<string>", *, keep: bool = False) -> Model:
    return read_chunks([text.removeprefix("\ufeff").encode(errors="replace")], name, keep=keep)


def read_chunks(chunks: Iterable[bytes], name: str, *, keep: bool = False) -> Model:
    """Reads UTF-8 or Latin-1 text that may be cut anywhere. `keep` is for `Model.packed_text`."""
    if keep:
        packed = bytearray()
        model = read_chunks(_packing(chunks, packed), name)
        model.packed_text = bytes(packed)
        return model
    chunks = _counted(chunks, name)
    head = _head(chunks)
    is_json = bool(_JSON_START.match(head))
    try:
        native = flatzinc_binding.read(_predicates(), chain([head], chunks), is_json=is_json)
        model = Model(name, native)
        if not (model.kind == REAL).any():
            return model
        from fzn_adaptive.flatzinc.floats.translation import without_floats

        return without_floats(model, _resume)
    except flatzinc_binding.ReadError as error:
        if error.cause == "out of memory":
            raise MemoryError from None
        raise _input_error(f"{name}:{error.line}: {error.cause}") from None


def _packing(chunks: Iterable[bytes], packed: bytearray) -> Iterator[bytes]:
    import zlib

    packer = zlib.compressobj(zlib.Z_BEST_SPEED)
    for chunk in chunks:
        packed += packer.compress(chunk)
        yield chunk
    packed += packer.flush()


def _predicates() -> Iterator[tuple[str, str, tuple[Parameter, ...]]]:
    signatures = PREDICATES | FLOAT_SIGNATURES
    groups = chain(zip(signatures, signatures, strict=True), OVERLOADS.items())
    return ((predicate, group, signatures[group]) for predicate, group in groups)


def _resume(model: Model, text: str, lines: Sequence[int]) -> Model:
    native = flatzinc_binding.read(_predicates(), [text.encode()], resumed=(model.native, lines))
    return Model(model.name, native)


def _head(chunks: Iterator[bytes]) -> bytes:
    """Enough to tell JSON from text, which may start with the brace of a set."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) > _CHUNK_BYTES or head.lstrip().removeprefix(b"{").lstrip():
            break
    return head


def _check_size(size: int, name: str) -> None:
    if size >= _LARGEST_FILE:
        raise _input_error(f"{name}: the model is too large: the limit is 4 GiB")


def _counted(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """A pipe does not say its size in advance."""
    size = 0
    for chunk in chunks:
        _check_size(size := size + len(chunk), name)
        yield chunk


def _narrow_chunks(file: BinaryIO) -> Iterator[bytes]:
    """The file without a byte-order mark, and in UTF-8 if it was in UTF-16 or UTF-32."""
    head = file.read(4)
    rest = iter(partial(file.read, _CHUNK_BYTES), b"")
    encoding = _wide_encoding(head)
    if encoding is None:
        return chain([head.removeprefix(codecs.BOM_UTF8)], rest)
    head = head.removeprefix("\ufeff".encode(encoding))
    return map(str.encode, codecs.iterdecode(chain([head], rest), encoding, errors="replace"))


def _wide_encoding(head: bytes) -> str | None:
    if b"\0" not in head and not head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return None
    # Without a mark, the first character tells: FlatZinc starts with an ASCII one.
    for encoding in _WIDE_ENCODINGS:
        first = head.decode(encoding, errors="replace")[:1]
        if first == "\ufeff" or "\t" <= first <= "~":
            return encoding
    return None


def _input_error(message: str) -> InputError:
    return InputError(printable(message))
