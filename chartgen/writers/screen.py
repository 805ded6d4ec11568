"""Colours for formats that know only sRGB."""

from dataclasses import replace

import numpy as np

from chartgen.colorimetry.inks import cmyk_to_drive
from chartgen.drawing.colours import Colours


def as_rgb(colours: Colours) -> Colours:
    """Device values are shown as a viewer without profiles would: rgb as sRGB, and CMYK as its complement."""
    values, space = colours.values, colours.space[:, np.newaxis]
    rgb = np.where(np.isin(space, ("cmy0", "cmyk")), cmyk_to_drive(values), values[:, :3])
    rgb = np.where(space == "gray", values[:, :1], rgb)
    return replace(colours, space=np.full(len(colours), "rgb"), values=np.pad(rgb, ((0, 0), (0, 1))))
