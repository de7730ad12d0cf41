/* Clears a window's depth and stencil, draws on parts of them, and uses them in a random way. It
 * prints a hash of what it reads, which must not depend on when the clears were written. */
#include "random_frames.h"

/* The last tiles are partly outside. */
enum { WIDTH = 230, HEIGHT = 170 };

static uint32_t pixels[WIDTH * HEIGHT];

static void clear(void)
{
    roll();
    glClearDepth(r[0] % 2 ? 1 : UNIT(1));
    glClearStencil(r[2] % 3);
    glStencilMask(r[3] % 4 ? 0xFF : 0x02);
    toggle(GL_SCISSOR_TEST, r[4] % 4 == 0);
    glScissor(r[5] % 3 * 32, r[6] % 70, 128, 100);
    glClear(GL_COLOR_BUFFER_BIT | PICK(7, GL_DEPTH_BUFFER_BIT, GL_STENCIL_BUFFER_BIT,
                                       GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT));
    glDisable(GL_SCISSOR_TEST);
    glStencilMask(0xFF);
}

static void choose_tests(void)
{
    roll();
    toggle(GL_DEPTH_TEST, r[0] % 4);
    glDepthFunc(COMPARE(1));
    toggle(GL_STENCIL_TEST, r[2] % 2);
    glStencilFunc(COMPARE(3), r[4] % 3, 0xFF);
    glStencilOp(PICK(5, GL_KEEP, GL_INCR), PICK(6, GL_KEEP, GL_INVERT), PICK(7, GL_KEEP, GL_REPLACE));
    glColor3fv(COLOR(8));
    glWindowPos3f(r[12] % WIDTH, r[13] % HEIGHT, UNIT(14));
}

static void draw(void) { draw_triangles(1 + r[1] % 5, 0.3f); }

/* So many that one thread draws some of them before the rest are queued. */
static void draw_a_crowd(void) { draw_triangles(8000, 0.02f); }

static void draw_lines(void)
{
    glPolygonMode(GL_FRONT_AND_BACK, PICK(2, GL_LINE, GL_POINT));
    draw();
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
}

static void read_a_buffer(void)
{
    GLenum format = PICK(1, GL_DEPTH_COMPONENT, GL_STENCIL_INDEX);
    glReadPixels(0, 0, WIDTH, HEIGHT, format, GL_UNSIGNED_INT, pixels);
    print_hash("read", pixels, COUNT(pixels));
}

static void draw_an_image(void)
{
    glDrawPixels(32, 32, PICK(1, GL_DEPTH_COMPONENT, GL_STENCIL_INDEX, GL_RGBA), GL_UNSIGNED_BYTE,
                 random_bytes());
}

static void copy_pixels(void) { glCopyPixels(40, 30, 90, 80, PICK(1, GL_DEPTH, GL_STENCIL)); }

static void copy_to_a_texture(void)
{
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, 0, 0, WIDTH, HEIGHT, 0);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, pixels);
    print_hash("copied", pixels, COUNT(pixels));
}

static void blit(void)
{
    glBlitFramebuffer(0, 0, 100, 80, 110, 85, 210, 165, PICK(1, GL_DEPTH_BUFFER_BIT, GL_STENCIL_BUFFER_BIT),
                      GL_NEAREST);
}

static void print_depth_pointer(void)
{
    GLint width, height, bytes;
    void *depths;
    CHECK(OSMesaGetDepthBuffer(OSMesaGetCurrentContext(), &width, &height, &bytes, &depths));
    print_hash("lent", depths, width * height * bytes / 4);
}

int main(void)
{
    void (*const uses[])(void) = {
        draw,          draw,          draw,        draw_lines,  draw_a_crowd,      glFlush,
        read_a_buffer, read_a_buffer, draw_an_image, copy_pixels, copy_to_a_texture, blit,
    };
    const void *colors = start_osmesa(OSMESA_RGBA, WIDTH, HEIGHT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    for (int frames_left = 200; frames_left > 0; frames_left--) {
        clear();
        for (int left = frames_left % 4; left > 0; left--) {
            choose_tests();
            roll();
            uses[r[0] % COUNT(uses)]();
        }
        glFinish();
        print_hash("colours", colors, WIDTH * HEIGHT);
        if (frames_left < 10)
            print_depth_pointer();
    }
    CHECK_ERROR(GL_NO_ERROR);
    return 0;
}
