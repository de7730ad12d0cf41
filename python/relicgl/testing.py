"""The pytest fixture `golden`, which compares a picture with a stored PNG exactly."""

from __future__ import annotations

import ctypes
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn
from urllib.parse import quote

import pytest

from . import _LIBRARY, _is_ours, _loaded

# pytest loads this module for every project, and only those that use the fixture need Pillow.
if TYPE_CHECKING:
    from PIL.Image import Image

_UPDATE = "--relicgl-update"

_GL_CLIENT_PIXEL_STORE_BIT = 0x1
_GL_VIEWPORT = 0x0BA2
_GL_PACK_ROW_LENGTH, _GL_PACK_SKIP_ROWS, _GL_PACK_SKIP_PIXELS = 0x0D02, 0x0D03, 0x0D04
_GL_PACK_ALIGNMENT = 0x0D05
_GL_UNSIGNED_BYTE = 0x1401
_GL_RGBA = 0x1908
_GL_PIXEL_PACK_BUFFER, _GL_PIXEL_PACK_BUFFER_BINDING = 0x88EB, 0x88ED


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("relicgl").addoption(
        _UPDATE, action="store_true", help="store the pictures that `golden` is given"
    )


@pytest.fixture
def golden(request: pytest.FixtureRequest) -> Golden:
    """Compares pictures with those in golden/MODULE/, beside the test's file."""
    try:
        import PIL  # noqa: F401
    except ImportError:
        _fail("the fixture `golden` needs Pillow: pip install 'relicgl[pytest]'")
    test = request.node.nodeid.partition("::")[2].replace("::", ".")
    folder = request.path.parent / "golden" / request.path.stem
    return Golden(folder, test, update=request.config.getoption(_UPDATE))


class Golden:
    """What the fixture gives."""

    def __init__(self, folder: Path, test: str, *, update: bool) -> None:
        self._folder, self._test, self._update = folder, test, update
        self._unnamed = 0

    def __call__(self, picture: Any = None, *, name: str | None = None) -> None:
        """Fails the test unless `picture` is exactly the stored one.

        It is an array with the top row first, or a Pillow image. Without one, the current viewport
        is read. Pictures are stored under `name`, or else under the test's name and their number.
        """
        __tracebackhide__ = True
        actual = _read_viewport() if picture is None else _to_image(picture)
        if name is None:
            self._unnamed += 1
            name = f"{self._test}-{self._unnamed}"
        stem = quote(name, safe="[]")
        stored, kept, marked = (self._folder / f"{stem}{it}.png" for it in ("", ".actual", ".diff"))
        kept.unlink(missing_ok=True)
        marked.unlink(missing_ok=True)

        complaint, difference = _compare(actual, stored)
        if not complaint:
            return
        self._folder.mkdir(parents=True, exist_ok=True)
        actual.save(stored if self._update else kept)
        if self._update:
            return
        lines = [f"{stored}: {complaint}", f"this run's picture: {kept}"]
        if difference:
            difference.save(marked)
            lines.append(f"the differences, in red: {marked}")
        _fail("\n".join([*lines, f"To accept the picture, run pytest {_UPDATE}."]))


def _fail(message: str) -> NoReturn:
    __tracebackhide__ = True
    pytest.fail(message)


def _to_image(picture: Any) -> Image:
    from PIL import Image

    try:
        image = picture if isinstance(picture, Image.Image) else Image.fromarray(picture)
    except (AttributeError, TypeError):
        image = None
    # Pillow takes signed bytes, too, but makes mode I of them.
    if image is None or image.mode not in ("1", "L", "LA", "P", "RGB", "RGBA", "I;16"):
        found = f"{getattr(picture, 'dtype', type(picture))} {getattr(picture, 'shape', '')}"
        _fail(f"expected uint8 rows of 1 to 4 channels, or uint16 rows of one, not {found}")
    return image


def _read_viewport() -> Image:
    from PIL import Image

    gl = _loaded(_LIBRARY)
    if not gl or not _is_ours(gl):
        _fail("relicgl is not this process's OpenGL: call relicgl.use() in conftest.py")
    viewport, buffer = (ctypes.c_int * 4)(), ctypes.c_int()
    gl.glGetIntegerv(_GL_VIEWPORT, viewport)
    x, y, width, height = viewport
    if not width or not height:
        _fail("no OpenGL context is current on this thread, or its viewport is empty")

    pixels = ctypes.create_string_buffer(4 * width * height)
    gl.glPushClientAttrib(_GL_CLIENT_PIXEL_STORE_BIT)
    for mode in (_GL_PACK_ROW_LENGTH, _GL_PACK_SKIP_ROWS, _GL_PACK_SKIP_PIXELS):
        gl.glPixelStorei(mode, 0)
    gl.glPixelStorei(_GL_PACK_ALIGNMENT, 1)
    gl.glGetIntegerv(_GL_PIXEL_PACK_BUFFER_BINDING, ctypes.byref(buffer))
    gl.glBindBuffer(_GL_PIXEL_PACK_BUFFER, 0)
    gl.glReadPixels(x, y, width, height, _GL_RGBA, _GL_UNSIGNED_BYTE, pixels)
    gl.glBindBuffer(_GL_PIXEL_PACK_BUFFER, buffer)
    gl.glPopClientAttrib()
    if error := gl.glGetError():
        _fail(f"OpenGL error {error:#06x}, from the test or the read; RELICGL_DEBUG=1 explains it")
    return Image.frombytes("RGBA", (width, height), pixels.raw, "raw", "RGBA", 0, -1)


def _compare(actual: Image, path: Path) -> tuple[str, Image | None]:
    """What is wrong, if anything, and a picture of it."""
    from PIL import Image, ImageChops

    if not path.exists():
        return "there is no stored picture", None
    try:
        with Image.open(path, formats=["PNG"]) as stored:
            if stored.size != actual.size:
                return "its size is {}x{}, not {}x{}".format(*stored.size, *actual.size), None
            if stored.mode.startswith("I") != actual.mode.startswith("I"):
                return "one picture has 8 bits a channel, and the other 16", None
            expected = _channels(stored)
    except (OSError, Image.DecompressionBombError) as error:
        if path.read_bytes().startswith(b"version https://git-lfs"):
            return "it is a Git LFS pointer; run `git lfs pull`", None
        return f"it cannot be read ({error})", None

    differs = Image.new("L", actual.size)
    for channel in ImageChops.difference(expected, _channels(actual)).split():
        differs = ImageChops.lighter(differs, channel.point(lambda value: 255 if value else 0))
    count = differs.histogram()[255]
    if not count:
        return "", None
    marked = expected.convert("L").point(lambda value: value // 3).convert("RGB")
    marked.paste("red", mask=differs)
    return f"{count} of {actual.width * actual.height} pixels differ", marked


def _channels(image: Image) -> Image:
    """Every bit of a picture, in channels of bytes. An optimiser may have changed a file's mode."""
    from PIL import Image

    if image.mode.startswith("I"):
        return Image.frombytes("LA", image.size, image.tobytes("raw", "I;16B"))
    return image.convert("RGBA")
