/* What the tests of opengl32.dll share. They are one program, whose argument names a case. */
#ifndef WGL_H
#define WGL_H

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include "../c/check.h"

#include <GL/wglext.h>

enum { SIZE_X = 64, SIZE_Y = 48 };
enum { WINDOW = PFD_SUPPORT_OPENGL | PFD_DRAW_TO_WINDOW, SWAPPING = WINDOW | PFD_DOUBLEBUFFER };

void add_case(const char *name, void (*run)(void));

#define CASE(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void add_##name(void) { add_case(#name, name); }           \
    static void name(void)

#define CHECK_FAILS(call, error)                                                                   \
    do {                                                                                           \
        SetLastError(0);                                                                           \
        CHECK(!(call));                                                                            \
        CHECK_EQUAL(GetLastError(), error);                                                        \
    } while (0)

/* Declares a local pointer to an extension's function. */
#define LOAD(type, name)                                                                           \
    type name = (type)(void *)wglGetProcAddress(#name);                                            \
    CHECK(name)

/* A window without a frame, which is visible. */
HWND open_window(void);
/* Gives `dc` the nearest pixel format with depth and stencil, and returns its description. */
PIXELFORMATDESCRIPTOR set_format(HDC dc, DWORD flags, BYTE type, BYTE bits);
/* Makes a new context current, in which a unit is a pixel. */
HGLRC start(HDC dc);
/* All three. */
HDC start_window(DWORD flags);
/* What GDI sees at GL's coordinates, as 0xRRGGBB. */
unsigned seen(HDC dc, int x, int y);
/* Fills a rectangle by GDI, at GL's coordinates. */
void paint(HDC dc, int x0, int y0, int x1, int y1, unsigned rgb);
void set_color(unsigned rgb);
void clear(unsigned rgb);

#endif
