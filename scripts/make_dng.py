"""Writes what a made-up camera's sensor would record of a picture, as a DNG file.

Usage: make_dng.py FLOATS.tif OUT.dng
"""

import sys
from pathlib import Path

import numpy as np
import tifffile
from numpy.typing import NDArray

BLACK, WHITE = 256, 65535
REC_709_TO_XYZ = np.array(
    [[0.412391, 0.357584, 0.180481], [0.212639, 0.715169, 0.072192], [0.019331, 0.119195, 0.950532]]
)
XYZ_TO_CAMERA = np.array([[0.70, -0.12, -0.08], [-0.45, 1.25, 0.22], [-0.08, 0.18, 0.62]])


def ratios(values: NDArray[np.float64]) -> list[int]:
    return [int(part) for value in values.flat for part in (round(value * 100000), 100000)]


def write_dng(path: Path, light: NDArray[np.float64], seconds: float = 0.01) -> None:
    """A white of 1 just fills the green sites."""
    to_camera = XYZ_TO_CAMERA @ REC_709_TO_XYZ
    white = to_camera.sum(axis=1)
    rows, columns = np.indices(light.shape[:2])
    sites = (light @ to_camera.T / white.max())[rows, columns, rows % 2 + columns % 2]
    tags = [
        (271, "s", 0, "Made up"),
        (272, "s", 0, "Camera"),
        (33421, "H", 2, (2, 2)),
        (33422, "B", 4, (0, 1, 1, 2)),
        (33434, "2I", 1, ratios(np.array([seconds]))),
        (50706, "B", 4, (1, 4, 0, 0)),
        (50714, "H", 1, BLACK),
        (50717, "H", 1, WHITE),
        (50721, "2i", 9, ratios(XYZ_TO_CAMERA)),
        (50728, "2I", 3, ratios(white / white.max())),
        (50778, "H", 1, 21),
    ]
    codes = np.round(BLACK + (WHITE - BLACK) * sites.clip(0, 1)).astype(np.uint16)
    tifffile.imwrite(
        path, codes, photometric="cfa", subfiletype=0, metadata=None, extratags=[(*tag, True) for tag in tags]
    )


if __name__ == "__main__":
    write_dng(Path(sys.argv[2]), tifffile.imread(sys.argv[1]).astype(np.float64))
