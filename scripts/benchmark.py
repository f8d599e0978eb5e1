"""Runs hdr-tunnel and each peer in turn, and prints the ratios as Markdown tables.

A shared machine's speed drifts, so each ratio is the median of those of back-to-back pairs.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from scorecard import instructions

SCRIPTS = Path(__file__).resolve().parent
PLAIN = "--tiling 1 --anisotropy 1 --no-dither --camera 0,0,0,90,0"
EFFECTS = "--bloom chain --auto-exposure --operator agx"
FFMPEG_FILTER = "tonemap=hable,zscale=tin=linear:t=iec61966-2-1,format=rgb24"


@dataclass
class Run:
    seconds: float
    megabytes: float
    stdout: str

    @property
    def frame_ms(self) -> float:
        return float(json.loads(self.stdout)["frame_ms"]["median"])


@dataclass
class Bench:
    program: Path
    picture: Path | None
    rounds: int
    work: Path

    def run(self, *command: str | Path) -> Run:
        """Wall-clock time and peak resident memory of a whole process, whose outputs do not exist yet."""
        for old in self.work.glob("out*"):
            old.unlink()
        start = time.perf_counter()
        done = subprocess.run(
            ["time", "-f", "%M", "-o", "peak", *command], cwd=self.work, capture_output=True, text=True, check=False
        )
        if done.returncode:
            sys.exit(f"{command[0]} failed:\n{done.stderr}")
        return Run(time.perf_counter() - start, int((self.work / "peak").read_text()) * 1024 / 1e6, done.stdout)

    def ours(self, flags: str) -> Run:
        return self.run(self.program, *flags.split())

    def typical(self, flags: str) -> Run:
        return sorted((self.ours(flags) for _ in range(3)), key=lambda run: run.seconds)[1]

    def exr(self, size: str) -> str:
        """The picture, or else the tunnel, as half floats with ZIP compression."""
        if not self.picture:
            self.ours(f"--size {size} --dump-hdr tunnel.exr")
        steps = f"--ch R,G,B --resize:filter=triangle {size} -d half --compression zip -o {size}.exr"
        self.run("oiiotool", self.picture or "tunnel.exr", *steps.split())
        return f"{size}.exr"

    def race(self, work: str, ours: Callable[[], float], peer: Callable[[], float], target: float) -> None:
        pairs = [(ours(), peer()) for _ in range(self.rounds)]
        ratios = sorted(theirs / mine for mine, theirs in pairs)
        times = (f"{median(column):.1f} ms" for column in zip(*pairs))
        row(work, *times, f"{median(ratios):.2f}× ({ratios[0]:.2f} to {ratios[-1]:.2f})", f"{target}×")


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*("---" for _ in cells))


def peers(bench: Bench) -> None:
    def frame(flags: str) -> float:
        return bench.ours(f"--benchmark --frames 40 {PLAIN} {flags}").frame_ms

    def baseline(*flags: str) -> float:
        return bench.run(
            sys.executable, SCRIPTS / "gl_baseline.py", SCRIPTS.parent / "assets/wood.png", *flags
        ).frame_ms

    sizes = {}
    exr = bench.exr("4096x2048")

    def convert(name: str, *command: str | Path) -> float:
        seconds = bench.run(*command).seconds
        sizes[name] = (bench.work / "out.png").stat().st_size / 1e6
        return 1e3 * seconds

    heading("Work", "hdr-tunnel", "Peer", "Speed (range)", "Target")
    bench.race("The two-pass frame", lambda: frame(""), baseline, 1.46)
    bench.race("With bloom, adaptation and AgX", lambda: frame(EFFECTS), lambda: baseline("--bloom"), 1.25)
    bench.race(
        "4096×2048 EXR to PNG",
        lambda: convert("ours", bench.program, exr, "--operator", "hable", "--output", "out.png"),
        lambda: convert("peer", "ffmpeg", "-nostdin", "-i", exr, "-vf", FFMPEG_FILTER, "out.png"),
        3.2,
    )
    convert("plain", bench.program, exr, "--operator", "hable", "--no-dither", "--output", "out.png")
    print(
        f"\nThe PNG is {sizes['ours']:.1f} MB, {sizes['ours'] / sizes['peer']:.2f}× ffmpeg's (target: 1.5× at most);",
        end=" ",
    )
    print(f"with --no-dither, {sizes['plain'] / sizes['peer']:.2f}×.")


def sequences(bench: Bench) -> None:
    exr, frame = bench.exr("4096x2048"), bench.exr("1920x1080")
    (bench.work / "film").mkdir()
    for index in range(24):
        (bench.work / f"film/{index:02}.exr").hardlink_to(bench.work / frame)

    def timed(command: str) -> Callable[[], float]:
        return lambda: 1e3 * bench.run(*(bench.program if word == "OURS" else word for word in command.split())).seconds

    heading("Work", "hdr-tunnel", "Peer", "Speed (range)", "Target")
    ffmpeg = f"ffmpeg -nostdin -i film/%02d.exr -vf {FFMPEG_FILTER} out%02d.png"
    bench.race("24 1080p EXRs to PNG", timed("OURS film --operator hable -o out{name}.png"), timed(ffmpeg), 2.6)
    oiiotool = f"oiiotool {exr} -d float --compression zip -o out.exr"
    bench.race("4096×2048 EXR to EXR", timed(f"OURS {exr} --operator hable -o out.exr"), timed(oiiotool), 1.2)


def bracket(bench: Bench) -> None:
    exr, names = bench.exr("6000x4000"), [f"frame{index}.jpg" for index in range(5)]
    for index, name in enumerate(names):
        bench.ours(f"{exr} --operator aces --ev {2 * index - 4} -o {name}")
    runs = []

    def ours() -> float:
        runs.append(bench.ours(f"--merge {' '.join(names)} --stops -4,-2,0,2,4 -o out.png"))
        return 1e3 * runs[-1].seconds

    def peer() -> float:
        return 1e3 * bench.run(sys.executable, SCRIPTS / "opencv_merge.py", "-4,-2,0,2,4", *names).seconds

    heading("Work", "hdr-tunnel", "Peer", "Speed (range)", "Target")
    bench.race("Five 24-megapixel JPEGs, merged", ours, peer, 1.0)
    print(f"\nThe merge peaks at {max(run.megabytes for run in runs):.0f} MB (target: 1500 at most).")


def shader(bench: Bench) -> None:
    counts = [instructions(str(bench.program), *flags, "-o", bench.work / "out.png") for flags in ([], ["--no-dither"])]
    print(
        f"\nOn AMD's compiler the default tone-map shader is {counts[0]} instructions (target: 80), and {counts[1]} with no dither."
    )


def resolutions(bench: Bench) -> None:
    heading("Size", "Two passes", "With the effects", "Default flags")
    for size in ("1280x720", "1920x1080", "3840x2160"):
        runs = (
            bench.ours(f"--benchmark --frames 15 --size {size} {flags}") for flags in (PLAIN, f"{PLAIN} {EFFECTS}", "")
        )
        row(size, *(f"{run.frame_ms:.0f} ms, {run.megabytes:.0f} MB" for run in runs))

    timed = ["xvfb-run", "-a", "-s", "-screen 0 1280x720x24", "time", "-f", "%e", "-o", "seconds"]
    bench.run(*timed, bench.program, "--frames", "1")
    bench.run(*timed, bench.program, "--frames", "1")
    window = float((bench.work / "seconds").read_text())
    print(
        f"\nFrom start to exit, one frame takes {window:.2f} s in a window and {bench.typical('-o out.png').seconds:.2f} s to a file."
    )
    few, many = (
        bench.ours(f"--size 320x180 {PLAIN} {EFFECTS} --tour --frames {count} -o out.png") for count in (200, 2000)
    )
    print(f"Peak memory over 2,000 frames is {many.megabytes / few.megabytes:.3f}× that over 200.")


def files(bench: Bench) -> None:
    heading("Files", "Time", "Peak memory", "Share of the limit")
    small, large = bench.exr("2048x1024"), bench.exr("6476x3238")
    copies = [f"copy{index}.exr" for index in range(8)]
    for copy in copies:
        (bench.work / copy).hardlink_to(bench.work / large)
    for name, flags, pixels in [
        ("2048×1024 to PNG", f"{small} -o out.png", 2048 * 1024),
        ("Ten times the pixels", f"{large} -o out.png", 6476 * 3238),
        ("Two of those", f"{' '.join(copies[:2])} -o out{{name}}.png", 6476 * 3238),
        ("Eight of those", f"{' '.join(copies)} -o out{{name}}.png", 6476 * 3238),
        ("One, in rgba32f to EXR", f"{large} --buffer rgba32f -o out.exr", 6476 * 3238),
        ("That with Gaussian bloom", f"{large} --buffer rgba32f --bloom gaussian -o out.exr", 6476 * 3238),
    ]:
        run = bench.typical(flags)
        row(name, f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB", f"{run.megabytes / (40e-6 * pixels + 200):.0%}")


def main() -> None:
    parts = {
        "peers": peers,
        "sequences": sequences,
        "bracket": bracket,
        "shader": shader,
        "resolutions": resolutions,
        "files": files,
    }
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--program", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument(
        "--picture", type=Path, help="an HDR photograph to scale for the file tests; the tunnel by default"
    )
    parser.add_argument("--rounds", type=int, default=11, help="pairs of runs for each ratio")
    parser.add_argument("--only", choices=parts, nargs="+", help="run some parts; shader needs root")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(args.program.resolve(), args.picture and args.picture.resolve(), args.rounds, Path(work))
        print(json.loads(bench.ours("--benchmark --frames 1 --size 1x1").stdout)["device"])
        for part in args.only or parts:
            parts[part](bench)


if __name__ == "__main__":
    main()
