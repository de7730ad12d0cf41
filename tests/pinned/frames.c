/* Draws the frames in frames/, which release 0.1.0 saved with RELICGL_CAPTURE.
 *
 * Usage: frames rgba|index|window [flaw]. A flaw is one more pixel in the second frame. */
#include "check.h"

#include <GL/glx.h>

enum { WIDTH = 48, HEIGHT = 32 };

static Display *display;
static Window window;

static void open_window(void)
{
    display = XOpenDisplay(NULL);
    CHECK(display);
    int wanted[] = {GLX_RGBA, GLX_RED_SIZE, 8, GLX_DOUBLEBUFFER, None};
    XVisualInfo *visual = glXChooseVisual(display, DefaultScreen(display), wanted);
    CHECK(visual);
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {
        .colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    window = XCreateWindow(display, root, 0, 0, WIDTH, HEIGHT, 0, visual->depth, InputOutput,
                           visual->visual, CWColormap | CWBorderPixel, &attributes);
    XMapWindow(display, window);
    CHECK(glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True)));
    pixel_view(WIDTH, HEIGHT);
}

static void draw(int frame)
{
    glClear(GL_COLOR_BUFFER_BIT);
    glRotatef(7, 0, 0, 1);
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 3; i++) {
        glColor4f(i == 0, i == 1, i == 2, 0.5f * i);
        glIndexi(100 * i);
        glVertex2i(8 + 17 * i, i == 1 ? 24 : 0);
    }
    glEnd();
    glEnable(GL_COLOR_LOGIC_OP);
    glEnable(GL_INDEX_LOGIC_OP);
    glLogicOp(GL_XOR);
    glRecti(5 * frame, 5, 30, 15);
    glDisable(GL_COLOR_LOGIC_OP);
    glDisable(GL_INDEX_LOGIC_OP);
    /* The program takes another path where it finds shaders, as real ones do. */
    if (strstr((const char *)glGetString(GL_EXTENSIONS), "GL_ARB_shader_objects"))
        glRecti(0, 0, 9, 9);
}

int main(int argc, char **argv)
{
    CHECK(argc >= 2);
    if (strcmp(argv[1], "window") == 0)
        open_window();
    else
        start_osmesa(strcmp(argv[1], "index") ? OSMESA_RGBA : OSMESA_COLOR_INDEX, WIDTH, HEIGHT);
    for (int frame = 1; frame <= 2; frame++) {
        draw(frame);
        if (frame == 2 && argc > 2) {
            glWindowPos2i(0, HEIGHT - 1);
            glBitmap(1, 1, 0, 0, 0, 0, (const GLubyte[4]){0x80});
        }
        if (window)
            glXSwapBuffers(display, window);
        else
            glFinish();
    }
    return 0;
}
