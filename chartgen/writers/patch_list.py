"""A chart's patches as a table."""

import csv
import io
from collections.abc import Iterable
from typing import Any

_COLUMNS = (
    "id",
    "page",
    "x",
    "y",
    "width",
    "height",
    "L",
    "a",
    "b",
    "space",
    "v1",
    "v2",
    "v3",
    "v4",
    "clipped",
)


def inert(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from reading text as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def csv_lines(rows: Iterable[dict[str, Any]]) -> list[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for row in rows:
        place = [f"{row[key]:z.3f}" for key in ("x", "y", "width", "height")]
        lab, values = ([f"{value:z.6f}" for value in row[key]] for key in ("lab", "values"))
        values += [""] * (4 - len(values))
        writer.writerow(
            [inert(row["id"]), row["page"], *place, *lab, row["space"], *values, str(row["clipped"]).lower()]
        )
    return buffer.getvalue().split("\n")[:-1]
