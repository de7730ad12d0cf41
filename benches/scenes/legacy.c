/* The `features` group: parts of OpenGL 1.x that later programs gave up. */
#include "models.h"

static void lit_setup(void)
{
    perspective_view(2, 30);
    light(GL_LIGHT0, 0.4f, 0.6f, 0.8f, 0, 1, 1, 1);
}

static void place(int i, int columns, int rows, int n)
{
    gl.LoadIdentity();
    gl.Translatef(15 * ((i % columns + 0.5f) / columns - 0.5f),
                  8 * ((i / columns + 0.5f) / rows - 0.5f), -10.5f);
    gl.Rotatef(9.0f * n + 23 * i, 1, 0.6f, 0.2f);
}

/* array-elements: 60 rippled sheets of strips, each vertex named by glArrayElement. */

enum { SIDE = 32 };
static struct {
    float position[3], normal[3];
} sheet[SIDE * SIDE];

static void elements_setup(void)
{
    lit_setup();
    gl.Enable(GL_DEPTH_TEST);
    for (int i = 0; i < COUNT(sheet); i++) {
        float x = i % SIDE / 24.0f - 0.65f, y = i / SIDE / 24.0f - 0.65f;
        sheet[i] = (__typeof__(*sheet)){{x, y, x * y}, {-0.7f * y, -0.7f * x, 0.8f}};
    }
    gl.VertexPointer(3, GL_FLOAT, sizeof *sheet, sheet->position);
    gl.NormalPointer(GL_FLOAT, sizeof *sheet, sheet->normal);
    gl.EnableClientState(GL_VERTEX_ARRAY);
    gl.EnableClientState(GL_NORMAL_ARRAY);
}

static void elements_frame(int n)
{
    __typeof__(glArrayElement) *element = LOOKUP(glArrayElement);
    gl.Clear(COLOUR_AND_DEPTH);
    for (int i = 0; i < 60; i++) {
        place(i, 10, 6, n);
        for (int row = 0; row + 1 < SIDE; row++) {
            gl.Begin(GL_TRIANGLE_STRIP);
            for (int v = 0; v < 2 * SIDE; v++)
                element((row + v % 2) * SIDE + v / 2);
            gl.End();
        }
    }
}

/* evaluators: 60 bicubic patches with automatic normals. */

static void patches_setup(void)
{
    float points[16][3];
    for (int i = 0; i < 16; i++) {
        points[i][0] = i / 4 * 0.45f - 0.7f;
        points[i][1] = i % 4 * 0.45f - 0.7f;
        points[i][2] = uniform(i, 0) - 0.5f;
    }
    lit_setup();
    gl.Enable(GL_DEPTH_TEST);
    LOOKUP(glMap2f)(GL_MAP2_VERTEX_3, 0, 1, 12, 4, 0, 1, 3, 4, *points);
    LOOKUP(glMapGrid2f)(16, 0, 1, 16, 0, 1);
    gl.Enable(GL_MAP2_VERTEX_3);
    gl.Enable(GL_AUTO_NORMAL);
}

static void patches_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    for (int i = 0; i < 60; i++) {
        place(i, 10, 6, n);
        LOOKUP(glEvalMesh2)(GL_FILL, 0, 16, 0, 16);
    }
}

/* attribute-stack: 2,000 small squares, each with its own light, between pushes of all state. */

static void attributes_frame(int n)
{
    gl.Clear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < 2000; i++) {
        float colour[4] = {0, 0, 0, 1};
        bright_colour(i, colour);
        gl.PushAttrib(GL_ALL_ATTRIB_BITS);
        gl.Lightfv(GL_LIGHT0, GL_DIFFUSE, colour);
        place(i, 50, 40, n);
        gl.Begin(GL_QUADS);
        for (int v = 0; v < 4; v++)
            gl.Vertex2f(v == 1 || v == 2 ? 0.1f : -0.1f, v / 2 ? 0.1f : -0.1f);
        gl.End();
        gl.PopAttrib();
    }
}

/* deep-texture: a filtered texture of 16 bits a channel, over the whole screen. */

static void deep_setup(void)
{
    perspective_view(1, 30);
    make_texture(256, GL_RGBA16, GL_LINEAR, masonry, 5);
    gl.Enable(GL_TEXTURE_2D);
}

static void deep_frame(int n)
{
    gl.LoadIdentity();
    gl.Translatef(0, 0, -1.01f);
    gl.Rotatef(3.0f * n, 0, 0, 1);
    draw_square(1);
}

/* feedback: a model is fed back, as for printing, and its vertices in every eighth row are marked. */

static float fed[1 << 22];

static void feedback_setup(void)
{
    lit_setup();
    gl.Enable(GL_CULL_FACE);
    make_torus(48, 24);
    LOOKUP(glFeedbackBuffer)(COUNT(fed), GL_3D_COLOR, fed);
}

/* Takes a token, a count and that many vertices of seven floats. Returns what follows them. */
static const float *mark_polygon(const float *at)
{
    int corners = at[1];
    for (at += 2; corners--; at += 7) {
        if ((int)at[1] % 8 == 0) {
            gl.Color3fv(at + 3);
            gl.Vertex3fv(at);
        }
    }
    return at;
}

static void feedback_frame(int n)
{
    gl.Clear(GL_COLOR_BUFFER_BIT);
    LOOKUP(glRenderMode)(GL_FEEDBACK);
    draw_tori(24, n);
    int count = LOOKUP(glRenderMode)(GL_RENDER);
    gl.PushAttrib(GL_ENABLE_BIT | GL_TRANSFORM_BIT);
    gl.Disable(GL_LIGHTING);
    gl.LoadIdentity();
    gl.MatrixMode(GL_PROJECTION);
    gl.PushMatrix();
    gl.LoadIdentity();
    gl.Ortho(0, width, 0, height, 0, -1);
    for (const float *at = fed; at < fed + count;) {
        gl.Begin(GL_POINTS);
        for (int polygon = 0; polygon < 500 && at < fed + count; polygon++)
            at = mark_polygon(at);
        gl.End();
    }
    gl.PopMatrix();
    gl.PopAttrib();
}

const struct scene legacy_scenes[] = {
    {"array-elements", "features", "1.1", elements_setup, elements_frame, 2, {8, 1, 0.1}},
    {"evaluators", "features", "1.0", patches_setup, patches_frame, 2, {8, 1, 0.1}},
    {"attribute-stack", "features", "1.0", lit_setup, attributes_frame, 2, {4, 1, 0.05}},
    {"deep-texture", "features", "1.1", deep_setup, deep_frame, 2, {4, 0, 0.1}},
    {"feedback", "features", "1.1", feedback_setup, feedback_frame, 2, {8, 1, 0.005}},
    {0},
};
