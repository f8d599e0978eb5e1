"""Tables baked by OpenColorIO give its picture here, and it reads ours.

Usage: check_opencolorio.py PROGRAM
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
from PIL import Image


def apply(processor, pixels):
    pixels = np.array(pixels, np.float32)
    processor.getDefaultCPUProcessor().applyRGB(pixels)
    return 255 * np.clip(pixels, 0, 1)


def through_file(table, pixels):
    transform = ocio.FileTransform(str(table), interpolation=ocio.INTERP_TETRAHEDRAL)
    return apply(ocio.Config.CreateRaw().getProcessor(transform), pixels)


def ours(work, pixels, *flags):
    height, width, _ = pixels.shape
    (work / "in.pfm").write_bytes(f"PF\n{width} {height}\n-1\n".encode() + pixels[::-1].astype("<f4").tobytes())
    subprocess.run([sys.argv[1], "in.pfm", "--no-dither", "--output", "out.png", *flags], cwd=work, check=True)
    return np.asarray(Image.open(work / "out.png"), float)


def check(name, a, b):
    error = np.abs(a - b).max()
    print(f"{name}: within {error:.2f} codes")
    assert error <= 2


def main(work):
    rng = np.random.default_rng(1)
    scene = (2 ** rng.uniform(-7, 4, (128, 128, 1)) * rng.uniform(0.1, 1, (128, 128, 3))).astype(np.float16)
    scene = scene.astype(np.float32)
    config = ocio.Config.CreateFromBuiltinConfig("cg-config-v2.2.0_aces-v1.3_ocio-v2.4")
    stops = ocio.AllocationTransform(allocation=ocio.ALLOCATION_LG2, vars=[-12, 6])
    for name, steps in [("scene", []), ("shaper", [stops])]:
        to_709 = ocio.ColorSpaceTransform("ACES2065-1", "Linear Rec.709 (sRGB)")
        config.addColorSpace(ocio.ColorSpace(name=name, fromReference=ocio.GroupTransform([to_709, *steps])))

    def bake(name, dialect, source, shaper=""):
        baker = ocio.Baker()
        baker.setConfig(config)
        baker.setFormat(dialect)
        baker.setInputSpace(source)
        baker.setDisplayView("sRGB - Display", "ACES 1.0 - SDR Video")
        baker.setShaperSpace(shaper)
        baker.setShaperSize(65536)
        baker.setCubeSize(65)
        (work / name).write_text(baker.bake())
        return work / name

    table = bake("resolve.cube", "resolve_cube", "scene", "shaper")
    check(
        "Resolve's dialect, with a shaper",
        ours(work, scene, "--lut", table, "--lut-input", "linear"),
        through_file(table, scene),
    )
    table = bake("adobe.cube", "iridas_cube", "shaper")
    picture = ours(work, scene, "--lut", table, "--lut-input", "log2:-12:6")
    check("Adobe's dialect", picture, through_file(table, (np.log2(scene) + 12) / 18))

    picture = ours(work, scene, "--operator", "hable", "--saturation", "0.8", "--export-lut", "ours.cube")
    check("Our table, read by OpenColorIO", picture, through_file(work / "ours.cube", (np.log2(scene) + 12) / 22))


with tempfile.TemporaryDirectory() as folder:
    main(Path(folder))
