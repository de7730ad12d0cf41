/* Draws frames whose bottom left pixel tells their number.
 *
 *   frames SURFACE COUNT [flaw|helper|pipe|_exit|abort]
 *
 * SURFACE is rgba or index (OSMesa), or single or double (a GLX window). A flaw is one more pixel
 * in frame 2. A helper is a child that speaks up if it is left running.
 * With pipe, the output goes through the shell command in $READER. The other two words are ways to end. */
#include "check.h"

#include <GL/glx.h>
#include <unistd.h>

enum { WIDTH = 8, HEIGHT = 6 };

static Display *display;
static Window window;

static void open_window(int double_buffered)
{
    display = XOpenDisplay(NULL);
    CHECK(display);
    int wanted[] = {GLX_RGBA, GLX_RED_SIZE, 8, double_buffered ? GLX_DOUBLEBUFFER : None, None};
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

int main(int argc, char **argv)
{
    CHECK(argc >= 3);
    const char *surface = argv[1], *quirk = argc > 3 ? argv[3] : "";
    if (!strcmp(quirk, "helper") && fork() == 0) {
        sleep(20);
        puts("the helper is still running");
        return 0;
    }
    if (!strcmp(quirk, "pipe"))
        stdout = popen(getenv("READER"), "w");
    int swaps = !strcmp(surface, "double");
    if (swaps || !strcmp(surface, "single"))
        open_window(swaps);
    else
        start_osmesa(strcmp(surface, "index") ? OSMESA_RGBA : OSMESA_COLOR_INDEX, WIDTH, HEIGHT);
    CHECK_EQUAL(chdir("/"), 0);

    for (int frame = 1; frame <= atoi(argv[2]); frame++) {
        printf("%d ", frame);
        glClear(GL_COLOR_BUFFER_BIT);
        glColor4ub(frame, 20, 30, 40);
        glIndexi(frame);
        glRecti(0, 0, 1, 1);
        if (frame == 2 && !strcmp(quirk, "flaw"))
            glRecti(5, 4, 6, 5);
        /* Only one of these calls ends the frame. */
        glFlush();
        glFinish();
        if (swaps)
            glXSwapBuffers(display, window);
    }
    if (!strcmp(quirk, "_exit"))
        _exit(0);
    if (!strcmp(quirk, "abort"))
        abort();
    return 0;
}
