"""Relative coordinates olv*, rgb* and nce*, to and from a device's adapted LCh*. Nothing is clipped."""

import numpy as np
from numpy.typing import ArrayLike

from chartgen.colorimetry import hue
from chartgen.colorimetry.arrays import NOISE, Array, floats, join, split, triples
from chartgen.colorimetry.device import Device


def _to_lch(blackness: Array, chromaticness: Array, hab: Array, device: Device) -> Array:
    peak_lightness, peak_chroma, _ = split(device.maximum_colour(hab))
    triangle = 1 - blackness - chromaticness / 2
    relative = triangle + chromaticness * (device.relative_lightness(peak_lightness) - 0.5)
    lightness = device.black[0] + relative * (device.white[0] - device.black[0])
    return join(lightness, chromaticness * peak_chroma, np.where(abs(chromaticness) < NOISE, 0.0, hab))


def _from_lch(lch: ArrayLike, device: Device) -> tuple[Array, Array, Array]:
    """Blackness, chromaticness and hue angle."""
    lightness, chroma, hab = split(lch)
    peak_lightness, peak_chroma, _ = split(device.maximum_colour(hab))
    chromaticness = chroma / peak_chroma
    peak = device.relative_lightness(peak_lightness)
    triangle = device.relative_lightness(lightness) - chromaticness * (peak - 0.5)
    return 1 - triangle - chromaticness / 2, chromaticness, hab


def _triple_to_lch(triple: ArrayLike, hues: Array, device: Device) -> Array:
    top, bottom = triples(triple).max(axis=-1), triples(triple).min(axis=-1)
    return _to_lch(1 - top, top - bottom, hue.hs_to_hab(hue.standard_hue(triple), hues), device)


def _lch_to_triple(lch: ArrayLike, hues: Array, device: Device) -> Array:
    blackness, chromaticness, hab = _from_lch(lch, device)
    whiteness = floats(1 - blackness - chromaticness)[..., np.newaxis]
    edge = hue.cube_edge(hue.hab_to_hs(hab, hues))
    return floats(whiteness + floats(chromaticness)[..., np.newaxis] * edge)


def olv_to_lch(olv: ArrayLike, device: Device) -> Array:
    """Adapted LCh* of device data on 0-1, whose corners are O, Y, L, C, V, M."""
    return _triple_to_lch(olv, device.basic_hues, device)


def lch_to_olv(lch: ArrayLike, device: Device) -> Array:
    """The inverse of `olv_to_lch`; outside 0-1 for a colour outside the gamut."""
    return _lch_to_triple(lch, device.basic_hues, device)


def rgbstar_to_lch(rgbstar: ArrayLike, device: Device) -> Array:
    """Adapted LCh* of elementary data on 0-1: 100, 110, 010 and 001 are R, J, G and B."""
    return _triple_to_lch(rgbstar, hue.six_elementary_hues(device.elementary_hues), device)


def lch_to_rgbstar(lch: ArrayLike, device: Device) -> Array:
    """The inverse of `rgbstar_to_lch`."""
    return _lch_to_triple(lch, hue.six_elementary_hues(device.elementary_hues), device)


def nce_to_lch(nce: ArrayLike, device: Device) -> Array:
    """Adapted LCh* of blackness n*, chromaticness c* and hue number e*."""
    blackness, chromaticness, e = split(nce)
    return _to_lch(blackness, chromaticness, hue.e_to_hab(e, device.elementary_hues), device)


def lch_to_nce(lch: ArrayLike, device: Device) -> Array:
    """The inverse of `nce_to_lch`. n* < 0 or n* + c* > 1 is outside the gamut; a grey has e* = 0."""
    blackness, chromaticness, hab = _from_lch(lch, device)
    e = np.where(abs(chromaticness) < NOISE, 0.0, hue.hab_to_e(hab, device.elementary_hues))
    return join(blackness, chromaticness, e)
