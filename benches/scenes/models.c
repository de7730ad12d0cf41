#include "models.h"

#include <math.h>

static GLuint *indices;
static int index_count;

void make_torus(int rings, int sides)
{
    struct {
        float position[3], normal[3], st[2];
    } *vertices = allocate(sizeof *vertices * (rings + 1) * (sides + 1)), *v = vertices;
    indices = allocate(sizeof *indices * rings * sides * 4);
    for (int ring = 0; ring <= rings; ring++)
        for (int side = 0; side <= sides; side++, v++) {
            float a = TAU * ring / rings, b = TAU * side / sides, radius = 0.7f + 0.3f * cosf(b);
            *v = (__typeof__(*v)){{radius * cosf(a), radius * sinf(a), 0.3f * sinf(b)},
                                  {cosf(b) * cosf(a), cosf(b) * sinf(a), sinf(b)},
                                  {3.0f * ring / rings, 1.0f * side / sides}};
            if (ring < rings && side < sides) {
                GLuint first = v - vertices;
                indices[index_count++] = first;
                indices[index_count++] = first + sides + 1;
                indices[index_count++] = first + sides + 2;
                indices[index_count++] = first + 1;
            }
        }
    gl.VertexPointer(3, GL_FLOAT, sizeof *v, vertices->position);
    gl.NormalPointer(GL_FLOAT, sizeof *v, vertices->normal);
    gl.TexCoordPointer(2, GL_FLOAT, sizeof *v, vertices->st);
    gl.EnableClientState(GL_VERTEX_ARRAY);
    gl.EnableClientState(GL_NORMAL_ARRAY);
    gl.EnableClientState(GL_TEXTURE_COORD_ARRAY);
}

void draw_torus(void) { gl.DrawElements(GL_QUADS, index_count, GL_UNSIGNED_INT, indices); }

void draw_tori(int count, int n)
{
    int columns = ceilf(sqrtf(count * 1.5f)), rows = (count + columns - 1) / columns;
    for (int i = 0; i < count; i++) {
        float rgb[3];
        bright_colour(i, rgb);
        gl.Color3fv(rgb);
        gl.PushMatrix();
        gl.Translatef(1.8f * (i % columns - (columns - 1) / 2.0f),
                      1.5f * (i / columns - (rows - 1) / 2.0f), -1.25f * columns);
        gl.Rotatef(9.0f * n + 40 * i, uniform(i, 0), uniform(i, 1), 0.3f);
        draw_torus();
        gl.PopMatrix();
    }
}

void draw_square(float repeat)
{
    gl.Begin(GL_QUADS);
    gl.Normal3f(0, 0, 1);
    for (int v = 0; v < 4; v++) {
        int s = v == 1 || v == 2, t = v / 2;
        gl.TexCoord2f(s * repeat, t * repeat);
        gl.Vertex2f(2 * s - 1, 2 * t - 1);
    }
    gl.End();
}
