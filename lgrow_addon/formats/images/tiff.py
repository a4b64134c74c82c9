"""Write a TIFF file with one channel of 32-bit numbers, which PNG cannot hold."""

import zlib
from io import BytesIO
from typing import Any

import numpy as np
from numpy.typing import NDArray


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
