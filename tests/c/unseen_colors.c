/* Draws meshes whose colours may be of no account: under each logic op and mask, or with one colour
 * for all vertices. It prints hashes, which must not depend on what was left uninterpolated. */
#include "random_frames.h"

enum { WIDTH = 96, HEIGHT = 80, SIDE = 12 };

static GLfloat positions[SIDE * SIDE][3], colors[SIDE * SIDE][4];

/* The grid folds over itself, so that some of its quads face away. */
static void fold_grid(void)
{
    for (int i = 0; i < SIDE * SIDE; i++) {
        roll();
        positions[i][0] = (i % SIDE - 6 + SIGNED(0)) / 8;
        positions[i][1] = (i / SIDE - 6 + SIGNED(1)) / 8;
        positions[i][2] = SIGNED(2);
        memcpy(colors[i], COLOR(3), sizeof colors[i]);
    }
}

static void draw_folded_grid(GLenum mode)
{
    GLuint indices[4 * SIDE * SIDE];
    int count = 0;
    for (int i = 0; i < SIDE * (SIDE - 1) - 1; i++) {
        indices[count++] = i, indices[count++] = i + SIDE;
        if (mode == GL_QUADS)
            indices[count++] = i + SIDE + 1, indices[count++] = i + 1;
    }
    glDrawElements(mode, count - r[0] % 40, GL_UNSIGNED_INT, indices);
}

static void choose_state(void)
{
    roll();
    toggle(GL_COLOR_LOGIC_OP, r[0] % 4);
    glColorMask(r[1] % 4 > 0, 1, 1, r[2] % 2);
    toggle(GL_BLEND, r[3] % 2);
    toggle(GL_ALPHA_TEST, r[4] % 4 == 0);
    toggle(GL_TEXTURE_2D, r[5] % 3 == 0);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, PICK(6, GL_MODULATE, GL_COMBINE));
    toggle(GL_FOG, r[7] % 4 == 0);
    toggle(GL_STENCIL_TEST, r[8] % 2);
    glShadeModel(PICK(9, GL_SMOOTH, GL_SMOOTH, GL_FLAT));
    (r[10] % 2 ? glEnableClientState : glDisableClientState)(GL_COLOR_ARRAY);
    glColor4fv(COLOR(11));
}

int main(void)
{
    static uint32_t stencil[WIDTH * HEIGHT];
    const void *pixels = start_osmesa(OSMESA_RGBA, WIDTH, HEIGHT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(3, GL_FLOAT, 0, positions);
    glColorPointer(4, GL_FLOAT, 0, colors);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, random_bytes());
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    /* Under GL_COMBINE, the vertices' alpha becomes colour. */
    glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND1_RGB, GL_SRC_ALPHA);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glAlphaFunc(GL_GREATER, 0.5f);
    glStencilOpSeparate(GL_FRONT, GL_KEEP, GL_KEEP, GL_INCR_WRAP);
    glStencilOpSeparate(GL_BACK, GL_KEEP, GL_KEEP, GL_DECR_WRAP);
    for (int frame = 0; frame < 16 * 40; frame++) {
        fold_grid();
        glLogicOp(GL_CLEAR + frame % 16);
        choose_state();
        roll();
        draw_folded_grid(PICK(1, GL_QUADS, GL_QUAD_STRIP, GL_TRIANGLE_STRIP));
        glReadPixels(0, 0, WIDTH, HEIGHT, GL_STENCIL_INDEX, GL_UNSIGNED_INT, stencil);
        glFinish();
        print_hash("colours", pixels, WIDTH * HEIGHT);
        print_hash("stencil", stencil, WIDTH * HEIGHT);
    }
    CHECK_ERROR(GL_NO_ERROR);
    return 0;
}
