/* An enabled array that the result does not depend on is never read. Here it cannot be. */
#include "cases.h"

#include <sys/mman.h>

static const GLfloat corners[] = {0, 0, 16, 0, 0, 16};
static const void *stale;

static void set_up(void)
{
    start_osmesa(OSMESA_RGBA, 8, 8);
    stale = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glColorPointer(4, GL_FLOAT, 0, stale);
    glSecondaryColorPointer(3, GL_FLOAT, 0, stale);
    glIndexPointer(GL_FLOAT, 0, stale);
    glNormalPointer(GL_FLOAT, 0, stale);
    glFogCoordPointer(GL_FLOAT, 0, stale);
    glEdgeFlagPointer(0, stale);
    glVertexAttribPointer(3, 4, GL_FLOAT, GL_FALSE, 0, stale);
    glEnableVertexAttribArray(3);
    for (int unit = 1; unit >= 0; unit--) {
        glClientActiveTexture(GL_TEXTURE0 + unit);
        glTexCoordPointer(2, GL_FLOAT, 0, stale);
        glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    }
    const GLenum arrays[] = {GL_COLOR_ARRAY,  GL_SECONDARY_COLOR_ARRAY, GL_INDEX_ARRAY,
                             GL_NORMAL_ARRAY, GL_FOG_COORD_ARRAY,       GL_EDGE_FLAG_ARRAY};
    for (int i = 0; i < COUNT(arrays); i++)
        glEnableClientState(arrays[i]);
}

static void draw(GLenum mode)
{
    glDrawArrays(mode, 0, 3);
    glDrawElements(mode, 3, GL_UNSIGNED_BYTE, "\0\1\2");
    CHECK_ERROR(GL_NO_ERROR);
}

/* Its left texel is red, and its right one green. */
static void replace_with_texture(void)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "\xff\0\0\xff\0\xff\0\xff");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    glEnable(GL_TEXTURE_2D);
}

static void selection_reads_positions(void)
{
    GLuint hits[8];
    replace_with_texture();
    glEnable(GL_LIGHTING);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    draw(GL_TRIANGLES);
    CHECK_EQUAL(glRenderMode(GL_RENDER), 1);
}

static void feedback_reads_what_it_reports(void)
{
    GLfloat values[64];
    glFeedbackBuffer(COUNT(values), GL_3D, values);
    glRenderMode(GL_FEEDBACK);
    draw(GL_POINTS);
    CHECK_EQUAL(glRenderMode(GL_RENDER), 2 * 4);
    glColorPointer(3, GL_UNSIGNED_BYTE, 0, "\0\xff\0\0\0\0\0\0\0");
    glFeedbackBuffer(COUNT(values), GL_3D_COLOR, values);
    glRenderMode(GL_FEEDBACK);
    draw(GL_POINTS);
    CHECK_EQUAL(glRenderMode(GL_RENDER), 2 * 8);
    CHECK(values[4] == 0 && values[5] == 1);
}

static void strips_have_no_edge_flags(void)
{
    glDisableClientState(GL_COLOR_ARRAY);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    glTranslatef(0.5f, 0.5f, 0);
    draw(GL_TRIANGLE_STRIP);
    CHECK_EQUAL(read_pixel(3, 0), 0xFFFFFFFF);
}

static void a_depth_pass_reads_positions(void)
{
    GLfloat depth;
    replace_with_texture();
    glEnable(GL_LIGHTING);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    glColorMask(0, 0, 0, 0);
    glTranslatef(0, 0, -1);
    draw(GL_TRIANGLES);
    glReadPixels(1, 1, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    CHECK(depth == 1);
}

static void a_generated_replacing_texture_reads_positions(void)
{
    replace_with_texture();
    glEnable(GL_LIGHTING);
    glEnable(GL_COLOR_MATERIAL);
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_OBJECT_LINEAR);
    glTexGenfv(GL_S, GL_OBJECT_PLANE, (GLfloat[]){0.125f, 0, 0, 0});
    glEnable(GL_TEXTURE_GEN_S);
    glEnable(GL_TEXTURE_GEN_T);
    /* The array's q of 1 counts, not this. */
    glTexCoord4f(0, 0, 0, 100);
    draw(GL_TRIANGLES);
    CHECK_EQUAL(read_pixel(1, 1), 0xFF0000FF);
    CHECK_EQUAL(read_pixel(6, 1), 0x00FF00FF);
}

static void sprites_make_their_own_coordinates(void)
{
    replace_with_texture();
    glEnable(GL_POINT_SPRITE);
    glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, GL_TRUE);
    glPointSize(8);
    draw(GL_POINTS);
    CHECK_EQUAL(read_pixel(1, 1), 0x00FF00FF);
}

int main(void)
{
    const Case cases[] = {
        CASE(selection_reads_positions),
        CASE(feedback_reads_what_it_reports),
        CASE(strips_have_no_edge_flags),
        CASE(a_depth_pass_reads_positions),
        CASE(a_generated_replacing_texture_reads_positions),
        CASE(sprites_make_their_own_coordinates),
    };
    return run_cases(set_up, cases, COUNT(cases));
}
