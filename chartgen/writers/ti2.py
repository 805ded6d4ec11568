"""The .ti2 file from which Argyll's chartread learns a target's layout."""

from collections.abc import Mapping, Sequence

from chartgen.colorimetry.arrays import Array
from chartgen.writers.patch_list import cgats_lines, cgats_text, device_fields


def write_ti2(
    keywords: Mapping[str, str],
    ids: Sequence[str],
    names: Sequence[str],
    locations: Sequence[str],
    device: Array,
    xyz: Array,
) -> bytes:
    """`device` is RGB or CMYK on 0-1. `names` may be empty."""
    space = "rgb" if device.shape[1] == 3 else "cmyk"
    numbers = "\t".join(["{:.5f}"] * device.shape[1] + ["{:z.4f}"] * 3)
    labels = [f"{cgats_text(name)}\t" for name in names] or [""] * len(ids)
    rows = [
        f'{id}\t"{location}"\t{label}{numbers.format(*values, *colour)}'
        for id, location, label, values, colour in zip(ids, locations, labels, (100 * device).tolist(), xyz.tolist())
    ]
    fields = [
        "SAMPLE_ID",
        "SAMPLE_LOC",
        *["SAMPLE_NAME"] * bool(names),
        *device_fields(space),
        "XYZ_X",
        "XYZ_Y",
        "XYZ_Z",
    ]
    white = " ".join(f"{value:.4f}" for value in xyz[xyz[:, 1].argmax()])
    header = {**keywords, "APPROX_WHITE_POINT": white, "COLOR_REP": "iRGB" if space == "rgb" else "CMYK"}
    return "\n".join([*cgats_lines("CTI2", header, fields, rows), ""]).encode()
