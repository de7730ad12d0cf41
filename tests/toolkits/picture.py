"""`draw_picture` of tests/c/picture.h, for the Python toolkits."""

import ctypes

SIZE = 64
GL = ctypes.CDLL("libGL.so.1")
GL.glGetString.restype = ctypes.c_char_p


def use_xor() -> None:
    assert GL.glGetString(0x1F01) == b"relicgl"  # GL_RENDERER
    GL.glEnable(0x0BF2)  # GL_COLOR_LOGIC_OP
    GL.glLogicOp(0x1506)  # GL_XOR


def draw() -> None:
    GL.glClearColor(*map(ctypes.c_float, (1, 1, 0, 1)))
    GL.glClear(0x4000)  # GL_COLOR_BUFFER_BIT
    use_xor()
    GL.glColor4ub(0, 255, 255, 0)
    GL.glRectf(*map(ctypes.c_float, (-0.75, -0.75, -0.25, -0.25)))
