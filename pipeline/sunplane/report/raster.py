"""Small indexed PNG images, for fields with too many cells to draw one by one."""

import base64
import struct
import zlib
from collections.abc import Sequence

import numpy as np


def ramp(stops: Sequence[str], steps: int) -> list[str]:
    """Colours evenly between the stops."""
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    where = np.linspace(0, len(stops) - 1, steps)
    mixed = np.array([np.interp(where, np.arange(len(stops)), values) for values in channels])
    return [f"#{bytes(colour).hex()}" for colour in mixed.T.round().astype(np.uint8)]


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_url(cells: np.ndarray, palette: Sequence[str]) -> str:
    """`cells` holds positions in the palette, with the top row first."""
    height, width = cells.shape
    rows = np.pad(cells.astype(np.uint8), ((0, 0), (1, 0)))  # each begins with "no filter"
    png = (
        b"\x89PNG\r\n\x1a\n"
        + _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0))
        + _chunk(b"PLTE", bytes.fromhex("".join(colour[1:] for colour in palette)))
        + _chunk(b"IDAT", zlib.compress(rows.tobytes(), 7))
        + _chunk(b"IEND", b"")
    )
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"
