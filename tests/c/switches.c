/* Draws small things and goes back and forth between a few states, now and then changing something
 * else. It prints hashes, which must not depend on what was remembered from earlier draws. */
#include "random_frames.h"

enum { SIDE = 64, TEXTURES = 3 };

static void replace_image(void)
{
    roll();
    glTexImage2D(GL_TEXTURE_2D, 0, PICK(0, GL_RGBA8, GL_ALPHA8), 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 (const GLubyte *)random_bytes() + r[1] % 64);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
}

/* One of the three that this frame uses, so that states come again. */
static void flip_a_switch(const int chosen[3])
{
    static const GLenum flags[] = {GL_TEXTURE_2D, GL_BLEND,          GL_ALPHA_TEST,  GL_DEPTH_TEST,
                                   GL_FOG,        GL_COLOR_LOGIC_OP, GL_STENCIL_TEST};
    roll();
    int which = chosen[r[0] % 3] % (COUNT(flags) + 6) - COUNT(flags);
    GLenum factor = PICK(1, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    if (which < 0)
        toggle(flags[which + COUNT(flags)], r[1] % 2);
    else if (which == 0)
        glBindTexture(GL_TEXTURE_2D, 1 + r[1] % TEXTURES);
    else if (which == 1)
        glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, PICK(1, GL_MODULATE, GL_BLEND));
    else if (which == 2)
        glBlendFunc(GL_SRC_ALPHA, factor);
    else if (which == 3)
        glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_SRC_ALPHA, factor);
    else if (which == 4)
        glDepthMask(r[1] % 2);
    else
        glActiveTexture(GL_TEXTURE0 + r[1] % 3);
}

static void change_something_else(void)
{
    roll();
    switch (r[0] % 12) {
    case 0: return glAlphaFunc(GL_GREATER, UNIT(1));
    case 1: return glLogicOp(PICK(1, GL_XOR, GL_OR_REVERSE));
    case 2: return glDepthFunc(PICK(1, GL_LESS, GL_GEQUAL));
    case 3: return glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, COLOR(1));
    case 4: return glScissor(r[1] % 16, r[2] % 16, 50, 50);
    case 5: return glShadeModel(PICK(1, GL_FLAT, GL_SMOOTH));
    case 6: return toggle(GL_LIGHTING, r[1] % 2);
    case 7: return toggle(GL_CULL_FACE, r[1] % 2);
    case 8: return toggle(GL_DEPTH_CLAMP, r[1] % 2);
    case 9: return glDepthRange(UNIT(1) / 2, 1 - UNIT(2) / 2);
    case 10: return glFogfv(GL_FOG_COLOR, COLOR(1));
    default: return replace_image();
    }
}

/* Attributes begin to vary at any vertex, and the last primitive may be incomplete. */
static void draw_vertices(void)
{
    roll();
    int count = r[0] % 16 ? 3 + r[1] % 4 : r[1] % 200, attributes = r[2], from = r[3] % (count + 1);
    glBegin(PICK(4, GL_TRIANGLES, GL_TRIANGLES, GL_QUADS, GL_LINES, GL_TRIANGLE_STRIP));
    for (int i = 0; i < count; i++) {
        roll();
        if (attributes & 1)
            glColor4fv(COLOR(0));
        if (attributes & 2 && i >= from)
            glNormal3f(SIGNED(4), SIGNED(5), 0.5f);
        for (int unit = 0; unit < 3; unit++)
            if (attributes >> (2 + unit) & 1 && i >= from * unit / 2)
                glMultiTexCoord2f(GL_TEXTURE0 + unit, UNIT(6 + unit), UNIT(7 + unit));
        glVertex3f(SIGNED(10), SIGNED(11), 1.5f * SIGNED(12));
    }
    glEnd();
}

int main(void)
{
    const void *pixels = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glEnable(GL_SCISSOR_TEST);
    glEnable(GL_LIGHT0);
    glAlphaFunc(GL_GREATER, 0.5f);
    glLogicOp(GL_XOR);
    glStencilFunc(GL_EQUAL, 0, 1);
    glStencilOp(GL_INCR, GL_INCR, GL_INCR);
    for (int name = 1; name <= TEXTURES; name++) {
        glBindTexture(GL_TEXTURE_2D, name);
        replace_image();
    }
    for (int frame = 0; frame < 300; frame++) {
        roll();
        const int chosen[3] = {r[0] % 1000, r[1] % 1000, r[2] % 1000};
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        for (int draw = 0; draw < 40; draw++) {
            if (r[13] % 2)
                flip_a_switch(chosen);
            if (r[14] % 12 == 0)
                change_something_else();
            draw_vertices();
            if (draw % 8 == 7) {
                glFinish();
                print_hash("colours", pixels, SIDE * SIDE);
            }
        }
    }
    CHECK_ERROR(GL_NO_ERROR);
    return 0;
}
