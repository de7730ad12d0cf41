#!/usr/bin/env python3
"""Time a libOSMesa against llvmpipe and check its pictures. README.md has the method."""

from __future__ import annotations

import argparse
import json
import os
import re
import select
import signal
import struct
import subprocess
import sys
import tempfile
import time
import zlib
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

HERE = Path(__file__).resolve().parent
SYSTEM_LIBRARY = "libOSMesa.so.8"
GROUPS = ["logic", "general", "features"]
CORES = len(os.sched_getaffinity(0))
ANSWER_SECONDS = 60
COLD_STARTS = 5
FRAMES_PER_ROUND = 32  # the step between rounds' first frame numbers

Answer = dict[str, Any]


class Failed(Exception):
    """A process crashed, hung or raised a GL error."""


class Unsupported(Failed):
    """The library lacks something that the scene needs."""


@dataclass(frozen=True)
class Library:
    path: str
    env: dict[str, str]


@dataclass(frozen=True)
class Scene:
    name: str
    group: str
    version: str
    allowed: float
    has_limit: bool
    colour_index: bool


@dataclass
class Timing:
    ms: float
    min_ms: float
    cpu_ms: float
    rounds_ms: list[float]
    rss_mib: float

    @staticmethod
    def of(rounds: list[Answer]) -> Timing:
        medians = [r["median_ms"] for r in rounds]
        fastest = min(r["min_ms"] for r in rounds)
        cpu = median(r["cpu_ms"] for r in rounds)
        return Timing(median(medians), fastest, cpu, medians, rounds[-1]["rss_mib"])


@dataclass
class Result:
    scene: Scene
    picture: str = "failed"  # ok, wrong, n/a or failed
    note: str = ""
    percent_off: float | None = None
    candidate: Timing | None = None
    reference: Timing | None = None
    ratio: float | None = None
    limit_ms: dict[int, float] = field(default_factory=dict)  # by number of threads


class Process:
    """One running harness."""

    def __init__(self, command: list[str], env: dict[str, str]) -> None:
        tuning = ("GALLIUM_", "GALLIVM_", "LP_", "MESA_")
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(tuning)}
        self.pending = b""
        self.child = subprocess.Popen(
            command, env=inherited | env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )

    def read(self) -> Answer:
        assert self.child.stdout
        deadline = time.monotonic() + ANSWER_SECONDS
        while not (found := re.search(rb"\n@ (.*)\n", self.pending)):
            left = deadline - time.monotonic()
            if left <= 0 or not select.select([self.child.stdout], [], [], left)[0]:
                raise Failed(f"no answer in {ANSWER_SECONDS} s")
            if not (more := self.child.stdout.read(65536)):
                raise Failed(f"exit status {self.child.wait()}")
            self.pending += more
        self.pending = self.pending[found.end() :]
        answer: Answer = json.loads(found[1])
        if "unsupported" in answer:
            raise Unsupported(f"lacks {answer['unsupported']}")
        if answer.get("gl_error"):
            raise Failed(f"GL error {answer['gl_error']:#06x}")
        return answer

    def ask(self, command: str) -> Answer:
        """Pauses the process afterwards, so its idle threads cannot slow the other side."""
        assert self.child.stdin
        self.child.send_signal(signal.SIGCONT)
        try:
            self.child.stdin.write(f"{command}\n".encode())
        except BrokenPipeError:
            raise Failed(f"exit status {self.child.wait()}") from None
        answer = self.read()
        self.child.send_signal(signal.SIGSTOP)
        return answer

    def close(self) -> None:
        self.child.kill()
        self.child.communicate()


