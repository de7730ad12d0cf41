"""The installed wheel, from new interpreters with no display. scripts/test-wheel runs these."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
USE = "import relicgl; relicgl.use()\n"

# Ends a script: no other driver came into the process.
ALONE = """
import re
found = set(re.findall(r"/\\S*lib(?:E?GL|GLX|OpenGL|OSMesa|relicgl)\\.so\\S*", open("/proc/self/maps").read()))
assert found and all("relicgl" in path for path in found), found
"""

OSMESA = """
from OpenGL import GL, error, osmesa
from OpenGL.GL import *
context = osmesa.OSMesaCreateContext(osmesa.OSMESA_RGBA, None)
pixels = GL.arrays.GLubyteArray.zeros((2, 2, 4))
assert osmesa.OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 2, 2)
assert glGetString(GL_RENDERER) == b"relicgl"
glEnable(GL_COLOR_LOGIC_OP)
glLogicOp(GL_INVERT)
glRecti(-1, -1, 1, 1)
glFinish()
assert pixels[0][0][0] == 255
"""

MUJOCO = """
import mujoco
model = mujoco.MjModel.from_xml_string('<mujoco><worldbody><geom size="1"/></worldbody></mujoco>')
data = mujoco.MjData(model)
with mujoco.Renderer(model, 32, 32) as renderer:
    mujoco.mj_forward(model, data)
    renderer.update_scene(data)
    assert renderer.render()[16, 16].all()
"""


@pytest.fixture
def python(tmp_path):
    """Runs a script with none of the variables that choose a driver, and gives what it printed."""

    def run(script, *before, status=0, **variables):
        (tmp_path / "script.py").write_text(script)
        kept = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
        done = subprocess.run(
            [sys.executable, *before, "script.py"],
            cwd=tmp_path,
            env={**kept, "XDG_CACHE_HOME": str(tmp_path / "cache"), **variables},
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    return run


@pytest.mark.parametrize("page", ["README.md", "docs/mujoco.md"])
def test_the_documented_script_draws_a_red_ball(python, tmp_path, page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    python(next(block for block in blocks if "mujoco" in block) + ALONE)
    pixels = (tmp_path / "ball.ppm").read_bytes().partition(b"\n")[2]
    red, green, _ = pixels[3 * (320 * 120 + 160) :][:3]
    assert red > 2 * green and pixels[:3] == b"\0\0\0"


@pytest.mark.parametrize("level", ["2.1+", "1.5+", "1.5"])
def test_pyopengl_draws_and_raises_errors(python, level):
    mistake = """
try:
    glLogicOp(GL_TEXTURE_2D)
except error.GLError as raised:
    print(raised.err == GL_INVALID_ENUM)
"""
    assert python(USE + USE + OSMESA + mistake + ALONE, RELICGL_GL=level) == "True\n"


def test_pyopengl_hears_explanations(python):
    listen = """
import contextlib, ctypes
hear = GLDEBUGPROC(lambda *heard: print(ctypes.string_at(heard[5], heard[4]).decode()))
glEnable(GL_DEBUG_OUTPUT)
glDebugMessageCallback(hear, None)
with contextlib.suppress(error.GLError):
    glLineWidth(-1)
"""
    assert "the width must be positive" in python(USE + OSMESA + listen)


def test_a_script_may_still_choose_egl(python):
    python(USE + 'import os; os.environ["MUJOCO_GL"] = "egl"' + MUJOCO + ALONE)


def test_pyglet(python):
    script = """
import pyglet
from pyglet import gl
window = pyglet.window.Window(8, 8)
gl.glClearColor(1, 0, 1, 1)
window.clear()
picture = pyglet.image.get_buffer_manager().get_color_buffer().get_image_data()
assert bytes(picture.get_data("RGBA", 32))[:4] == b"\\xff\\0\\xff\\xff"
"""
    python(USE + script + ALONE)


@pytest.mark.parametrize("backend", ["egl", "osmesa"])
def test_vispy(python, backend):
    script = f"""
from vispy import app, gloo
with app.Canvas(size=(8, 8), app="{backend}") as canvas:
    canvas.set_current()
    program = gloo.Program(
        "attribute vec2 at; void main() {{ gl_Position = vec4(at, 0.0, 1.0); }}",
        "void main() {{ gl_FragColor = vec4(1.0, 0.0, 1.0, 1.0); }}",
    )
    program["at"] = [(-1, -1), (3, -1), (-1, 3)]
    program.draw("triangles")
    assert list(gloo.read_pixels((0, 0, 8, 8))[4, 4]) == [255, 0, 255, 255]
"""
    python(USE + script + ALONE)


@pytest.mark.parametrize("flags", [[], ["-S"]], ids=["python", "any program"])
def test_children_get_it_too(python, flags):
    child = MUJOCO + ALONE
    if flags:
        child = "import ctypes; ctypes.CDLL('libOSMesa.so.8').relicgl_threads" + ALONE
    run = f"subprocess.run([sys.executable, *{flags}, '-c', {child!r}], check=True)"
    python(USE + "import subprocess, sys\n" + run)


@pytest.mark.parametrize(
    ("first", "named"),
    [("import mujoco", "mujoco"), ("import ctypes; ctypes.CDLL('libGL.so.1')", "libGL")],
)
def test_a_late_call_is_an_error(python, first, named):
    last_line = python(f"{first}\n{USE}", status=1).splitlines()[-1]
    assert "TooLateError" in last_line and named in last_line


def test_library_path_serves_other_loaders(python):
    python("import ctypes, relicgl; ctypes.CDLL(relicgl.library_path()).eglGetDisplay" + ALONE)


def test_run_serves_an_unmodified_script(python):
    python(MUJOCO + ALONE + "raise SystemExit(7)", "-m", "relicgl", "run", status=7)


def test_run_takes_the_commands_options(python, tmp_path):
    python(OSMESA + ALONE, "-m", "relicgl", "run", "--capture", "frames")
    assert len(list(tmp_path.glob("frames/*.png"))) == 1
