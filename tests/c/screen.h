/* For tests that draw on an X server and ask it what is shown. Colours are 0xRRGGBB, and y counts
 * from the bottom as in OpenGL. */
#ifndef SCREEN_H
#define SCREEN_H

#include "check.h"

#include <X11/Xlib.h>
#include <X11/Xutil.h>

enum { SIZE = 64 };
enum { BLACK, BLUE = 0xFF, GREEN = 0xFF00, CYAN = 0xFFFF, RED = 0xFF0000 };
enum { MAGENTA = 0xFF00FF, YELLOW = 0xFFFF00, WHITE = 0xFFFFFF };

static Display *display;

static inline void open_display(void)
{
    display = XOpenDisplay(NULL);
    CHECK(display);
}

/* A mapped window that overlaps none made before it. */
static inline Window window_with(const XVisualInfo *visual, Colormap colormap)
{
    static int count;
    XSetWindowAttributes attributes = {};
    attributes.colormap = colormap;
    Window window = XCreateWindow(display, DefaultRootWindow(display), 2 * SIZE * count++, 0, SIZE,
                                  SIZE, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel | CWBackPixel, &attributes);
    XMapWindow(display, window);
    XSync(display, False);
    return window;
}

static inline Window new_window(const XVisualInfo *visual)
{
    Window root = DefaultRootWindow(display);
    return window_with(visual, XCreateColormap(display, root, visual->visual, AllocNone));
}

/* The server's value of a pixel in a window or pixmap. */
static inline unsigned long server_pixel(Drawable drawable, int x, int y)
{
    Window root;
    int place;
    unsigned height, other;
    XGetGeometry(display, drawable, &root, &place, &place, &other, &height, &other, &other);
    XImage *image = XGetImage(display, drawable, x, height - 1 - y, 1, 1, AllPlanes, ZPixmap);
    unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    return pixel;
}

/* What a user sees: the pixel, through the window's colormap. */
static inline unsigned shown(Window window, int x, int y)
{
    XWindowAttributes attributes;
    XGetWindowAttributes(display, window, &attributes);
    XColor color = {};
    color.pixel = server_pixel(window, x, y);
    XQueryColor(display, attributes.colormap, &color);
    return color.red >> 8 << 16 | color.green >> 8 << 8 | color.blue >> 8;
}

/* Fills the square from (low, low) to (high, high) through Xlib, in a drawable of SIZE. */
static inline void x_square(Drawable drawable, unsigned long pixel, int low, int high)
{
    GC gc = XCreateGC(display, drawable, 0, NULL);
    XSetForeground(display, gc, pixel);
    XFillRectangle(display, drawable, gc, low, SIZE - high, high - low, high - low);
    XFreeGC(display, gc);
}

static inline void clear(unsigned color)
{
    glClearColor((color >> 16) / 255.f, (color >> 8 & 255) / 255.f, (color & 255) / 255.f, 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

static inline void xor_color(unsigned color)
{
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    glColor4ub(color >> 16, color >> 8, color, 0);
}

static inline void xor_square(unsigned color, int low, int high)
{
    xor_color(color);
    glRecti(low, low, high, high);
}

static inline unsigned read_color(int x, int y) { return read_pixel(x, y) >> 8; }

/* The picture that each toolkit draws in a window of SIZE, and its check. */
static inline void draw_picture(void)
{
    CHECK(!strncmp((const char *)glGetString(GL_RENDERER), "relicgl", 7));
    pixel_view(SIZE, SIZE);
    clear(YELLOW);
    xor_square(CYAN, 8, 24);
    CHECK_ERROR(GL_NO_ERROR);
}

static inline void check_picture(Window window)
{
    CHECK_EQUAL(shown(window, 8, 23), MAGENTA);
    CHECK_EQUAL(shown(window, 8, 24), YELLOW);
    CHECK_EQUAL(shown(window, 7, 23), YELLOW);
}

#endif
