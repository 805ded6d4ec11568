"""A PNG, JPEG or TIFF file as pixels at full depth, with what it says about them."""

import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chartgen import limits
from chartgen.errors import ChartgenError, located
from chartgen.files.images.decoded import Image
from chartgen.files.record import record
from chartgen.files.text import read_bytes

_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_HELD_BYTES = 100_000_000  # a larger file is not held beside its pixels
_HELD_TIFF_BYTES = 10_000_000  # unlike a PNG, a TIFF is read faster from the disk
# The codecs raise RuntimeError; a parser of a damaged header, any of the others.
_DAMAGE = (RuntimeError, ValueError, LookupError, TypeError, ArithmeticError, OSError, struct.error, zlib.error)


def _decode(data: bytes, page: int, most_pixels: int) -> Image:
    from chartgen.files.images import jpeg, png, tiff

    if data.startswith(png.SIGNATURE):
        return png.decode_png(data, most_pixels)
    if data.startswith(jpeg.START):
        return jpeg.decode_jpeg(data, most_pixels)
    if data.startswith(_TIFF_STARTS):
        return tiff.decode_tiff(data, page, most_pixels)
    raise ChartgenError("is not a PNG, JPEG or TIFF; save it as one of these")


@contextmanager
def decoding() -> Iterator[None]:
    """What a codec raises inside becomes our error."""
    try:
        yield
    except ChartgenError:
        raise
    except _DAMAGE as error:
        raise ChartgenError(f"is damaged, or saved in a way that cannot be read ({error}); export it again") from None
    except MemoryError:
        raise ChartgenError("is too large for the memory; scale it down") from None


def decode_image(data: bytes, page: int = 1, most_pixels: int = limits.IMAGE_PIXELS) -> Image:
    """The format is told from the content, and the size is checked before any pixel is unpacked."""
    with decoding():
        image = _decode(data, page, most_pixels)
    if page > image.pages:
        raise ChartgenError(f"has no page {page}; its last is {image.pages}")
    return image


def _from_disk(path: Path, page: int) -> Image | None:
    from chartgen.files.images import large, png

    record(path)
    with decoding(), path.open("rb") as file:
        start, size = file.read(len(png.SIGNATURE)), path.stat().st_size
        if start == png.SIGNATURE and page == 1 and size > _HELD_BYTES:
            return large.large_png(file, size)
        return large.large_tiff(file, size, page) if start.startswith(_TIFF_STARTS) else None


def read_image(path: Path, page: int = 1) -> Image:
    """`page` counts from 1."""
    with located(path):
        is_large = os.path.isfile(path) and os.access(path, os.R_OK) and os.path.getsize(path) > _HELD_TIFF_BYTES
        image = _from_disk(path, page) if is_large else None
        return image or decode_image(read_bytes(path, limits.IMAGE_BYTES), page)
