"""Device files."""

from pathlib import Path

from chartgen.colorimetry.arrays import Array, floats
from chartgen.colorimetry.cielab import lch_to_lab
from chartgen.colorimetry.device import BASIC_NAMES, Device
from chartgen.colorimetry.hue import CIE_HUES
from chartgen.errors import ChartgenError, located
from chartgen.files import builtin
from chartgen.files.toml import check_numbers, read_toml
from chartgen.files.typed import Spec, Triple, build


class DeviceColour(Spec, frozen=True, kw_only=True):
    lab: Triple | None = None
    lch: Triple | None = None

    def __post_init__(self) -> None:
        if (self.lab is None) == (self.lch is None):
            raise ChartgenError("give the colour as either lab or lch")

    def as_lab(self) -> Array:
        return lch_to_lab(self.lch) if self.lch else floats(self.lab or ())


class BasicColours(Spec, frozen=True, kw_only=True):
    O: DeviceColour
    Y: DeviceColour
    L: DeviceColour
    C: DeviceColour
    V: DeviceColour
    M: DeviceColour


class DeviceFile(Spec, frozen=True, kw_only=True):
    format: int
    black: DeviceColour
    white: DeviceColour
    basic: BasicColours
    name: str = ""
    elementary_hues: tuple[float, float, float, float] = CIE_HUES
    further: tuple[DeviceColour, ...] = ()


def read_device(source: builtin.Source, beside: Path = Path()) -> Device:
    path = builtin.find(source, builtin.DEVICES, "device", beside)
    with located(path):
        data = read_toml(path)
        check_numbers(data)
        file = build(data, DeviceFile)
        return Device(
            name=file.name or path.stem,
            black=file.black.as_lab(),
            white=file.white.as_lab(),
            basic=floats([getattr(file.basic, name).as_lab() for name in BASIC_NAMES]),
            further=floats([colour.as_lab() for colour in file.further]),
            elementary_hues=file.elementary_hues,
        )
