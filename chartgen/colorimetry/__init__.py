"""The equations of Klaus Richter's method, as pure NumPy functions over ``(..., 3)`` arrays.

XYZ is on 0-100, angles are degrees, and the working white is D65 for the 2° observer.
The names in ``__all__`` are public; the modules behind them are not.
"""

from chartgen.colorimetry.adaptation import bradford
from chartgen.colorimetry.chromaticity import (
    chromaticity_to_ab,
    chromaticity_to_xyz,
    q_argument,
    q_response,
    q_signal,
    xyz_to_chromaticity,
)
from chartgen.colorimetry.cielab import (
    D50,
    D65,
    lab_derivatives,
    lab_to_lch,
    lab_to_xyz,
    lch_to_lab,
    xyz_to_lab,
)
from chartgen.colorimetry.device import Device
from chartgen.colorimetry.difference import delta_e76, delta_e2000
from chartgen.colorimetry.hue import (
    CIE_HUES,
    e_to_hab,
    hab_to_e,
    hab_to_hs,
    hs_to_hab,
    hue_name,
    six_elementary_hues,
    standard_hue,
)
from chartgen.colorimetry.relative import (
    lch_to_nce,
    lch_to_olv,
    lch_to_rgbstar,
    nce_to_lch,
    olv_to_lch,
    rgbstar_to_lch,
)
from chartgen.colorimetry.srgb import srgb_to_xyz, xyz_to_srgb
from chartgen.colorimetry.surround import (
    labu_derivatives,
    labu_to_xyz,
    labv_derivatives,
    labv_to_xyz,
    xyz_to_labu,
    xyz_to_labv,
)
from chartgen.colorimetry.thresholds import threshold, threshold_count, threshold_pair

__all__ = [
    "CIE_HUES",
    "D50",
    "D65",
    "Device",
    "bradford",
    "chromaticity_to_ab",
    "chromaticity_to_xyz",
    "delta_e76",
    "delta_e2000",
    "e_to_hab",
    "hab_to_e",
    "hab_to_hs",
    "hs_to_hab",
    "hue_name",
    "lab_derivatives",
    "lab_to_lch",
    "lab_to_xyz",
    "labu_derivatives",
    "labu_to_xyz",
    "labv_derivatives",
    "labv_to_xyz",
    "lch_to_lab",
    "lch_to_nce",
    "lch_to_olv",
    "lch_to_rgbstar",
    "nce_to_lch",
    "olv_to_lch",
    "q_argument",
    "q_response",
    "q_signal",
    "rgbstar_to_lch",
    "six_elementary_hues",
    "srgb_to_xyz",
    "standard_hue",
    "threshold",
    "threshold_count",
    "threshold_pair",
    "xyz_to_chromaticity",
    "xyz_to_lab",
    "xyz_to_labu",
    "xyz_to_labv",
    "xyz_to_srgb",
]
