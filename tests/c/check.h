/* What the C tests share. A failed check prints its place and ends the program with status 1. */
#ifndef CHECK_H
#define CHECK_H

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/osmesa.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#define CHECK(condition) check_equal(!!(condition), 1, #condition, __FILE__, __LINE__)
#define CHECK_EQUAL(actual, expected) check_equal(actual, expected, #actual, __FILE__, __LINE__)
#define CHECK_ERROR(expected) CHECK_EQUAL(glGetError(), expected)

static inline void check_equal(long long actual, long long expected, const char *what,
                               const char *file, int line)
{
    if (actual == expected)
        return;
    fprintf(stderr, "%s:%d: %s is %lld (%#llx), not %lld (%#llx)\n", file, line, what, actual,
            actual, expected, expected);
    exit(1);
}

/* Makes one unit one pixel. */
static inline void pixel_view(int width, int height)
{
    glViewport(0, 0, width, height);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(0, width, 0, height, -1, 1);
    glMatrixMode(GL_MODELVIEW);
}

/* Binds a new context, with depth and stencil, to zeroed memory of four bytes a pixel. */
static inline void *start_osmesa(GLenum format, int width, int height)
{
    void *memory = calloc((size_t)width * height, 4);
    OSMesaContext context = OSMesaCreateContextExt(format, 24, 8, 0, NULL);
    CHECK(OSMesaMakeCurrent(context, memory, GL_UNSIGNED_BYTE, width, height));
    pixel_view(width, height);
    return memory;
}

/* One pixel of the read buffer, as 0xRRGGBBAA. */
static inline unsigned read_pixel(int x, int y)
{
    GLubyte p[4] = {0};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, p);
    return (unsigned)p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3];
}

#endif
