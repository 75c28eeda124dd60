"""CSV files as spreadsheets write and read them."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from fzn_adaptive.errors import InputError
from fzn_adaptive.files import write_atomically

# UTF-32's mark starts with UTF-16's, so it comes first.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_FORMULA_START = ("=", "+", "-", "@")
_MINUS_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")
_GROUP_MARK = r"[,.\s'\N{RIGHT SINGLE QUOTATION MARK}]"
_GROUPED = re.compile(rf"([-+]?[1-9]\d{{0,2}}({_GROUP_MARK})\d{{3}}(?:\2\d{{3}})*)((?!\2)[.,]\d*)?")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?")
_ROUNDED_UNASKED = 10**11  # from here on, spreadsheets shorten a whole number to six digits


def read_rows(path: Path, key_column: str) -> list[tuple[int, dict[str, str]]]:
    """Return each non-blank row below the header, with its line number.

    The header is the first row that has `key_column` under some delimiter. Column names come back
    in lower case with underscores.
    """
    text = _decode(path)
    for delimiter in ",;\t|":
        try:
            rows = _split(text, delimiter)
        except csv.Error as error:
            raise InputError(f"{path} is not a CSV file: {error}") from error
        for position, (_, cells) in enumerate(rows):
            header = [re.sub(r"[\s_-]+", "_", cell.lower()) for cell in cells]
            if key_column in header:
                return _label(path, header, rows[position + 1 :])
    raise InputError(f"{path} has no header row with a '{key_column}' column")


def read_number(cell: str, what: str, warn: Callable[[str], object]) -> float:
    """An int if it is whole. `what` names the cell in messages."""
    text = cell.translate(_MINUS_SIGNS).removeprefix("'")
    text = re.sub(r'^="(.*)"$', r"\1", text)
    text = re.sub(r"^\((.*)\)$|^([\d.,\s]+)-$", r"-\1\2", text)  # as accountants write a loss
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
        raise InputError(
            f"{what} '{cell}' may be grouped in thousands; remove the separator, "
            "or add a trailing zero if it is a fraction"
        )
    if grouped := _GROUPED.fullmatch(text):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{what} {cell!r} is not a plain number, such as 1234 or -0.5")
    number = Decimal(text)
    if number and int(number.as_tuple().exponent) > 0:  # the digits end before the units
        if abs(number) >= _ROUNDED_UNASKED:
            raise InputError(
                f"{what} {cell!r} is not a plain number, and a spreadsheet may have cut its last "
                "digits; write it in full, in a cell formatted as text"
            )
        warn(f"{what} {cell!r} is read as {int(number)}; if that is rounded, write it in full")
    return int(number) if number == int(number) else float(number)


def write_rows(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    """Write rows that share their keys, so that no text is taken for a formula."""
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    if rows:
        writer.writerow(rows[0])
    writer.writerows([_inert(value) for value in row.values()] for row in rows)
    write_atomically(path, text.getvalue().encode("utf-8-sig", errors="backslashreplace"))


def _decode(path: Path) -> str:
    raw = path.read_bytes()
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a workbook or an archive; save the list as CSV")
    encoding = next((name for marks, name in _MARKS if raw.startswith(marks)), "utf-8-sig")
    if encoding == "utf-8-sig" and 0 in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: the text is neither UTF-8 nor UTF-16; save it as 'CSV UTF-8'"
        ) from error


def _split(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return [(line, cells) for line, cells in rows if any(cells)]


def _label(
    path: Path, header: list[str], rows: list[tuple[int, list[str]]]
) -> list[tuple[int, dict[str, str]]]:
    for name in filter(None, header):
        if header.count(name) > 1:
            raise InputError(f"{path} has two columns named '{name}'")
    for line, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(f"{path}, line {line}: more cells than the header has columns")
    return [(line, dict(zip(header, cells, strict=False))) for line, cells in rows]


def _inert(value: object) -> object:
    if isinstance(value, float):
        return round(value, 6)
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_START):
        return f"'{value}"
    return value
