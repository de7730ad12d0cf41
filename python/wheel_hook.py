"""Puts the library and the command into the wheel.

`pip install .` builds them with Cargo. scripts/wheel builds them itself, and sets these:

    RELICGL_WHEEL_BUILT      Cargo's folder for the profile, such as target/release
    RELICGL_WHEEL_PLATFORM   the wheel's platform tag
    RELICGL_WHEEL_TOOLS      the prefix of gcc and strip, for another processor or system
    RELICGL_WHEEL_NOTICES    a file with the licences of the crates
"""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# A wheel holds no links, and the loader knows a library that it has loaded by its SONAME. So each
# other name is an empty library that depends on libGL.so.1.
OTHER_NAMES = {
    "libGL.so": [""],
    "libOpenGL.so": ["", ".0"],
    "libGLX.so": ["", ".0"],
    "libEGL.so": ["", ".1"],
    "libOSMesa.so": ["", ".6", ".7", ".8"],
}


def build_with_cargo(root: Path) -> Path:
    if not shutil.which("cargo"):
        raise RuntimeError("relicgl needs Rust to build from source; or install one of its wheels")
    target = root / os.environ.get("CARGO_TARGET_DIR", "target")
    command = ["cargo", "build", "--locked", "--release", "--package", "relicgl-cli"]
    subprocess.run([*command, "--target-dir", str(target)], cwd=root, check=True)
    return target / "release"


def stage_linux(built: Path, lib: Path, command: Path) -> None:
    tools = os.environ.get("RELICGL_WHEEL_TOOLS", "")
    library = lib / "libGL.so.1"
    for source, copy in [(built / "deps/librelicgl.so", library), (built / "relicgl", command)]:
        subprocess.run([f"{tools}strip", "--strip-unneeded", source, "-o", copy], check=True)
    compiler = f"{tools}gcc" if tools else "cc"
    # Unlike RUNPATH, RPATH comes before LD_LIBRARY_PATH, where another libGL may be.
    flags = "-Wl,--no-as-needed,--disable-new-dtags,-rpath,$ORIGIN,-z,noexecstack"
    for stem, endings in OTHER_NAMES.items():
        for name in (stem + ending for ending in endings):
            link = [compiler, "-shared", "-nostdlib", flags, f"-Wl,-soname,{name}"]
            subprocess.run([*link, library, "-o", lib / name], check=True)


def stage_windows(built: Path, lib: Path, command: Path) -> None:
    shutil.copy(built / "opengl32.dll", lib)
    shutil.copy(built / "relicgl.exe", command)


class Hook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            raise RuntimeError("relicgl has no editable install: leave out -e")
        native = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        platform = os.environ.get("RELICGL_WHEEL_PLATFORM", native)
        given = os.environ.get("RELICGL_WHEEL_BUILT")
        for_windows = platform.startswith("win")
        if not (given and for_windows) and "linux" not in platform:
            raise RuntimeError("relicgl builds on Linux only; scripts/wheel makes Windows's wheel")
        built = Path(given) if given else build_with_cargo(Path(self.root))

        self.staging = tempfile.TemporaryDirectory()
        lib = Path(self.staging.name, "lib")
        lib.mkdir()
        command = lib.with_name("relicgl.exe" if for_windows else "relicgl")
        (stage_windows if for_windows else stage_linux)(built, lib, command)

        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform}"
        build_data["force_include"][str(lib)] = "relicgl/lib"
        build_data["shared_scripts"][str(command)] = command.name
        if notices := os.environ.get("RELICGL_WHEEL_NOTICES"):
            build_data["force_include"][notices] = "relicgl/THIRD-PARTY-NOTICES.txt"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.staging.cleanup()
