"""A grey or RGB PNG, put together from rows that are already filtered and compressed."""

import struct
import zlib

from chartgen.files.images.png import SIGNATURE

COLOUR_TYPES = {1: 0, 3: 2}  # by the number of channels


def _chunk(name: bytes, content: bytes) -> bytes:
    return b"".join([len(content).to_bytes(4), name, content, zlib.crc32(content, zlib.crc32(name)).to_bytes(4)])


def assembled_png(compressed: bytes, shape: tuple[int, ...], bits: int, description: bytes = b"") -> bytes:
    """`description` is whole chunks, which go before the pixels."""
    rows, columns, channels = shape
    header = _chunk(b"IHDR", struct.pack(">IIBBxxx", columns, rows, bits, COLOUR_TYPES[channels]))
    return b"".join([SIGNATURE, header, description, _chunk(b"IDAT", compressed), _chunk(b"IEND", b"")])