class Bench:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options = options
        self.folder = folder
        self.binary = str(folder / "bench")
        self.renderers: dict[str, str] = {}
        mesa = {"GALLIUM_DRIVER": "llvmpipe", "MESA_SHADER_CACHE_DIR": str(folder / "shaders")}
        self.libraries = {
            "candidate": Library(options.lib or options.ref, mesa | dict(options.env)),
            "reference": Library(options.ref, mesa | dict(options.ref_env)),
        }

    def compile(self) -> list[Scene]:
        sources = sorted(map(str, [*HERE.glob("*.c"), *HERE.glob("scenes/*.c")]))
        flags = ["-std=gnu11", "-O2", "-march=native", "-ffp-contract=off", "-pthread"]
        flags += ["-Wall", "-Werror"]
        compiler = os.environ.get("CC", "cc")
        command = [compiler, *flags, f"-I{HERE}", *sources, "-o", self.binary, "-ldl", "-lm"]
        if subprocess.run(command, check=False).returncode:
            raise Failed("the scenes do not compile")
        listing = subprocess.check_output([self.binary, "list"], text=True)
        return [Scene(**json.loads(line)) for line in re.findall(r"@ (.*)", listing)]

    def start(self, mode: str, scene: Scene, *rest: object, env: dict[str, str]) -> Process:
        size = "{}x{}".format(*self.options.size)
        return Process([self.binary, mode, scene.name, size, *map(str, rest)], env)

    def once(self, mode: str, scene: Scene, *rest: object) -> Answer:
        with closing(self.start(mode, scene, *rest, env={})) as process:
            return process.read()

    def serve(self, stack: ExitStack, side: str, scene: Scene, *fault: str) -> tuple[Process, bool]:
        """Also tells whether the library draws the scene in the colour mode it is meant for."""
        library = self.libraries[side]
        process = self.start("serve", scene, library.path, *fault, env=library.env)
        stack.callback(process.close)
        hello = process.read()
        self.renderers[side] = hello["renderer"]
        if side == "reference" and "llvmpipe" not in hello["renderer"]:
            raise Failed(f"the reference is not llvmpipe but {hello['renderer']}")
        process.ask("round 0 0")  # shaders are compiled here, outside the timing
        return process, hello["index_mode"] == scene.colour_index

    def save(self, process: Process, scene: Scene, name: str) -> None:
        process.ask(f"save {self.folder / name}")
        if self.options.dump:
            path = self.options.dump / f"{scene.name}.{name}.png"
            rgba = (self.folder / name).read_bytes()
            write_png(path, rgba, *self.options.size)
            path.with_suffix(".rgba").write_bytes(rgba)

    def percent_off(self, scene: Scene, name: str) -> float:
        answer = self.once("compare", scene, self.folder / name, self.folder / "reference")
        return float(answer["percent"])

    def measure(self, scene: Scene) -> Result:
        result = Result(scene)
        with ExitStack() as stack:
            reference, comparable = self.serve(stack, "reference", scene)
            try:
                candidate, native = self.serve(stack, "candidate", scene)
                if not native:
                    raise Unsupported("lacks colour-index mode")
                self.alternate(result, candidate, reference)
                self.save(candidate, scene, "candidate")
            except Failed as error:
                picture = "n/a" if isinstance(error, Unsupported) else "failed"
                return Result(scene, picture, str(error))
            self.save(reference, scene, "reference")
        result.percent_off = self.percent_off(scene, "candidate")
        result.picture = "ok" if result.percent_off <= scene.allowed else "wrong"
        assert result.candidate and result.reference
        if not comparable:
            result.reference = None
        elif result.picture == "ok":
            result.ratio = result.reference.ms / result.candidate.ms
        return result

    def alternate(self, result: Result, candidate: Process, reference: Process) -> None:
        rounds: dict[Process, list[Answer]] = {candidate: [], reference: []}
        seconds = self.options.seconds
        for i in range(self.options.rounds):
            for process in (candidate, reference) if i % 2 else (reference, candidate):
                rounds[process].append(process.ask(f"round {FRAMES_PER_ROUND * (i + 1)} {seconds}"))
            for threads in sorted({1, CORES}) if result.scene.has_limit else []:
                ms = float(self.once("limit", result.scene, threads, seconds / 3)["ms"])
                result.limit_ms[threads] = min(ms, result.limit_ms.get(threads, ms))
        result.candidate = Timing.of(rounds[candidate])
        result.reference = Timing.of(rounds[reference])

    def cold_start(self, scene: Scene) -> dict[str, Answer]:
        reference = self.libraries["reference"]
        uncached = Library(reference.path, reference.env | {"MESA_SHADER_CACHE_DISABLE": "true"})
        cases = {
            "candidate": self.libraries["candidate"],
            "llvmpipe, shader cache off": uncached,
            "llvmpipe, shader cache warm": reference,
        }
        runs: dict[str, list[Answer]] = {name: [] for name in cases}
        for _ in range(COLD_STARTS):
            for name, library in cases.items():
                begun = time.monotonic()
                with closing(self.start("first", scene, library.path, env=library.env)) as process:
                    answer = process.read()
                runs[name].append(answer | {"ms": (answer["finished"] - begun) * 1e3})
        return {
            name: {"scene": scene.name}
            | {key: median(a[key] for a in answers) for key in ("ms", "rss_mib")}
            for name, answers in runs.items()
        }

    def draw(self, side: str, scene: Scene, fault: str, name: str) -> list[str]:
        """Saves the picture that a timed run would end on; returns the faults it reached."""
        with ExitStack() as stack:
            process, _ = self.serve(stack, side, scene, fault)
            process.ask(f"round {FRAMES_PER_ROUND * self.options.rounds} 0")
            self.save(process, scene, name)
            return str(process.ask("faults")["faults"]).split()

    def self_test(self, scene: Scene) -> bool:
        self.draw("reference", scene, "none", "reference")
        faults = self.draw("candidate", scene, "none", "candidate")
        honest = self.percent_off(scene, "candidate")
        width, height = self.options.size
        (self.folder / "blank").write_bytes(bytes(4 * width * height))
        off = {"blank": self.percent_off(scene, "blank")}
        for fault in faults:
            self.draw("candidate", scene, fault, fault)
            off[fault] = self.percent_off(scene, fault)
        ranked = sorted(off, key=off.__getitem__)
        passed = honest <= scene.allowed < off[ranked[0]]
        nearest = ", ".join(f"{fault} {off[fault]:.2f}" for fault in ranked[:3])
        print(
            f"{scene.name:17}{'ok' if passed else 'FAIL':5}% off: honest {honest:.3f},"
            f" allowed {scene.allowed:g}; nearest of {len(off)} faults: {nearest}"
        )
        return passed


