"""Tables of text: CSV and its relatives."""

import csv
import re
from collections.abc import Iterator

from ns3_peco.files.text import unguard_cell
from ns3_peco.scenario.positions import columns
from ns3_peco.scenario.positions.numbers import is_number
from ns3_peco.scenario.positions.records import Reading, Value, listed

SPACES = " "
# The comma comes last: beside any other delimiter it may be a decimal mark.
DELIMITERS = ("\t", ";", "|", SPACES, ",")
_COMMENT = re.compile(r'\s*"?(#|//|%)+\s*')
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+(?:\s+[(\[]\w+[)\]])?)')  # "x (m)" is one
_LONGEST_PREAMBLE = 1000

Row = tuple[int, list[str]]


def read_delimited(text: str, reading: Reading) -> None:
    lines = text.split("\n")
    first, delimiter, header = _find_table(lines, reading)
    reading.comma_is_likely = delimiter == ";"
    rows = list(_rows(lines, first, delimiter, reading))
    if header is None:
        header = _guess_header(rows, reading)
    try:
        meanings = columns.assign(header, reading.kind)
    except ValueError as error:
        raise reading.error(f"line {first}", error) from None
    if unused := [name for i, name in enumerate(header) if name and i not in meanings.values()]:
        reading.note(f"not used: {listed(unused)}")

    for number, cells in rows:
        if cells == header:  # As where files were joined
            continue
        too_few = (
            delimiter == SPACES and len(cells) < len(header) and any(map(is_number, cells[1:]))
        )
        if any(cells[len(header) :]) or too_few:
            hint = " Are commas both delimiters and decimal marks?" * (delimiter == ",")
            raise reading.error(
                f"line {number}", f"{len(cells)} values for {len(header)} columns.{hint}"
            )
        record: dict[str, Value] = {
            name: cells[i] for name, i in meanings.items() if i < len(cells)
        }
        if "label" in record:
            record["label"] = unguard_cell(str(record["label"]))
        reading.add(f"line {number}", record)


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [quoted.replace('""', '"') or word for quoted, word in _WORD.findall(line)]
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        ]
    except csv.Error:
        return []


def _is_record(cells: list[str]) -> bool:
    numbers = sum(map(is_number, cells))
    return numbers >= 2 and 2 * numbers >= sum(map(bool, cells))


def _fits(cells: list[str], header: list[str]) -> bool:
    under = dict(zip(map(columns.meaning_of, header), cells, strict=False))
    return all(is_number(under.get(axis, "")) for axis in ("x_m", "y_m"))


def _find_table(lines: list[str], reading: Reading) -> tuple[int, str, list[str] | None]:
    """The index of the first line below any header, the delimiter, and the header."""
    headers: list[tuple[int, str, list[str]]] = []
    for index, line in enumerate(lines[:_LONGEST_PREAMBLE]):
        comment = _COMMENT.match(line)
        if not comment:
            # A header is known by the record below it, since a title may mention x and y too.
            for header in reversed(headers):
                if _fits(split_cells(line, header[1]), header[2]):
                    return header
        # A first column may be called "#", and a header may be written as a comment.
        bare = line[comment.end() :] if comment and not re.match(r'\s*"?#"?[,;|\t]', line) else line
        found = [
            (index + 1, d, cells)
            for d in reversed(DELIMITERS)
            if columns.is_header(cells := split_cells(bare, d))
        ]
        headers += sorted(found, key=lambda header: header[1] != SPACES)
        if not found and not comment and (delimiter := _delimiter_of_table(lines, index)):
            if headers and not _COMMENT.match(lines[headers[-1][0] - 1]):
                # Typed by hand, perhaps, with another delimiter than the records'.
                return headers[-1][0], delimiter, headers[-1][2]
            _check_preamble(lines[:index], delimiter, len(split_cells(line, delimiter)), reading)
            return index, delimiter, None
    if headers:
        return headers[-1]
    number = next(n for n, line in enumerate(lines, 1) if line.strip())
    raise reading.error(
        f"from line {number}", "found neither a header with x and y, nor rows of numbers"
    )


