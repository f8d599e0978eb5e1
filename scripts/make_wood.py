#!/usr/bin/env python3
"""Generate a tileable oak-plank albedo texture: 1024x1024, 8-bit sRGB PNG.

Each board is a slice through its own simulated log. The output is deterministic
and goes to assets/wood.png unless a path is given. Needs numpy and pillow.
"""

import argparse
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image

Field = NDArray[np.float64]

SEED = 7
SIZE = 1024
SUPERSAMPLE = 2
COLUMNS = 12
MEAN_SRGB = np.array([180.0, 142.0, 104.0])
# Boards are optical densities, so layers add. Blue is absorbed most, which makes
# dark features turn brown instead of grey.
ABSORPTION = np.array([0.86, 1.0, 1.14])


def smoothstep(low: float, high: float, x: Field) -> Field:
    t = np.clip((x - low) / (high - low), 0.0, 1.0)
    return t * t * (3.0 - 2.0 * t)


def noise(rng: Generator, x: Field, y: Field) -> Field:
    """Value noise on a unit lattice, with a standard deviation near one."""
    period = 256
    lattice = rng.normal(0.0, 1.35, (period, period))
    i, j = np.floor(x).astype(int), np.floor(y).astype(int)
    u, v = smoothstep(0, 1, x - i), smoothstep(0, 1, y - j)
    a, b, c, d = (lattice[(i + di) % period, (j + dj) % period] for dj in (0, 1) for di in (0, 1))
    return np.asarray((a + (b - a) * u) * (1 - v) + (c + (d - c) * u) * v)


def fractal(rng: Generator, x: Field, y: Field) -> Field:
    return np.asarray(sum(noise(rng, x * f, y * f) / f for f in (1, 2.1, 4.3)))


def knot(rng: Generator, x: Field, y: Field) -> tuple[Field, Field]:
    """Return one knot's density, and x displaced so that grain flows round it."""
    radius = rng.uniform(2.0, 5.0)
    dx = x - x.max() * rng.uniform(0.2, 0.8)
    dy = y - y.max() * rng.uniform(0.15, 0.85)
    r = np.hypot(dx, dy / 1.5) / radius + 0.1 * noise(rng, x / 3, y / 4)
    core = smoothstep(1.25, 0.7, r) * (0.65 + 0.2 * np.cos(8 * r))
    core *= 1 + 0.3 * noise(rng, x / 1.5, y / 2)
    halo = 0.5 * np.exp(-np.hypot(dx, dy / 3) / (2 * radius))
    return core + halo, x - dx / (1 + (np.hypot(dx, dy / 2.6) / (2 * radius)) ** 3)


def ring_age(rng: Generator, x: Field, y: Field) -> Field:
    """Count the growth rings between the pith and each point of the sawn face."""
    across = x - x.mean() - rng.normal(0, 24) + 3 * noise(rng, x / 150, y / 130)
    slope = rng.choice([-1, 1]) * rng.uniform(0.03, 0.075)
    depth = rng.uniform(28, 55) + slope * (y - y.mean())
    depth += 1.7 * fractal(rng, x / 70, y / 150)
    radius = np.hypot(across, depth) + 0.22 * fractal(rng, x / 3.5, y / 22)
    years = radius / rng.uniform(2.3, 3.8)
    return np.asarray(years + 0.5 * noise(rng, years / 2.5, np.zeros_like(y)))


def grain(rng: Generator, x: Field, y: Field) -> Field:
    age = ring_age(rng, x, y)
    season = age % 1.0
    band = smoothstep(0.3, 0.88, season) * smoothstep(1.0, 0.88, season)
    band *= 1 + 0.28 * noise(rng, np.floor(age), y / 120)
    pores = smoothstep(0.1, 1.7, noise(rng, x / 0.6, y / 5))
    fibres = 0.04 * noise(rng, x / 0.9, y / 30) + 0.035 * noise(rng, x / 3, y / 110)
    streaks = 0.07 * noise(rng, age / 3, y / 300) + 0.045 * fractal(rng, x / 35, y / 170)
    rings = rng.uniform(0.8, 1.2) * band * (0.36 + 0.46 * pores)
    return np.asarray(rings + 0.12 * pores + fibres + streaks)


def edges(rng: Generator, x: Field, y: Field) -> Field:
    distance = np.minimum(np.minimum(x, x.max() - x), np.minimum(y, y.max() - y))
    distance += 0.1 * noise(rng, x / 20, y / 40)
    return np.asarray(2.1 * smoothstep(1.0, 0.1, distance) + 0.25 * np.exp(-distance / 2.2))


def nails(rng: Generator, x: Field, y: Field) -> Field:
    density = np.zeros_like(x)
    for row in (8.0, y.max() - 8.0):
        for column in (0.2 * x.max(), 0.8 * x.max()):
            r = np.hypot(x - rng.normal(column, 1.3), y - rng.normal(row, 0.8))
            density += 1.1 * smoothstep(1.8, 0.9, r) + 0.25 * np.exp(-r / 2.5)
    return density


def board(rng: Generator, width: int, length: int) -> Field:
    """Return the RGB density of one board; all lengths are in output pixels."""
    y, x = np.mgrid[: length * SUPERSAMPLE, : width * SUPERSAMPLE] / SUPERSAMPLE
    density = edges(rng, x, y) + rng.uniform(-0.17, 0.17)
    flowed = x
    for _ in range(rng.choice([0, 0, 1, 1, 2])):
        stain, flowed = knot(rng, flowed, y)
        density += stain
    density += grain(rng, flowed, y)
    tint = rng.normal() * np.array([-0.01, 0.0, 0.022]) + rng.normal(0, 0.003, 3)
    return np.asarray(density[..., None] * ABSORPTION + tint + nails(rng, x, y)[..., None])


def split(rng: Generator, parts: int, jitter: float) -> list[int]:
    """Divide the tile into lengths that are equal up to a relative jitter."""
    cuts = np.cumsum(rng.uniform(1 - jitter, 1 + jitter, parts))
    return [int(n) for n in np.diff(np.rint(cuts / cuts[-1] * SIZE), prepend=0)]


def planks(rng: Generator) -> Field:
    columns = []
    for index, width in enumerate(split(rng, COLUMNS, 0.12)):
        boards = [board(rng, width, length) for length in split(rng, 2, 0.2)]
        stagger = index * 0.21 + rng.uniform(0.0, 0.08)
        columns.append(np.roll(np.vstack(boards), int(stagger * SIZE * SUPERSAMPLE), 0))
    return np.hstack(columns)


def develop(density: Field) -> Image.Image:
    """Average the samples in linear light and encode them as sRGB."""
    samples = np.exp(-density).reshape(SIZE, SUPERSAMPLE, SIZE, SUPERSAMPLE, 3)
    linear = samples.mean(axis=(1, 3))
    linear *= ((MEAN_SRGB / 255 + 0.055) / 1.055) ** 2.4 / linear.mean(axis=(0, 1))
    srgb = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return Image.fromarray(np.rint(255 * srgb.clip(0, 1)).astype(np.uint8))


def main() -> None:
    default = Path(__file__).resolve().parent.parent / "assets" / "wood.png"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", nargs="?", type=Path, default=default)
    output: Path = parser.parse_args().output
    output.parent.mkdir(parents=True, exist_ok=True)
    temporary = output.with_name(output.name + ".tmp")
    develop(planks(np.random.default_rng(SEED))).save(temporary, "PNG", optimize=True)
    temporary.replace(output)


if __name__ == "__main__":
    main()
