"""pyglet 1.5 with no display, over EGL."""

# mypy: disable-error-code="import-not-found"

import picture
import pyglet

pyglet.options["headless"] = True
window = pyglet.window.Window(picture.SIZE, picture.SIZE)
picture.draw()
shot = pyglet.image.get_buffer_manager().get_color_buffer().get_image_data()
print(shot.get_data("RGB", 3 * picture.SIZE)[3 * (8 * picture.SIZE + 7) :][:6].hex())
