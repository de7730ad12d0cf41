"""pyqtgraph's 3D view on PySide6, whose items have shaders."""

# mypy: disable-error-code="import-not-found"

import numpy
import picture
import pyqtgraph
from OpenGL import GL
from pyqtgraph import opengl

application = pyqtgraph.mkQApp()
view = opengl.GLViewWidget()
view.setBackgroundColor("y")
view.setFixedSize(picture.SIZE, picture.SIZE)
# From here, the view spans -1 to 1 in x and y.
view.setCameraParams(distance=1, elevation=90, azimuth=-90, fov=90)
corners = numpy.array([(x, y, 0) for x in (-0.75, -0.25) for y in (-0.75, -0.25)])
faces = numpy.array([(0, 1, 2), (1, 2, 3)])
square = opengl.GLMeshItem(vertexes=corners, faces=faces, color=(0, 1, 1, 0), computeNormals=False)
square.setGLOptions({GL.GL_COLOR_LOGIC_OP: True, "glLogicOp": (GL.GL_XOR,)})
view.addItem(square)
view.show()
view.makeCurrent()
assert GL.glGetString(GL.GL_RENDERER) == b"relicgl"
application.exec()
