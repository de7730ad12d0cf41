"""OpenGL in software, with the same pixels on every machine.

Call `use` before importing MuJoCo, PyOpenGL, pyglet or vispy.
"""

from __future__ import annotations

import ctypes
import os
import sys
from pathlib import Path

__all__ = ["TooLateError", "library_path", "use"]

_FOLDER = Path(__file__).resolve().parent / "lib"
_LIBRARY = "opengl32.dll" if sys.platform == "win32" else "libGL.so.1"

# These choose their driver or their backend when they are imported.
_CLIENTS = ("mujoco", "dm_control._render", "OpenGL.platform", "pyglet", "vispy.gloo")

# While this is 1, relicgl.pth has each new interpreter call `use`.
_IN_USE = "RELICGL_PYTHON"


class TooLateError(RuntimeError):
    """Another OpenGL is in place already, and a process cannot change it."""


def library_path() -> Path:
    """The library, which has OpenGL, OSMesa, and EGL and GLX or WGL. Its other names are beside it."""
    return _FOLDER / _LIBRARY


def use() -> None:
    """Makes relicgl the OpenGL of this process and its children. A second call does no harm.

    Raises `TooLateError` if another driver is loaded, or a package has already chosen one.
    """
    names = sorted(path.name for path in _FOLDER.iterdir())
    _refuse_if_late(names)
    if sys.platform == "win32":
        if not _loaded(_LIBRARY):
            ctypes.WinDLL(str(library_path()))
        # PyOpenGL searches this, and would load System32's by its full path.
        others = [it for it in os.get_exec_path() if it != str(_FOLDER)]
        os.environ["PATH"] = os.pathsep.join([str(_FOLDER), *others])
    else:
        # Each brings libGL.so.1, unless `relicgl run` has: there must be only one.
        for name in names:
            if name != _LIBRARY:
                ctypes.CDLL(str(_FOLDER / name))
        _set_variables()
    os.environ[_IN_USE] = "1"


def _loaded(name: str) -> ctypes.CDLL | None:
    """The library that the process has under this name, if it has one."""
    if sys.platform == "win32":
        find = ctypes.WinDLL("kernel32").GetModuleHandleW
        find.restype = ctypes.c_void_p
        handle = find(name)
        return ctypes.WinDLL(name, handle=handle) if handle else None
    try:
        return ctypes.CDLL(name, mode=os.RTLD_NOLOAD)
    except OSError:
        return None


def _is_ours(library: ctypes.CDLL) -> bool:
    return hasattr(library, "relicgl_simd_level")


def _refuse_if_late(names: list[str]) -> None:
    drivers = {name: library for name in names if (library := _loaded(name))}
    foreign = [name for name, library in drivers.items() if not _is_ours(library)]
    clients = [name.partition(".")[0] for name in _CLIENTS if name in sys.modules]
    if clients and (foreign or not drivers):
        cause = f"{clients[0]} is imported already, and has chosen its OpenGL"
    elif foreign:
        cause = f"an earlier import, or LD_PRELOAD, has loaded another driver's {foreign[-1]}"
    else:
        return
    raise TooLateError(
        f"{cause}. Call relicgl.use() before other imports (in a notebook, restart the kernel), "
        "or start the script with `python -m relicgl run SCRIPT.py`."
    )


def _has_display() -> bool:
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def _set_variables() -> None:
    folders = [it for it in os.environ.get("LD_LIBRARY_PATH", "").split(":") if it]
    if str(_FOLDER) not in folders:
        os.environ["LD_LIBRARY_PATH"] = ":".join([str(_FOLDER), *folders])
    # vispy looks in the system's folders, where there may be no driver or another.
    for name in ("VISPY_GL_LIB", "OSMESA_LIBRARY", "EGL_LIBRARY"):
        os.environ[name] = str(_FOLDER / "libOSMesa.so.8")

    on_egl = os.environ.get("PYOPENGL_PLATFORM", "").lower() == "egl"
    os.environ["MUJOCO_GL"] = os.environ.get("MUJOCO_GL") or ("egl" if on_egl else "osmesa")
    if not _has_display():
        os.environ.setdefault("PYGLET_HEADLESS", "True")
        if _PyOpenGLDefault not in sys.meta_path:
            sys.meta_path.insert(0, _PyOpenGLDefault)


class _PyOpenGLDefault:
    """Chooses PyOpenGL's platform at the last moment, since a script may yet set MUJOCO_GL=egl, and
    MuJoCo then refuses any other. It finds no module."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name == "OpenGL.platform" and not os.environ.get("PYOPENGL_PLATFORM"):
            on_egl = os.environ.get("MUJOCO_GL", "").strip().lower() == "egl"
            os.environ["PYOPENGL_PLATFORM"] = "egl" if on_egl else "osmesa"