def write_png(path: Path, rgba: bytes, width: int, height: int) -> None:
    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    rgb = bytearray(rgba)
    del rgb[3::4]
    rows = (b"\0" + rgb[3 * width * y : 3 * width * (y + 1)] for y in reversed(range(height)))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0))
        + chunk(b"IDAT" + zlib.compress(b"".join(rows), 1))
        + chunk(b"IEND")
    )


def table_row(result: Result) -> str:
    sides = (result.candidate, result.reference)
    times = "".join(f"{t.ms:11.3f}" if t else f"{'n/a':>11}" for t in sides)
    memory = "/".join(f"{t.rss_mib:.0f}" if t else "-" for t in sides)
    ratio = f"{result.ratio:.2f}" if result.ratio else "n/a"
    picture = result.picture + (f" {result.percent_off:.2f}%" if result.percent_off else "")
    note = result.note
    if result.ratio and result.limit_ms and result.candidate and result.reference:
        best = min(result.limit_ms.values())
        loops = ", ".join(f"{ms:.3f} ms on {n}" for n, ms in result.limit_ms.items())
        note = (
            f"{best / result.candidate.ms:.0%} of the limit, llvmpipe"
            f" {best / result.reference.ms:.0%} (loop: {loops} threads)"
        )
    scene = result.scene
    return f"{scene.name:17}{scene.version:4}{times}{ratio:>8}{memory:>9}  {picture:13}{note}"


