/* Scenes of clears, lit triangles and lines. */
#include "bench.h"

#include <math.h>

/* clear: colour, depth and stencil. Sixteen small squares show what the last two hold. */

static void clear_setup(void)
{
    pixel_view();
    gl.Enable(GL_DEPTH_TEST);
    gl.Enable(GL_STENCIL_TEST);
}

static void clear_frame(int n)
{
    uint32_t h = hash(n, 0);
    int stencil = 2 + n % 200;
    gl.ClearColor((h & 127) / 255.0f, (h >> 8 & 127) / 255.0f, (h >> 16 & 127) / 255.0f, 1);
    gl.ClearDepth((4 + n % 8) / 16.0);
    gl.ClearStencil(stencil);
    gl.Clear(COLOUR_AND_DEPTH | GL_STENCIL_BUFFER_BIT);
    gl.Color4ub(255, 255, 255, 255);
    for (int row = 0; row < 2; row++) {
        gl.StencilFunc(GL_EQUAL, stencil - row, 0xff);
        gl.Begin(GL_QUADS);
        for (int i = 0; i < 8; i++) {
            int x = (2 * i + 1) * width / 16, y = (2 * i + row) * height / 16;
            for (int v = 0; v < 4; v++)
                gl.Vertex3f(x + 8 * (v == 1 || v == 2), y + 8 * (v / 2), (i + 0.25f) / 8);
        }
        gl.End();
    }
}

/* gears: six lit cog wheels in display lists, about 3,000 triangles. */

static GLuint gear_lists;

static void gear_vertex(int step, int teeth, float radius, float z)
{
    float angle = TAU * (step % (4 * teeth)) / (4 * teeth);
    gl.Vertex3f(radius * cosf(angle), radius * sinf(angle), z);
}

static float gear_outline(int step) { return step % 4 < 2 ? 2.15f : 1.75f; }

static void draw_gear(int teeth, float bore, float thickness)
{
    int steps = 4 * teeth;
    gl.ShadeModel(GL_FLAT);
    for (int side = -1; side <= 1; side += 2) {
        gl.Normal3f(0, 0, side);
        gl.Begin(GL_QUAD_STRIP);
        for (int i = 0; i <= steps; i++) {
            gear_vertex(i, teeth, side > 0 ? bore : gear_outline(i), side * thickness);
            gear_vertex(i, teeth, side > 0 ? gear_outline(i) : bore, side * thickness);
        }
        gl.End();
    }
    for (int inner = 0; inner < 2; inner++) {
        gl.Begin(GL_QUAD_STRIP);
        for (int i = 0; i <= steps; i++) {
            float flank = i % 4 == 2 ? 0.19f : i % 4 == 0 ? -0.19f : 0;
            float facing = TAU * ((i - 0.5f) / steps + (inner ? 0.5f : flank));
            float radius = inner ? bore : gear_outline(i), z = inner ? -thickness : thickness;
            gl.Normal3f(cosf(facing), sinf(facing), 0);
            gear_vertex(i, teeth, radius, z);
            gear_vertex(i, teeth, radius, -z);
        }
        gl.End();
    }
}

static void gears_setup(void)
{
    solid_setup(2, 30);
    light(GL_LIGHT0, 0.5f, 0.6f, 0.8f, 0, 1, 1, 1);
    gl.Enable(GL_CULL_FACE);
    gear_lists = gl.GenLists(6);
    for (int i = 0; i < 6; i++) {
        float colour[4] = {0, 0, 0, 1};
        bright_colour(i, colour);
        gl.NewList(gear_lists + i, GL_COMPILE);
        gl.Materialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, colour);
        draw_gear(16, 0.4f + 0.15f * i, 0.3f + 0.1f * (i % 3));
        gl.EndList();
    }
}

static void gears_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    gl.LoadIdentity();
    gl.Translatef(0, 0.3f, -10.5f);
    gl.Rotatef(-25, 1, 0.8f, 0);
    for (int i = 0; i < 6; i++) {
        gl.PushMatrix();
        gl.Translatef(4.0f * (i % 3 - 1), 4.0f * (i / 3) - 2, 0);
        gl.Rotatef(i % 2 ? -3.0f * n + 5.6f : 3.0f * n - 5.6f, 0, 0, 1);
        gl.CallList(gear_lists + i);
        gl.PopMatrix();
    }
}

