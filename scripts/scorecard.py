"""Puts greys and colours through each operator on the GPU, and prints what came out as a Markdown table."""

import colorsys
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import tifffile
from numpy.typing import NDArray

Colours = NDArray[np.float64]
SCRIPTS = Path(__file__).resolve().parent
STOPS = np.arange(-100, 161) / 10
HUES = np.array([colorsys.hsv_to_rgb(hue / 24, 0.9, 1) for hue in range(24)])
# Rows: grey, then red, green and blue, then the hues. Columns: the stops from mid grey.
SCENE = np.concatenate([np.ones((1, 3)), np.eye(3), HUES])[:, None] * (0.18 * 2**STOPS)[:, None]


def codes(light: Colours) -> Colours:
    return 255 * np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def oklab_ab(light: Colours) -> NDArray[np.complex128]:
    """By Bjorn Ottosson's matrices (2020), as complex numbers whose angle is the hue."""
    to_cones = np.array(
        [[0.4122215, 0.5363325, 0.0514460], [0.2119035, 0.6806995, 0.1073970], [0.0883025, 0.2817188, 0.6299787]]
    )
    opposed = np.array([1.9779985 + 0.0259040j, -2.4285922 + 0.7827718j, 0.4505937 - 0.8086758j])
    return np.asarray(np.cbrt(light @ to_cones.T) @ opposed)


def instructions(program: str, *flags: str | Path) -> int:
    """Of the last fragment shader that is built, which is the tone-map pass's."""
    command: list[str | Path] = [SCRIPTS / "compile-for-gpu", "amd", "env", "RADV_DEBUG=shaderstats", program]
    done = subprocess.run([*command, "--size", "8x8", *flags], capture_output=True, text=True, check=True)
    return int(re.findall(r"Pixel Shader:.*?Instructions: (\d+)", done.stdout + done.stderr, re.DOTALL)[-1])


def row(program: str, name: str, work: Path) -> list[str]:
    flags = ["in.pfm", "--buffer", "rgba32f", "--operator", name, "--output", "out.exr"]
    subprocess.run([program, *flags], cwd=work, check=True)
    subprocess.run(["oiiotool", "out.exr", "--compression", "none", "-o", "out.tif"], cwd=work, check=True)
    light = tifffile.imread(work / "out.tif").astype(np.float64)
    cost = str(instructions(program, "--operator", name, "--no-dither", "--output", work / "out.png"))
    if name in ("photographic", "drago"):
        return ["by the picture", "", "", "", cost]

    greys = codes(light[0, :, 1])
    whites = STOPS[greys >= 254.5]
    shown, given = oklab_ab(light[4:]), oklab_ab(SCENE[4:])
    counted = (np.abs(STOPS) <= 6) & (np.abs(shown) > 0.04)
    shift = np.abs(np.angle(shown / given, deg=True))[counted].max()
    whitened = int((codes(light[1:4, STOPS == 12]).min(axis=2) > 200).sum())
    return [
        f"{greys[STOPS == 0][0]:.0f}",
        f"{whites[0]:.1f}" if len(whites) else "never",
        f"{shift:.0f}°",
        ["no", "some", "some", "yes"][whitened],
        cost,
    ]


def main() -> None:
    program = sys.argv[1]
    listed = subprocess.run([program, "--list-operators"], capture_output=True, text=True, check=True).stdout
    print(
        "| Operator | Mid grey's code | Stops to white | Hue shift | Whitens | Instructions |\n|---|---|---|---|---|---|"
    )
    with tempfile.TemporaryDirectory() as folder:
        header = f"PF\n{len(STOPS)} {len(SCENE)}\n-1\n".encode()
        (Path(folder) / "in.pfm").write_bytes(header + SCENE[::-1].astype("<f4").tobytes())
        for name in [line.split()[0] for line in listed.splitlines()]:
            cells = [f"[`{name}`](../shaders/operators/{name}.glsl)", *row(program, name, Path(folder))]
            print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
