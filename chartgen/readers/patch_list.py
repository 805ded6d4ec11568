"""Device values to be printed."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chartgen.colorimetry.arrays import Array
from chartgen.errors import ChartgenError, note
from chartgen.readers.channels import BLACK, CMYK, GRAY, RGB, Channels
from chartgen.readers.printed import in_words
from chartgen.readers.reader import read_measurements
from chartgen.readers.readings import Hints, Kind


class PatchList(NamedTuple):
    ids: list[str]
    channels: Channels  # RGB, CMYK, GRAY or BLACK
    device: Array
    expected: Array  # Lab, D50; NaN where unknown
    keywords: Mapping[str, str] = {}


def read_patch_list(path: Path, device_scale: float | None) -> PatchList:
    listed = read_measurements(path, Hints(device_scale=device_scale), colours_optional=True)
    if listed.channels is None:
        raise ChartgenError(f"{path}: has no RGB or CMYK values to print; give a patch list that has")
    if listed.channels not in (RGB, CMYK, GRAY, BLACK):
        raise ChartgenError(
            f"{path}: has {in_words(listed.channels)}, and a target can hold only grey, RGB or CMYK;"
            " lay it out with your RIP, or with Argyll's printtarg"
        )
    incomplete = np.flatnonzero(np.isnan(listed.device).any(axis=1))
    if len(incomplete):
        line = listed.lines[incomplete[0]]
        raise ChartgenError(f"{path}: line {line}: a device value is missing; add it, or remove the row")
    rows = [row for row, id in enumerate(listed.ids) if id != "0" or listed.kind is not Kind.LAYOUT]
    if not rows:
        raise ChartgenError(f"{path}: has no patches; give a patch list that has")
    notes = [listed.assumed_scale] if listed.assumed_scale else []
    notes += listed.notes_with_encoding
    if padding := len(listed.ids) - len(rows):
        notes.append(f"{padding} rows of padding are left out")
    if "CAL" in listed.further_tables:
        notes.append(
            "its CAL table (calibration curves) is neither applied to the patches nor copied to the .ti2;"
            " print through those curves, or lay the list out with Argyll's printtarg -K"
        )
    for message in notes:
        note(f"{path.name}: {message}")
    ids = [listed.ids[row] for row in rows]
    return PatchList(ids, listed.channels, listed.device[rows], listed.lab[rows], listed.keywords)