/* immediate: 30,000 lit triangles of a few pixels, eight calls each, two per glBegin. */

struct lit_vertex {
    float position[3], normal[3];
};
static struct {
    float colour[3];
    struct lit_vertex vertices[3];
} shards[30000];

static void immediate_setup(void)
{
    solid_setup(2, 30);
    light(GL_LIGHT0, 0.3f, 0.5f, 0.8f, 0, 1, 1, 1);
    gl.ColorMaterial(GL_FRONT_AND_BACK, GL_AMBIENT_AND_DIFFUSE);
    gl.Enable(GL_COLOR_MATERIAL);
    gl.ShadeModel(GL_SMOOTH);
    for (int i = 0; i < COUNT(shards); i++) {
        bright_colour(i, shards[i].colour);
        for (int v = 0; v < 3; v++) {
            float angle = TAU * (uniform(i, 0) + v / 3.0f), c = cosf(angle), s = sinf(angle);
            shards[i].vertices[v] = (struct lit_vertex){
                {i % 200 * 0.075f - 7.5f + 0.05f * c, i / 200 * 0.055f - 4.1f + 0.05f * s,
                 0.4f * uniform(i, 1)},
                {0.6f * c, 0.6f * s, 0.8f}};
        }
    }
}

static void immediate_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    gl.LoadIdentity();
    gl.Translatef(0, 0, -10.5f);
    gl.Rotatef(10 * sinf(0.7f * n), 0.3f, 1, 0.2f);
    for (int pair = 0; pair < COUNT(shards); pair += 2) {
        gl.Begin(GL_TRIANGLES);
        for (int i = pair; i < pair + 2; i++) {
            gl.Color3fv(shards[i].colour);
            for (int v = 0; v < 3; v++) {
                gl.Normal3fv(shards[i].vertices[v].normal);
                gl.Vertex3fv(shards[i].vertices[v].position);
            }
        }
        gl.End();
    }
}

/* mesh: a rippled ring of 204,800 indexed triangles, two lights, specular, back faces culled. */

enum { RINGS = 640, SIDES = 160, PATCHES = 32 };
static struct lit_vertex mesh_vertices[RINGS * SIDES];
static GLuint mesh_indices[RINGS * SIDES * 6];

static void ring_point(float i, float j, float out[3])
{
    float u = TAU * i / RINGS, v = TAU * j / SIDES;
    float tube = 1.5f + 0.12f * sinf(18 * u + 3 * v) + 0.08f * cosf(9 * v);
    out[0] = (4 + tube * cosf(v)) * cosf(u);
    out[1] = (4 + tube * cosf(v)) * sinf(u);
    out[2] = tube * sinf(v) + 0.7f * sinf(3 * u);
}

static struct lit_vertex ring_vertex(int i, int j)
{
    struct lit_vertex out;
    float a[3], b[3], *p = out.position, *normal = out.normal;
    ring_point(i, j, p);
    ring_point(i + 0.5f, j, a);
    ring_point(i, j + 0.5f, b);
    for (int c = 0; c < 3; c++) {
        int d = (c + 1) % 3, e = (c + 2) % 3;
        normal[c] = (a[d] - p[d]) * (b[e] - p[e]) - (a[e] - p[e]) * (b[d] - p[d]);
    }
    float length = hypotf(hypotf(normal[0], normal[1]), normal[2]);
    for (int c = 0; c < 3; c++)
        normal[c] /= length;
    return out;
}

