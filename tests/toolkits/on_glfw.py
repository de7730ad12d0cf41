"""GLFW asks for 2.1. Unlike Debian's, the library in this package also runs on Wayland."""

# mypy: disable-error-code="import-not-found"

import glfw
import picture

assert glfw.init()
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 2)
glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 1)
glfw.window_hint(glfw.DECORATED, False)
window = glfw.create_window(picture.SIZE, picture.SIZE, "GLFW", None, None)
glfw.make_context_current(window)
while True:
    picture.draw()
    glfw.swap_buffers(window)
    glfw.wait_events()
