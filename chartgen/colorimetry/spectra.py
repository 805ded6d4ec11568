"""The CIE tables, and what follows from them. cie/NOTICE.txt has their credit and licence."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from chartgen.colorimetry.arrays import Array, floats, triples


@cache
def _table(name: str) -> Array:
    return np.loadtxt(Path(__file__).parent / "cie" / f"{name}.csv", delimiter=",", skiprows=1)


def observer(degrees: int = 2) -> tuple[Array, Array]:
    """Wavelengths in steps of 1 nm, and the colour-matching functions there."""
    table = _table("observers")
    return table[:, 0], table[:, 1:4] if degrees == 2 else table[:, 4:7]


def xy(xyz: ArrayLike) -> Array:
    return floats(triples(xyz)[..., :2] / triples(xyz).sum(axis=-1, keepdims=True))


def spectrum_locus(degrees: int = 2) -> tuple[Array, Array]:
    """Wavelengths and XYZ from 380 to 700 nm; beyond, the chromaticity hardly changes."""
    wavelengths, matching = observer(degrees)
    rows = (wavelengths >= 380) & (wavelengths <= 700)
    return wavelengths[rows], matching[rows]


def boundary_hit(xyz: ArrayLike, white: ArrayLike, opposite: bool = False, degrees: int = 2) -> tuple[float, Array]:
    """Where the ray from white through a colour leaves the real colours: the dominant wavelength, or with
    `opposite` the complementary one, and the XYZ there. On the purple line the wavelength is NaN."""
    wavelengths, locus = spectrum_locus(degrees)
    corners = xy(locus) - xy(white)
    direction = (xy(xyz) - xy(white)) * (-1 if opposite else 1)
    side = corners @ [-direction[1], direction[0]]
    following = np.roll(np.arange(len(side)), -1)
    for start in np.flatnonzero((side > 0) != (side[following] > 0)):
        share = side[start] / (side[start] - side[following[start]])
        point = corners[start] + share * (corners[following[start]] - corners[start])
        if point @ direction > 0:
            x, y = point + xy(white)
            return float(wavelengths[start] + share) if following[start] else np.nan, floats([x, y, 1 - x - y])
    return np.nan, triples(white)
