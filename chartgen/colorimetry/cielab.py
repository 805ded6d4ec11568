"""CIELAB (CIE 1976). XYZ is on 0-100."""

import numpy as np
from numpy.typing import ArrayLike

from chartgen.colorimetry.arrays import Array, floats, join, polar_angle, split, triples

D65 = (95.047, 100.0, 108.883)
D50 = (96.42, 100.0, 82.49)  # the ICC's figures

_KNEE = 24 / 116
_SLOPE = 841 / 108
_OFFSET = 16 / 116
_LAB_TO_F = floats([[1 / 116] * 3, [1 / 500, 0, 0], [0, 0, -1 / 200]])
_ROWS_IN_CACHE = 4096


def compress(t: Array) -> Array:
    """CIELAB's f: the cube root, with a linear segment near black."""
    return np.where(t > _KNEE**3, np.cbrt(t), _SLOPE * t + _OFFSET)


def compress_slope(t: Array) -> Array:
    """df/dt. The two segments meet with equal slope."""
    return floats(np.maximum(t, _KNEE**3) ** (-2 / 3) / 3)


def xyz_to_lab(xyz: ArrayLike, white: ArrayLike = D65) -> Array:
    """L*, a*, b* of tristimulus values, relative to `white`."""
    fx, fy, fz = split(compress(triples(xyz) / triples(white)))
    return join(116 * fy - 16, 500 * (fx - fy), 200 * (fy - fz))


def lab_to_xyz(lab: ArrayLike, white: ArrayLike = D65) -> Array:
    """The inverse of `xyz_to_lab`. Nothing is clipped."""
    rows = triples(lab).reshape(-1, 3)
    relative = np.empty_like(rows)
    for start in range(0, len(rows), _ROWS_IN_CACHE):
        f = rows[start : start + _ROWS_IN_CACHE] @ _LAB_TO_F + _OFFSET
        relative[start : start + _ROWS_IN_CACHE] = np.where(f > _KNEE, f * f * f, (f - _OFFSET) * (1 / _SLOPE))
    return floats(relative.reshape(np.shape(lab)) * triples(white))


def lab_to_lch(lab: ArrayLike) -> Array:
    """L*, C*ab and h_ab in degrees. A grey has hue 0."""
    lightness, a, b = split(lab)
    return join(lightness, np.hypot(a, b), polar_angle(a, b))


def lch_to_lab(lch: ArrayLike) -> Array:
    """The inverse of `lab_to_lch`."""
    lightness, chroma, hue = split(lch)
    return join(lightness, chroma * np.cos(np.radians(hue)), chroma * np.sin(np.radians(hue)))


def lab_derivatives(xyz: ArrayLike, white: ArrayLike = D65) -> Array:
    """The Jacobian ``(..., 3, 3)``: rows L*, a*, b*; columns X, Y, Z."""
    slopes = compress_slope(triples(xyz) / triples(white)) / triples(white)
    factors = floats([[0, 116, 0], [500, -500, 0], [0, 200, -200]])
    return floats(factors * slopes[..., np.newaxis, :])
