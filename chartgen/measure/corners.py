"""The eight corners of the drive cube, and the device that they make."""

import numpy as np

from chartgen.colorimetry.arrays import Array, floats
from chartgen.colorimetry.device import BASIC_NAMES, Device
from chartgen.colorimetry.hue import CUBE_CORNERS
from chartgen.measure.readings import SAME_DRIVE

CORNERS = {"N": floats([0, 0, 0]), "W": floats([1, 1, 1]), **dict(zip(BASIC_NAMES, CUBE_CORNERS))}


def measured_corners(drive: Array, lab: Array) -> dict[str, Array]:
    """The mean of the rows measured at each corner that has any."""
    rows = {name: (abs(drive - corner) <= SAME_DRIVE).all(axis=1) for name, corner in CORNERS.items()}
    return {name: lab[there].mean(axis=0) for name, there in rows.items() if there.any()}


def corner_device(name: str, corners: dict[str, Array]) -> Device:
    return Device(name, corners["N"], corners["W"], np.array([corners[basic] for basic in BASIC_NAMES]))
