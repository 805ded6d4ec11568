"""PNG and TIFF files that are too large to be held beside their pixels. They are read from the disk in parts."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, BinaryIO

import imagecodecs
import numpy as np
import tifffile

from chartgen import limits
from chartgen.colorimetry.arrays import Array
from chartgen.errors import ChartgenError
from chartgen.files.images import png, tiff
from chartgen.files.images.decoded import Image, Orientation, check_size
from chartgen.files.images.png_chunks import COLOUR_TYPES, assembled_png

_BAND_BYTES = 8_000_000
_TIFF_CHANNELS = {tifffile.PHOTOMETRIC.MINISBLACK: 1, tifffile.PHOTOMETRIC.RGB: 3}
_TRUNCATED = "is truncated; copy the picture again"


def _small_png(filtered: bytes, shape: tuple[int, int, int], bits: int, description: bytes = b"") -> bytes:
    return assembled_png(zlib.compress(filtered, 0), shape, bits, description)


def _unpacked(parts: Iterable[bytes | memoryview], sizes: Iterable[int]) -> Iterator[bytearray]:
    unpacker, source = zlib.decompressobj(), iter(parts)
    for size in sizes:
        band = bytearray()
        while len(band) < size:
            packed = unpacker.unconsumed_tail or next(source, None)
            more = unpacker.decompress(packed or b"", size - len(band))
            if packed is None and not more:
                raise ChartgenError(_TRUNCATED)
            band += more
        yield band


def inflated(parts: Iterable[bytes | memoryview], shape: tuple[int, int, int], bits: int, filtered: bool) -> Array:
    """Grey or RGB pixels of 8 or 16 bits from a zlib stream. With `filtered`, its rows are those of a PNG."""
    rows, columns, channels = shape
    stored = np.dtype(f">u{bits // 8}")
    pixels = np.zeros(shape, stored.newbyteorder("="))
    row_bytes = columns * channels * stored.itemsize + int(filtered)
    step = max(1, _BAND_BYTES // row_bytes)
    bands = [pixels[top : top + step] for top in range(0, rows, step)]
    above = np.zeros_like(pixels[0])
    for band, data in zip(bands, _unpacked(parts, [len(band) * row_bytes for band in bands])):
        if filtered:  # a row's filter refers to the row above, so that one leads the band, unfiltered
            led = b"\0" + above.astype(stored).tobytes() + data
            band[:] = np.atleast_3d(imagecodecs.png_decode(_small_png(led, (len(band) + 1, *shape[1:]), bits)))[1:]
            above = band[-1]
        else:
            band[:] = np.frombuffer(data, stored).reshape(band.shape)
    return pixels


def _png_chunks(file: BinaryIO, size: int) -> Iterator[tuple[bytes, int, int]]:
    """The name of each, where it starts, and the length of its content."""
    start, name = len(png.SIGNATURE), b""
    while name != b"IEND":
        file.seek(start)
        head = file.read(8)
        length, name = int.from_bytes(head[:4]), head[4:]
        if start + length + 12 > size:
            raise ChartgenError(_TRUNCATED)
        yield name, start, length
        start += length + 12


def _png_data(file: BinaryIO, chunks: list[tuple[bytes, int, int]]) -> Iterator[bytes]:
    for name, start, length in chunks:
        if name != b"IDAT":
            continue
        file.seek(start + 8)
        check = zlib.crc32(name)
        for done in range(0, length, _BAND_BYTES):
            part = file.read(min(_BAND_BYTES, length - done))
            check = zlib.crc32(part, check)
            yield part
        if check != int.from_bytes(file.read(4)):
            raise ChartgenError("its IDAT chunk is damaged; export the picture again")


def large_png(file: BinaryIO, size: int) -> Image | None:
    """None unless it is plain grey or RGB, as scanners write it."""
    chunks = list(_png_chunks(file, size))
    file.seek(len(png.SIGNATURE) + 8)
    columns, rows, bits, kind, interlaced = struct.unpack(">IIBBxxB", file.read(13))
    channels = {kind: count for count, kind in COLOUR_TYPES.items()}.get(kind)
    if channels is None or bits not in (8, 16) or interlaced:
        return None
    check_size(columns, rows, limits.IMAGE_PIXELS)
    description = []
    for name, start, length in chunks:
        if name not in (b"IHDR", b"IDAT", b"IEND", b"tRNS"):
            file.seek(start)
            description.append(file.read(length + 12))
    one_pixel = _small_png(bytes(1 + channels * bits // 8), (1, 1, channels), bits, b"".join(description))
    described, data = png.decode_png(one_pixel, 1), _png_data(file, chunks)
    pixels = inflated(data, (rows, columns, channels), bits, filtered=True)
    for _ in data:  # the last checksum comes after the last pixel
        pass
    return replace(described, stored=pixels)


def large_tiff(file: BinaryIO, size: int, number: int) -> Image | None:
    """None unless it is plain grey or RGB, and sound. On any other, `decode_tiff` has the last word."""
    file.seek(0)
    with tiff.logged_complaints() as complaints, tifffile.TiffFile(file) as opened:
        listed: list[Any] = list(islice(opened.pages, limits.PAGES + 1))
        pages = [page for page in listed if not (page.is_reduced or page.is_mask)]
        if len(listed) > limits.PAGES or not 1 <= number <= len(pages):
            return None
        page = pages[number - 1]
        tiff.check_page(page, size, limits.IMAGE_PIXELS)
        profile = page.tags.valueof("InterColorProfile")
        is_plain = _TIFF_CHANNELS.get(page.photometric) == page.samplesperpixel and page.bitspersample in (8, 16)
        if not (is_plain and isinstance(profile, bytes | None)):
            return None
        planes = page.asarray(squeeze=False, buffersize=_BAND_BYTES)[:, 0]
        pixels = planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)
        orientation, resolution = Orientation.of(page.tags.valueof("Orientation", 1)), tiff.page_resolution(page)
    if any(record.levelname == "ERROR" for record in complaints):
        return None
    return Image(pixels, None, orientation, resolution, profile, pages=len(pages))
