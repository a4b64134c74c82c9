"""Write TIFF files: pictures for print, and 32-bit numbers, which PNG cannot hold."""

import zlib
from io import BytesIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.base.arrays import Bytes
from ..constants import SOFTWARE


def to_rgb_tiff(rgba: Bytes, dpi: float, stamp: str) -> bytes:
    """Encode (height, width, 4) pixels with Deflate, dropping alpha if they are all opaque."""
    from tifffile import TiffWriter

    opaque = rgba[..., 3].min() == 255
    with TiffWriter(file := BytesIO()) as tiff:
        tiff.write(
            rgba[..., :3] if opaque else rgba,
            photometric="rgb",
            extrasamples=None if opaque else ["unassalpha"],
            compression="zlib",
            predictor=True,
            resolution=(dpi, dpi),
            resolutionunit="inch",
            description=stamp,
            software=SOFTWARE,
            metadata=None,
            maxworkers=1,  # an extension may start no threads
        )
    return file.getvalue()


def to_tiff(values: NDArray[Any]) -> bytes:
    """Encode (height, width) integers or floats as one compressed strip."""
    from tifffile import TiffWriter

    values = np.ascontiguousarray(values, f"<{values.dtype.kind}4")
    # tifffile's own compression gives other bytes wherever imagecodecs is installed, and an image
    # set must not depend on which machine made each file.
    strips = iter([zlib.compress(values.tobytes(), level=1)])
    layout: Any = {"shape": values.shape, "dtype": values.dtype, "rowsperstrip": len(values)}
    with TiffWriter(file := BytesIO()) as tiff:
        tiff.write(strips, compression="zlib", metadata=None, software=False, **layout)
    return file.getvalue()
