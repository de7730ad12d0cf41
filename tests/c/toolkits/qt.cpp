// Qt 5 or 6. A QOpenGLWidget draws into a framebuffer object, which Qt shows with a shader.
#include <QApplication>
#include <QOpenGLWidget>

#include "picture.h"

struct Canvas : QOpenGLWidget {
    void paintGL() override { draw_picture(); }
};

int main(int argc, char **argv)
{
    QApplication application(argc, argv);
    Canvas canvas;
    canvas.setFixedSize(SIZE, SIZE);
    canvas.show();
    return application.exec();
}
