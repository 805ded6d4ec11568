"""Measurements as the rest of chartgen sees them, and what a user may say about a file."""

import math
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from chartgen.colorimetry.arrays import Array, floats
from chartgen.errors import ChartgenError, require_known
from chartgen.files.text import ASSUMED_ENCODING
from chartgen.readers.channels import CMYK, Channels

# Device values this close are the same: half an 8-bit step, and a little more.
SAME_DRIVE = 0.0025


class Kind(Enum):
    MEASUREMENTS = auto()
    PATCH_LIST = auto()  # its colours are expected, not measured
    LAYOUT = auto()  # a patch list with places; rows with the id 0 are padding


@dataclass(frozen=True)
class Hints:
    illuminant: str | None = None
    device_scale: float | None = None
    colour_scale: float | None = None
    display: bool = False
    condition: str | None = None

    def __post_init__(self) -> None:
        for name, known in (("illuminant", ("D50", "D65")), ("condition", ("M0", "M1", "M2", "M3"))):
            if value := getattr(self, name):
                object.__setattr__(self, name, require_known(name, value.upper(), known))
        for name in ("device_scale", "colour_scale"):
            if (value := getattr(self, name)) is not None and not 1 <= value <= 65535:
                raise ChartgenError(f"{name} is {value:g}; give the value of full scale, as 1, 100 or 255")


class DisplayWhite(NamedTuple):
    xyz: Array  # with Y = 100
    luminance: float | None  # cd/m²


@dataclass(frozen=True, eq=False)
class Readings:
    """A row for each of the file's, in its order. What a row lacks is NaN."""

    path: Path
    format: str
    ids: list[str]
    other_ids: list[list[str]]  # names and locations, by which the rows may also be known
    lines: list[int]
    channels: Channels | None
    device: Array  # on 0-1; no columns without a device space
    lab: Array  # D50, 2°
    lab_d65: Array  # from the spectra where there are any, else by Bradford
    kind: Kind
    display_white: DisplayWhite | None = None
    condition: str | None = None  # M0 to M3
    assumptions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    keywords: dict[str, str] = field(default_factory=dict)
    assumed_scale: str | None = None  # in words, if the full scale of the device values had to be assumed
    further_tables: list[str] = field(default_factory=list)  # the identifier of each, as CAL
    numbered: bool = False  # the file has no ids, so these are the rows' numbers
    locations: list[str] | None = None  # also among the ids or the other ids
    names: list[str] | None = None  # likewise
    form: str | None = None  # of the columns that the colours come from, as lab or hex; None for spectra
    illuminant: str | None = None  # of those columns

    @property
    def notes_with_encoding(self) -> list[str]:
        """For a command that lists no assumptions: a guessed encoding may have changed the names."""
        return [*self.notes, *(line for line in self.assumptions if line == ASSUMED_ENCODING)]

    @property
    def display(self) -> bool:
        return self.display_white is not None

    @property
    def device_space(self) -> str | None:
        return self.channels.space if self.channels else None

    @property
    def drive(self) -> Array:
        """``(n, 3)``, 1 1 1 being white. Inks count through the rows that use only C, M and Y; the others are NaN."""
        channels = self.channels
        if channels is None or (len(channels.names) > 1 and channels.ink and channels.names[:3] != CMYK.names[:3]):
            return np.full((len(self.ids), 3), np.nan)
        drive = (1 - self.device[:, :3] if channels.ink else self.device) * np.ones(3)
        return floats(np.where((self.device[:, 3:] == 0).all(axis=1, keepdims=True), drive, np.nan))

    @property
    def rows_with_black(self) -> int:
        return int((self.device[:, 3] > 0).sum()) if self.device_space == "cmyk" else 0

    def as_data(self) -> dict[str, Any]:
        rows = zip(self.ids, _or_none(self.device), _or_none(self.lab))
        return {
            "format": self.format,
            "device_space": self.device_space,
            "channels": list(self.channels.names) if self.channels else [],
            "assumptions": self.assumptions,
            "notes": self.notes,
            "rows": [{"id": id, "device": device, "lab": lab} for id, device, lab in rows],
        }

    def noting(self, *notes: str) -> "Readings":
        return replace(self, notes=[*self.notes, *notes])

    def require_measured(self) -> None:
        if self.kind is not Kind.MEASUREMENTS or np.isnan(self.lab).all():
            raise ChartgenError("is a patch list and holds no measurements; print and measure it, and give that file")


def _or_none(values: Array) -> list[list[float] | None]:
    return [row if row and not math.isnan(sum(row)) else None for row in values.tolist()]


def averaged(drive: Array, lab: Array) -> tuple[Array, Array, Array]:
    """The distinct drive values, the mean colour of each, and which of them each row has."""
    _, first, group = np.unique(np.round(drive, 4), axis=0, return_index=True, return_inverse=True)
    sums = np.zeros((len(first), 3))
    np.add.at(sums, group.ravel(), lab)
    return drive[first], sums / np.bincount(group.ravel())[:, np.newaxis], group.ravel()
