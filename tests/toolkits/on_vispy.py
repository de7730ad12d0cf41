"""vispy on PySide6, with a shader."""

# mypy: disable-error-code="import-not-found"

import picture
from vispy import app, gloo

canvas = app.Canvas(app="pyside6", size=(picture.SIZE, picture.SIZE), position=(0, 0))
square = gloo.Program(
    "attribute vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }",
    "void main() { gl_FragColor = vec4(0, 1, 1, 0); }",
)
square["corner"] = [(x, y) for x in (-0.75, -0.25) for y in (-0.75, -0.25)]


def draw(_event: object) -> None:
    gloo.clear((1, 1, 0, 1))
    picture.use_xor()
    square.draw("triangle_strip")


canvas.events.draw.connect(draw)
canvas.show()
app.run()