def _delimiter_of_table(lines: list[str], index: int) -> str | None:
    """The delimiter by which the line is a record, unless it is a title above a header."""
    below = [line for line in lines[index + 1 : index + 20] if line.strip()][:5]
    if any(
        columns.is_header(split_cells(line, d))
        for line in below
        if not _COMMENT.match(line)
        for d in DELIMITERS
    ):
        return None
    return next((d for d in DELIMITERS if _is_record(split_cells(lines[index], d))), None)


def _check_preamble(lines: list[str], delimiter: str, width: int, reading: Reading) -> None:
    titles = [
        (number, cells)
        for number, line in enumerate(lines, 1)
        if any(cells := split_cells(line, delimiter))
        and not _COMMENT.match(line)
        and not line.startswith("sep=")
    ]
    if not titles:
        return
    number, cells = titles[-1]
    if len(cells) == width and all(cells[1:]):
        problem = (
            "this is not a record" if any(map(is_number, cells)) else "no columns are named x and y"
        )
        raise reading.error(f"line {number}", f"{problem}: {', '.join(cells):.80}")
    reading.warnings.append(
        f"{reading.path.name}: taken as a title: {listed([f'line {number}' for number, _ in titles])}."
    )


def _rows(lines: list[str], first: int, delimiter: str, reading: Reading) -> Iterator[Row]:
    numbered = enumerate(lines[first:], first + 1)
    hidden = []
    for number, line in numbered:
        if _COMMENT.match(line):
            if _is_record(split_cells(line, delimiter)):
                hidden.append(f"line {number}")
            continue
        while _has_open_quote(line, delimiter):  # A quoted cell may hold line breaks
            more = next(numbered, None)
            if more is None or more[0] > number + 20:
                raise reading.error(f"line {number}", "a quotation mark is never closed")
            line += "\n" + more[1]
        cells = split_cells(line, delimiter)
        if delimiter == SPACES:
            cells = cells[: next((i for i, c in enumerate(cells) if c.startswith("#")), len(cells))]
        if any(cells):
            yield number, cells
        elif not cells and line.strip():
            raise reading.error(f"line {number}", "this line cannot be split into cells")
    if hidden:
        reading.warnings.append(
            f"{reading.path.name}: left out as comments, though they look like nodes: {listed(hidden)}."
        )


def _has_open_quote(line: str, delimiter: str) -> bool:
    if '"' not in line or delimiter == SPACES:
        return False
    try:
        return next(csv.reader([line + "\n"], delimiter=delimiter, skipinitialspace=True))[
            -1
        ].endswith("\n")
    except csv.Error:
        return False


def _guess_header(rows: list[Row], reading: Reading) -> list[str]:
    number, cells = rows[0]
    width = max(index for index, cell in enumerate(cells) if cell) + 1
    margin = next(
        index for index in range(width) if any(index < len(row) and row[index] for _, row in rows)
    )
    leading = [row[margin] for _, row in rows if margin < len(row)]
    if not all(map(is_number, leading)) and width - margin > 2:
        names = ["label", "x", "y"]
    elif width - margin == 2 or not all(text.isdecimal() for text in leading):
        names = ["x", "y"]
    elif len(set(leading)) == len(leading) > 2 and max(map(int, leading)) - min(
        map(int, leading)
    ) < 1.5 * len(leading):
        names = ["id", "x", "y"]
    else:
        raise reading.error(
            f"line {number}",
            "with no header, the first column could be an id or x. Add one, such as 'id x y'",
        )
    reading.note(f"there is no header, so the columns are taken as {', '.join(names)}")
    return [""] * margin + names + [f"column {n + 1}" for n in range(margin + len(names), width)]
