"""The fixture, as a user's tests meet it."""

import pytest
from PIL import Image
from test_use import OSMESA, USE

pytest_plugins = ["pytester"]

ARRAY = """
import os, numpy
def test_it(golden):
    picture = numpy.full({shape}, 200, "{kind}")
    picture.flat[-1] += int(os.environ.get("ERROR", 0))
    golden(picture)
"""


@pytest.mark.parametrize(
    ("shape", "kind"), [((2, 3, 4), "uint8"), ((2, 3, 3), "uint8"), ((2, 3), "uint16")]
)
def test_the_least_difference_fails_and_is_shown(pytester, monkeypatch, shape, kind):
    pytester.makepyfile(test_a=ARRAY.format(shape=shape, kind=kind))
    folder = pytester.path / "golden/test_a"
    pytester.runpytest_subprocess().stdout.fnmatch_lines(["*there is no stored picture*"])
    pytester.runpytest_subprocess("--relicgl-update").assert_outcomes(passed=1)

    monkeypatch.setenv("ERROR", "1")
    pytester.runpytest_subprocess().stdout.fnmatch_lines(["*1 of 6 pixels differ*", "*1 failed*"])
    with Image.open(folder / "test_it-1.diff.png") as marked:
        assert marked.getpixel((2, 1)) == (255, 0, 0) != marked.getpixel((1, 1))

    monkeypatch.delenv("ERROR")
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
    assert [path.name for path in folder.iterdir()] == ["test_it-1.png"]


def test_bad_pictures_and_files_are_named(pytester):
    pytester.makepyfile(
        test_a="""
        import numpy, pytest
        @pytest.mark.parametrize("name", ["palette", "size", "pointer"])
        def test_file(golden, name):
            golden(numpy.zeros((2, 2, 3), "uint8"), name=name)
        def test_floats(golden):
            golden(numpy.zeros((2, 2), "float32"))
        """
    )
    folder = pytester.path / "golden/test_a"
    folder.mkdir(parents=True)
    Image.new("RGB", (2, 2)).quantize().save(folder / "palette.png")
    Image.new("RGB", (4, 1)).save(folder / "size.png")
    (folder / "pointer.png").write_text("version https://git-lfs.github.com/spec/v1\n")
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=3)
    result.stdout.fnmatch_lines(["*is 4x1, not 2x2*", "*Git LFS pointer*", "*not float32 (2, 2)*"])


def test_without_a_picture_it_reads_the_viewport(pytester, monkeypatch):
    monkeypatch.setenv("PYOPENGL_PLATFORM", "osmesa")
    pytester.makeconftest(USE)
    test = """
def test_it(golden):
    glRecti(-1, -1, 1, 0)
    glPixelStorei(GL_PACK_ROW_LENGTH, 9)
    golden()
    assert glGetInteger(GL_PACK_ROW_LENGTH) == 9
def test_no_context(golden):
    osmesa.OSMesaDestroyContext(context)
    golden()
"""
    pytester.makepyfile(test_a=OSMESA + test)
    result = pytester.runpytest_subprocess("--relicgl-update")
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["*no OpenGL context is current*"])
    with Image.open(pytester.path / "golden/test_a/test_it-1.png") as stored:
        assert stored.tobytes() == b"\xff" * 8 + b"\0" * 8
