/* Scenes for the routes that only large primitives, many samples or small updates take. It prints a
 * hash of the colour, depth and stencil of each, and the samples that passed.
 *
 * Usage: large SAMPLES */
#include "random_calls.h"

enum { WIDTH = 611, HEIGHT = 470 };

static GLuint new_framebuffer(GLenum depth, int samples)
{
    GLuint framebuffer, buffers[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, buffers);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, i ? depth : GL_RGBA8, WIDTH,
                                         HEIGHT);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER,
                                  i ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, buffers[i]);
    }
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    return framebuffer;
}

static void print_hash(GLenum format, GLenum type)
{
    static uint32_t values[WIDTH * HEIGHT];
    uint64_t hash = 0;
    glReadPixels(0, 0, WIDTH, HEIGHT, format, type, values);
    for (int i = 0; i < COUNT(values); i++) {
        hash = (hash ^ values[i]) * 0x9e3779b97f4a7c15u;
        hash ^= hash >> 29;
    }
    printf(" %08x%08x", (unsigned)(hash >> 32), (unsigned)hash);
}

/* From a few pixels to far beyond the window. Every other one is a sliver, and some are level. */
static void draw_random(GLenum mode, int corners, int count)
{
    for (int i = 0; i < count; i++) {
        roll();
        float x = SIGNED(0), y = SIGNED(1), spread = 32.0f / (1 << r[2] % 12);
        int level = r[3] % 8 == 0;
        glBegin(mode);
        for (int corner = 0; corner < corners; corner++) {
            roll();
            float scale = i % 2 && corner == 2 ? 1.0f / 256 : corner ? spread : 0;
            glColor4fv(COLOR(3));
            glTexCoord2f(SIGNED(7), SIGNED(8));
            glVertex3f(x + SIGNED(0) * scale, y + (level && corner == 1 ? 0 : SIGNED(1) * scale),
                       SIGNED(2));
        }
        glEnd();
    }
}

static void thin_shapes(void)
{
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    for (int step = 0; step < 12; step++) {
        glLineWidth(1 + step % 3 * step * 2);
        toggle(GL_LINE_SMOOTH, step % 2);
        draw_random(GL_LINES, 2, 20);
        draw_random(GL_TRIANGLES, 3, 10);
    }
}

static void smooth_polygons(void)
{
    glEnable(GL_POLYGON_SMOOTH);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    draw_random(GL_TRIANGLES, 3, 30);
    glBegin(GL_POLYGON);
    for (int i = -8; i <= 8; i++)
        glVertex2f(i / 8.0f, i * i / 32.0f - 0.875f);
    glEnd();
}

static void depth_only(void)
{
    glEnable(GL_DEPTH_TEST);
    glColorMask(0, 0, 0, 0);
    for (int step = 0; step < 16; step++) {
        roll();
        glDepthFunc(PICK(0, GL_LESS, GL_LEQUAL, GL_GREATER, GL_GEQUAL));
        toggle(GL_SCISSOR_TEST, step % 2);
        glScissor(r[1] % 300, r[2] % 200, 1 + r[3] % 300, 1 + r[4] % 300);
        toggle(GL_POLYGON_OFFSET_FILL, r[5] % 2);
        glPolygonOffset(1.5f, 4);
        draw_random(GL_TRIANGLES, 3, 12);
        if (step % 5 == 0)
            glFlush();
    }
}

static void changing_stages(void)
{
    void (*const changes[])(void) = {set_texturing, set_tests, set_output, set_fog};
    for (int step = 0; step < 24; step++) {
        roll();
        changes[step % COUNT(changes)]();
        draw_random(GL_TRIANGLES, 3, 8);
        if (step % 6 == 2)
            draw_random(GL_LINES, 2, 4);
        if (step % 3 == 0)
            glFlush();
    }
}

static void counted_stages(void)
{
    GLuint query, passed;
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    changing_stages();
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &passed);
    printf(" %u", passed);
}

static void small_updates(void)
{
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_DEPTH_TEST);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    for (int paletted = 0; paletted < 2; paletted++) {
        GLenum format = paletted ? GL_COLOR_INDEX : GL_RGBA;
        glColorTable(GL_TEXTURE_2D, GL_RGBA, 256, GL_RGBA, GL_UNSIGNED_BYTE, random_bytes());
        glTexImage2D(GL_TEXTURE_2D, 0, paletted ? GL_COLOR_INDEX8_EXT : GL_RGBA8, 44, 36, 0, format,
                     GL_UNSIGNED_BYTE, random_bytes());
        for (int step = 0; step < 24; step++) {
            roll();
            /* Some change a level that the next update must then make again. */
            glTexSubImage2D(GL_TEXTURE_2D, step % 5 == 3, r[0] % 16, r[1] % 12, 1 + r[2] % 6,
                            1 + r[3] % 6, format, GL_UNSIGNED_BYTE, random_bytes());
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_LOD, step % 4);
            draw_random(GL_TRIANGLES, 3, 3);
        }
    }
}

static void listed_arrays(void)
{
    static GLfloat corners[600][2];
    for (int i = 0; i < COUNT(corners); i++) {
        roll();
        corners[i][0] = SIGNED(0);
        corners[i][1] = SIGNED(1);
    }
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, random_bytes());
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    glNewList(1, GL_COMPILE);
    for (int i = 0; i < 120; i++) {
        roll();
        GLushort indices[] = {r[0] % 600, r[1] % 600, r[2] % 600, r[3] % 600};
        (i / 16 % 2 ? glEnableClientState : glDisableClientState)(GL_COLOR_ARRAY);
        if (i / 5 % 2)
            glDrawElements(r[4] % 10, 4, GL_UNSIGNED_SHORT, indices);
        else
            glDrawArrays(r[4] % 10, r[5] % 590, 3 + r[6] % 3);
    }
    glEndList();
    glCallList(1);
}

static void scene(const char *name, void (*draw)(void), GLenum depth, int samples)
{
    void *memory = start_osmesa(OSMESA_RGBA, 1, 1);
    GLuint resolved = new_framebuffer(depth, 0), drawn = new_framebuffer(depth, samples);
    glViewport(0, 0, WIDTH, HEIGHT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    printf("%s", name);
    generator = strlen(name);
    draw();
    glDisable(GL_SCISSOR_TEST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, drawn);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT,
                      GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved);
    print_hash(GL_RGBA, GL_UNSIGNED_BYTE);
    print_hash(GL_DEPTH_COMPONENT, GL_FLOAT);
    print_hash(GL_STENCIL_INDEX, GL_UNSIGNED_INT);
    printf("\n");
    CHECK_ERROR(GL_NO_ERROR);
    OSMesaDestroyContext(OSMesaGetCurrentContext());
    free(memory);
}

int main(int argc, char **argv)
{
    CHECK_EQUAL(argc, 2);
    const GLenum fixed = GL_DEPTH24_STENCIL8, floating = GL_DEPTH32F_STENCIL8;
    int samples = atoi(argv[1]);
    scene("thin", thin_shapes, fixed, 0);
    scene("thin/samples", thin_shapes, fixed, samples);
    scene("smooth", smooth_polygons, fixed, 0);
    scene("depth", depth_only, fixed, 0);
    scene("depth/float", depth_only, floating, 0);
    scene("depth/samples", depth_only, fixed, samples);
    scene("stages/samples", changing_stages, fixed, samples);
    scene("stages/samples/float", changing_stages, floating, samples);
    scene("counted/samples", counted_stages, fixed, samples);
    scene("updates", small_updates, fixed, 0);
    scene("lists", listed_arrays, fixed, 0);
    return 0;
}
