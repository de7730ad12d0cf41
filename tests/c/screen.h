/* For tests that draw on an X server and ask it what is shown. Colours are 0xRRGGBB, and y counts
 * from the bottom as in OpenGL. */
#ifndef SCREEN_H
#define SCREEN_H

#include "picture.h"

#include <X11/Xlib.h>
#include <X11/Xutil.h>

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

/* Whether the window shows what draw_picture drew. */
static inline void check_picture(Window window)
{
    CHECK_EQUAL(shown(window, 8, 23), MAGENTA);
    CHECK_EQUAL(shown(window, 8, 24), YELLOW);
    CHECK_EQUAL(shown(window, 7, 23), YELLOW);
}

#endif
