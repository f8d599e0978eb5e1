"""OpenCV's align, calibrate and merge, as the peer for `--merge`.

Usage: opencv_merge.py STOPS,... FRAME...
"""

import sys
from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np


def merge(frames: Sequence[Any], stops: Sequence[float], samples: int = 70) -> Any:
    times = np.exp2(np.array(stops, np.float32))
    return cv2.createMergeDebevec().process(frames, times, cv2.createCalibrateDebevec(samples).process(frames, times))


if __name__ == "__main__":
    read: list[Any] = [cv2.imread(path) for path in sys.argv[2:]]
    cv2.createAlignMTB().process(read, read)
    merge(read, [float(stops) for stops in sys.argv[1].split(",")])
