"""Any file of colours, as a list to be shown: every row has an id of its own."""

import hashlib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from chartgen import limits
from chartgen.colorimetry.adaptation import lab_d50_to_d65
from chartgen.colorimetry.arrays import Array
from chartgen.colorimetry.spaces import Illuminant
from chartgen.errors import ChartgenError, located
from chartgen.files.text import read_bytes
from chartgen.readers.channels import BLACK, CMYK, GRAY, RGB, Channels
from chartgen.readers.printed import in_words
from chartgen.readers.reader import read_measurements
from chartgen.readers.readings import Hints, Kind, Readings
from chartgen.readers.table import listed

_OPTION = re.compile("--(" + "|".join(key.replace("_", "-") for key in asdict(Hints())) + r")\b")


class NeedsAHint(ChartgenError):
    """A key of the panel may make the file readable."""


@dataclass(frozen=True, eq=False)
class ColourList:
    ids: list[str]
    names: list[str]  # the id, and the name if the file has both
    lab: Array  # D65, by Bradford from the D50 that `inspect` gives; NaN where a row has none
    form: str | None  # of the columns that the colours were read from
    illuminant: Illuminant  # the one that the file's own numbers are for
    channels: Channels | None
    device: Array
    notes: list[str]

    @property
    def measured(self) -> Array:
        """The rows that have a colour."""
        return np.asarray(~np.isnan(self.lab[:, 0]))

    @property
    def driven(self) -> Array:
        """The rows that have only device values, of a kind that a file can hold."""
        if self.channels not in (RGB, CMYK, GRAY, BLACK):
            return np.zeros(len(self.ids), bool)
        return np.asarray(~self.measured & ~np.isnan(self.device[:, 0]))


def _tidy(text: str) -> str:
    """Line breaks, control characters and unusual spaces become plain spaces."""
    return " ".join("".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", text)).split())


def _distinct(ids: Sequence[str]) -> list[str]:
    taken, uses = set(ids), dict.fromkeys(ids, 0)
    result = []
    for id in ids:
        uses[id] += 1
        while uses[id] > 1 and f"{id} ({uses[id]})" in taken:
            uses[id] += 1
        result.append(id if uses[id] == 1 else f"{id} ({uses[id]})")
    return result


def _as_keys(message: str) -> str:
    """The reader names the options of `inspect`; a chart has keys in their place."""
    keys = dict.fromkeys(option.replace("-", "_") for option in _OPTION.findall(message))
    if not keys:
        return message
    return f"{message}; in a chart, use {' or '.join(f'--set panel.0.{key}=…' for key in keys)} instead"


def _own_illuminant(readings: Readings, lab: Array) -> Illuminant:
    """D65 only if those numbers are the colours shown, which they are not where spectra give others for D50."""
    if readings.illuminant == "D65" and np.allclose(lab, readings.lab_d65, rtol=0, atol=1e-6, equal_nan=True):
        return "D65"
    return "D50"


def _colour_list(readings: Readings) -> ColourList:
    notes = [_as_keys(message) for message in readings.notes_with_encoding]
    rows = [row for row, id in enumerate(readings.ids) if id != "0" or readings.kind is not Kind.LAYOUT]
    if not rows:
        raise ChartgenError(f"{readings.path}: has only padding; give a list that has colours")
    if padding := len(readings.ids) - len(rows):
        notes.append(f"{padding} rows of padding are left out")

    stated = [_tidy(readings.ids[row]) or str(row + 1) for row in rows]
    ids = _distinct(stated)
    if changed := [id for id, before in zip(ids, stated) if id != before]:
        notes.append(f"repeated ids are numbered: {listed(changed)}")
    further = [_tidy(readings.names[row]) if readings.names else "" for row in rows]
    names = [id if name in ("", before) else f"{id} · {name}" for id, before, name in zip(ids, stated, further)]

    lab = np.full_like(readings.lab, np.nan)
    known = ~np.isnan(readings.lab[:, 0])
    lab[known] = lab_d50_to_d65(readings.lab[known])
    illuminant, channels = _own_illuminant(readings, lab), readings.channels
    result = ColourList(ids, names, lab[rows], readings.form, illuminant, channels, readings.device[rows], notes)
    if readings.assumed_scale and result.driven.any():
        notes.insert(0, readings.assumed_scale)
    if channels and result.measured.any() and result.driven.any():
        driven = [ids[row] for row in np.flatnonzero(result.driven)]
        notes.append(f"rows without a colour are shown by their {in_words(channels)} values: {listed(driven)}")
    if blank := [ids[row] for row in np.flatnonzero(~result.measured & ~result.driven)]:
        notes.append(f"rows without a colour are crossed out, and are no patches: {listed(blank)}")
    return result


@lru_cache(maxsize=4)
def _read(path: Path, hints: Hints, _digest: bytes) -> ColourList:
    try:
        readings = read_measurements(path, hints)
    except ChartgenError as error:
        if _OPTION.search(str(error)):
            raise NeedsAHint(_as_keys(str(error))) from None
        raise
    return _colour_list(readings)


def read_colour_list(path: Path, hints: Hints) -> ColourList:
    """Layout asks for a list several times; it is parsed again only if its bytes have changed."""
    with located(path):
        digest = hashlib.sha256(read_bytes(path, limits.TABLE_BYTES)).digest()
    return _read(path, hints, digest)