static void mesh_setup(void)
{
    solid_setup(2, 30);
    light(GL_LIGHT0, 0.5f, 0.7f, 0.6f, 0, 0.8f, 0.8f, 0.7f);
    light(GL_LIGHT1, -6, -3, -2, 1, 0.3f, 0.4f, 0.7f);
    gl.Materialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, (float[]){0.9f, 0.6f, 0.4f, 1});
    gl.Materialfv(GL_FRONT, GL_SPECULAR, (float[]){0.6f, 0.6f, 0.6f, 1});
    gl.Materialf(GL_FRONT, GL_SHININESS, 30);
    gl.Enable(GL_CULL_FACE);
    GLuint *index = mesh_indices;
    for (int i = 0; i < RINGS; i++)
        for (int j = 0; j < SIDES; j++) {
            static const int corners[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
            mesh_vertices[i * SIDES + j] = ring_vertex(i, j);
            for (int k = 0; k < 6; k++)
                *index++ = (i + corners[k][0]) % RINGS * SIDES + (j + corners[k][1]) % SIDES;
        }
    gl.VertexPointer(3, GL_FLOAT, sizeof *mesh_vertices, mesh_vertices->position);
    gl.NormalPointer(GL_FLOAT, sizeof *mesh_vertices, mesh_vertices->normal);
    gl.EnableClientState(GL_VERTEX_ARRAY);
    gl.EnableClientState(GL_NORMAL_ARRAY);
}

static void mesh_frame(int n)
{
    int count = COUNT(mesh_indices) / PATCHES;
    gl.Clear(COLOUR_AND_DEPTH);
    gl.LoadIdentity();
    gl.Translatef(0, 0.7f, -11);
    gl.Rotatef(-55, 1, 0, 0);
    gl.Rotatef(7.0f * n, 0, 0, 1);
    for (int i = 0; i < PATCHES; i++)
        gl.DrawElements(GL_TRIANGLES, count, GL_UNSIGNED_INT, mesh_indices + i * count);
}

/* wireframe: 40 turned parts, 19,200 depth-tested lines, sunk into a solid, ruled plate. */

enum { SPOKES = 20, STATIONS = 12 };
static float part_lines[SPOKES * STATIONS * 4][3];

static void wireframe_setup(void)
{
    solid_setup(2, 40);
    for (int i = 0; i < COUNT(part_lines); i++) {
        int spoke = i / 4 % SPOKES + (i % 4 == 1), station = i / 4 / SPOKES + (i % 4 == 3);
        float angle = TAU * spoke / SPOKES, radius = 0.62f + 0.25f * sinf(0.7f * station);
        part_lines[i][0] = radius * cosf(angle);
        part_lines[i][1] = radius * sinf(angle);
        part_lines[i][2] = 0.22f * station - 0.75f;
    }
    gl.VertexPointer(3, GL_FLOAT, 0, part_lines);
    gl.EnableClientState(GL_VERTEX_ARRAY);
}

static void wireframe_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    gl.LoadIdentity();
    gl.Translatef(0, 0, -14);
    gl.Rotatef(-45, 1, 0, 0);
    gl.Rotatef(3 + 8 * sinf(0.7f * n), 0, 0, 1);
    gl.Color3f(0.2f, 0.2f, 0.2f);
    gl.Recti(-9, -6, 9, 6);
    gl.Color3f(0.5f, 0.5f, 0.5f);
    gl.Begin(GL_LINES);
    for (int i = -6; i <= 6; i++) {
        gl.Vertex3f(-9, i, 0.05f);
        gl.Vertex3f(9, i, 0.05f);
        gl.Vertex3f(1.5f * i, -6, 0.05f);
        gl.Vertex3f(1.5f * i, 6, 0.05f);
    }
    gl.End();
    for (int i = 0; i < 40; i++) {
        float colour[3];
        bright_colour(i, colour);
        gl.Color3fv(colour);
        gl.PushMatrix();
        gl.Translatef(2.1f * (i % 8 - 3.5f), 2.3f * (i / 8 - 2), 0);
        gl.DrawArrays(GL_LINES, 0, COUNT(part_lines));
        gl.PopMatrix();
    }
}

const struct scene geometry_scenes[] = {
    {"clear", "general", "1.0", clear_setup, clear_frame, 8, .limit = LIMIT_CLEAR},
    {"gears", "general", "1.0", gears_setup, gears_frame, 4, {4, 1, 0.1}},
    {"immediate", "general", "1.0", immediate_setup, immediate_frame, 2, {12, 1, 1}},
    {"mesh", "general", "1.1", mesh_setup, mesh_frame, 2, {6, 1, 0.1}},
    {"wireframe", "general", "1.1", wireframe_setup, wireframe_frame, 2, {4, 1, 0.3}},
    {0},
};
