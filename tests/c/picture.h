/* Drawing in colours that are 0xRRGGBB. */
#ifndef PICTURE_H
#define PICTURE_H

#include "check.h"

enum { SIZE = 64 };
enum { BLACK, BLUE = 0xFF, GREEN = 0xFF00, CYAN = 0xFFFF, RED = 0xFF0000 };
enum { MAGENTA = 0xFF00FF, YELLOW = 0xFFFF00, WHITE = 0xFFFFFF };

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

static inline int is_relicgl(void) { return !strncmp((const char *)glGetString(GL_RENDERER), "relicgl", 7); }

/* The picture that each toolkit draws in a window of SIZE. */
static inline void draw_picture(void)
{
    CHECK(is_relicgl());
    pixel_view(SIZE, SIZE);
    clear(YELLOW);
    xor_square(CYAN, 8, 24);
    CHECK_ERROR(GL_NO_ERROR);
}

#endif
