"""Columns of plain numbers from a CSV or TSV file, chosen by heading or by number."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chartgen import limits
from chartgen.colorimetry.arrays import Array, floats
from chartgen.errors import ChartgenError, suggest
from chartgen.files.text import ASSUMED_ENCODING, decode
from chartgen.readers.formats.delimited import head_rows, split_rows
from chartgen.readers.formats.grid import Row, number

Column = str | int  # a heading, or a place from 1
_SEPARATORS = "\t;|, "  # of two that split equally well, the first
_MISSING = re.compile(r"-*|[–—?.]|#?n/?a|nan|null|none", re.I)
_GROUPED = re.compile(r"[+−-]?[1-9]\d{0,2},\d{3}")
_LARGEST = 1e30


@dataclass(frozen=True)
class Numbers:
    values: Array  # a column for each that was asked for; NaN where a cell is missing
    lines: list[int]  # of each row, in the file
    headings: list[str]  # empty where the file has none
    notes: list[str]


def _separator(lines: list[str]) -> str:
    """The one that gives most rows of numbers, and then leaves least text in them."""

    def merit(separator: str) -> tuple[int, int]:
        kinds = [[number(cell) is not None for cell in row.filled] for row in head_rows(lines, separator)]
        rows = [kind for kind in kinds if kind.count(True) > 1]
        return len(rows), -sum(kind.count(False) for kind in rows)

    present = [mark for mark in _SEPARATORS if any(mark in line for line in lines[:300])]
    return max(present or ",", key=merit)


def _plain(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", heading).lstrip("#").split())


def _places(name: str, row: Row) -> list[int]:
    """Case counts only where it tells two columns apart, as x and X."""
    cells, wanted = [_plain(cell) for cell in row.cells], _plain(name)
    exact = [place for place, cell in enumerate(cells) if cell == wanted]
    return exact or [place for place, cell in enumerate(cells) if cell.casefold() == wanted.casefold()]


def _is_remark(row: Row) -> bool:
    return row.cell(0).startswith("# ") or (row.cell(0).startswith("#") and len(row.filled) == 1)


def _header(rows: list[Row], columns: Sequence[Column]) -> Row | None:
    """The row that holds the names, else the last row of words above the numbers."""
    names = [column for column in columns if isinstance(column, str)]
    if names:
        best = max(rows[:300], key=lambda row: sum(bool(_places(name, row)) for name in names))
        if any(_places(name, best) for name in names):
            return best
    places = [column - 1 for column in columns[:2] if isinstance(column, int)]
    header = None
    for row in rows:
        cells = [row.cell(place) for place in places] if len(places) == 2 else row.filled
        if not _is_remark(row) and sum(number(cell) is not None for cell in cells) > 1:
            break
        units = header and all(re.fullmatch(r"[(\[].*[)\]]", cell) for cell in row.filled)
        if len(row.filled) > 1 and not units and number(cells[0]) is None and not _MISSING.fullmatch(cells[0]):
            header = row
    return header


def _place(column: Column, header: Row | None, width: int) -> int:
    if isinstance(column, int):
        if column > width:
            raise ChartgenError(f"has no column {column}; its last is {width}")
        return column - 1
    if header is None:
        raise ChartgenError(f"has no headings, so no column {column!r}; give the column's number, from 1")
    places = _places(column, header)
    if not places:
        raise ChartgenError(f"has no column {column!r}; {suggest(column, header.filled)}")
    if len(places) > 1:
        raise ChartgenError(f"has {len(places)} columns named {column!r}; give the column's number, from 1")
    return places[0]


def _body(rows: list[Row], header: Row | None) -> list[Row]:
    """Without titles, comments, units and repeats of the header."""
    if header:
        rows = [row for row in rows if row.line > header.line and row.cells != header.cells]
    rows = [row for row in rows if not _is_remark(row)]
    first = next((at for at, row in enumerate(rows) if any(number(cell) is not None for cell in row.cells)), None)
    if first is None:
        raise ChartgenError("has no rows of numbers; give a CSV file with a column for x and one for y")
    limits.enforce(len(rows) - first, limits.CURVE_POINTS, "points", "thin them out")
    for row in rows[first:]:
        if header and any(row.cells[len(header.cells) :]):
            raise ChartgenError(
                f"line {row.line}: has {len(row.cells)} cells for {len(header.cells)} columns;"
                " with decimal commas, separate by semicolons"
            )
    return rows[first:]


def _value(row: Row, place: int, heading: str) -> float:
    cell = row.cell(place)
    value = number(cell)
    if value is not None and abs(value) <= _LARGEST:
        return value
    if _MISSING.fullmatch(cell):
        return math.nan
    raise ChartgenError(
        f"line {row.line}, column {heading or place + 1}: {cell[:40]!r} is not a usable number;"
        " correct it, or leave the cell empty"
    )


def _check_commas(body: list[Row], places: list[int]) -> None:
    """1,234 is a thousand unless other cells show that the comma is the decimal mark."""
    with_commas = [(row.line, row.cell(place)) for row in body for place in places if "," in row.cell(place)]
    if with_commas and all(_GROUPED.fullmatch(cell) for _, cell in with_commas):
        line, cell = with_commas[0]
        raise ChartgenError(
            f"line {line}: the comma in {cell!r} may mark decimals or thousands;"
            " save the numbers with a decimal point, and without separators for thousands"
        )


def read_numbers(data: bytes, columns: Sequence[Column]) -> Numbers:
    """The first two columns are those that every row should have."""
    text, assumed_encoding = decode(data)
    lines = text.split("\n")
    limits.enforce(len(lines), 4 * limits.CURVE_POINTS, "lines", "thin the points out")
    separator = _separator(lines)
    head = [row for row in head_rows(lines, separator) if row.filled]
    if not head:
        raise ChartgenError("is empty; export it again")
    header = _header(head, columns)
    body = _body([row for row in split_rows(lines, separator, header.line + 1 if header else 1) if row.filled], header)
    width = len(header.cells) if header else max(len(row.cells) for row in body)
    places = [_place(column, header, width) for column in columns]
    headings = [header.cell(place).lstrip("# ") if header else "" for place in places]
    values = floats([[_value(row, place, name) for place, name in zip(places, headings)] for row in body])
    _check_commas(body, places)
    if np.isnan(values[:, :2]).any(axis=1).all():
        raise ChartgenError("has no row with both x and y; check the columns")
    notes = []
    if assumed_encoding and not "".join(headings).isascii():
        notes.append(ASSUMED_ENCODING)
    if header and any(number(cell) is not None for cell in headings) and all(isinstance(c, int) for c in columns):
        notes.append(f"line {header.line} is taken as the headings")
    return Numbers(values, [row.line for row in body], headings, notes)