def benchmark(bench: Bench, scenes: list[Scene]) -> bool:
    options = bench.options
    load = os.getloadavg()[0]
    print(f"{'scene':17}{'GL':4}  candidate   llvmpipe   ratio  RSS MiB  picture")
    results = []
    for scene in scenes:
        results.append(bench.measure(scene))
        print(table_row(results[-1]).rstrip(), flush=True)
    print("times are ms per frame; a ratio above 1 means the candidate is faster\n")

    means = {}
    for group in [*GROUPS, "all"]:
        members = [r for r in results if group in (r.scene.group, "all")]
        if ratios := [r.ratio for r in members if r.ratio]:
            means[group] = geometric_mean(ratios)
            counted = f"{len(ratios)} of {len(members)} scenes"
            print(f"geometric mean, {group}: {means[group]:.2f} ({counted})")

    drawn = [r.scene for r in results if r.ratio]
    cold_scene = next((s for s in drawn if s.name == "gears"), drawn[0] if drawn else None)
    cold = bench.cold_start(cold_scene) if cold_scene else {}
    for name, case in cold.items():
        print(f"cold start, {name}: {case['ms']:.1f} ms, {case['rss_mib']} MiB ({case['scene']})")
    for side, renderer in bench.renderers.items():
        print(f"{side}: {renderer}")
    print(f"{CORES} cores, load average at the start {load:.2f}")

    gated = options.min_ratio > 0 or options.min_mean > 0
    acceptable = ["ok"] if gated else ["ok", "n/a"]
    failures = [
        *(f"{r.scene.name} {r.picture}" for r in results if r.picture not in acceptable),
        *(f"{r.scene.name} slow" for r in results if r.ratio and r.ratio < options.min_ratio),
        *(f"{group} mean slow" for group, mean in means.items() if mean < options.min_mean),
    ]
    if failures:
        print("FAIL:", ", ".join(failures))
    if options.json:
        report = {
            "size": options.size,
            "cores": CORES,
            "load": load,
            "renderers": bench.renderers,
            "scenes": [asdict(r) for r in results],
            "geometric_means": means,
            "cold_start": cold,
            "failures": failures,
        }
        options.json.write_text(json.dumps(report, indent=1) + "\n")
    return not failures


def size(text: str) -> tuple[int, int]:
    width, height = map(int, text.split("x"))
    if not (320 <= width <= 4096 and 240 <= height <= 4096):
        raise argparse.ArgumentTypeError("must be from 320x240 to 4096x4096")
    return width, height


def setting(text: str) -> tuple[str, str]:
    name, value = text.split("=", 1)
    return name, value


def library_file(text: str) -> str:
    """Made absolute, so that the loader never picks another library of the same name."""
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"no such file: {text}")
    return str(Path(text).absolute())


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--lib", type=library_file, metavar="PATH", help="candidate (default: the reference)")
    add("--ref", type=library_file, metavar="PATH", help="llvmpipe (default: the system's)")
    for flag, whose in (("--env", "candidate"), ("--ref-env", "reference")):
        add(flag, type=setting, action="append", default=[], metavar="K=V", help=f"for the {whose}")
    add("--match", default="", metavar="REGEX", help="only scenes whose name matches")
    add("--group", choices=GROUPS)
    add("--max-gl", type=float, default=99, metavar="VERSION", help="only scenes up to VERSION")
    add("--size", type=size, default=(1280, 720), metavar="WxH")
    add("--rounds", type=int, default=5)
    add("--seconds", type=float, default=0.1, help="length of one round")
    add("--min-ratio", type=float, default=0, metavar="X", help="every scene must reach X")
    add("--min-mean", type=float, default=0, metavar="X", help="every group's mean must reach X")
    add("--json", type=Path, metavar="OUT")
    add("--dump", type=Path, metavar="DIR", help="keep the last frames, as PNG and raw RGBA")
    add("--self-test", action="store_true", help="prove that the picture check catches shortcuts")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    options.ref = options.ref or SYSTEM_LIBRARY
    return options


def main() -> int:
    options = parse_options()
    try:
        with tempfile.TemporaryDirectory(prefix="relicgl-bench-") as folder:
            bench = Bench(options, Path(folder))
            scenes = [
                scene
                for scene in bench.compile()
                if re.search(options.match, scene.name)
                and options.group in (None, scene.group)
                and float(scene.version) <= options.max_gl
            ]
            if not scenes:
                raise Failed("no scene is selected")
            if options.self_test:
                verdicts = [bench.self_test(scene) for scene in scenes]
                return 0 if all(verdicts) else 1
            return 0 if benchmark(bench, scenes) else 1
    except (Failed, OSError, re.error) as error:
        print(f"cannot measure: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
