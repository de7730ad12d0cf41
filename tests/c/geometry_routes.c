/* Immediate mode, every array draw and display lists must deliver the same primitives, however
 * they are batched, cut, indexed and merged. Feedback shows what arrives, and the expected
 * primitives come from GL 1.5 section 2.6.1. */
#include "check.h"

enum { MOST = 30000, ELEMENTS = 70000, SIDE = 512 };

/* An element's colour spells its number, so a fed-back vertex tells which element it was. */
static GLshort positions[ELEMENTS][2];
static GLubyte colors[ELEMENTS][3];
static GLuint sequence[MOST];
static GLfloat fed[MOST * 48];
static int cursor, fed_count;

static void make_elements(void)
{
    unsigned state = 1;
    for (int i = 0; i < ELEMENTS; i++) {
        for (int axis = 0; axis < 2; axis++)
            positions[i][axis] = 1 + ((state = state * 1664525 + 1013904223) >> 16) % (SIDE - 2);
        for (int channel = 0; channel < 3; channel++)
            colors[i][channel] = i >> 8 * channel;
    }
    glVertexPointer(2, GL_SHORT, 0, positions);
    glColorPointer(3, GL_UNSIGNED_BYTE, 0, colors);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
}

static int next_token(void)
{
    CHECK(cursor < fed_count);
    return fed[cursor++];
}

static int next_element(void)
{
    const GLfloat *vertex = &fed[cursor];
    int element = 0;
    cursor += 7;
    CHECK(cursor <= fed_count);
    for (int channel = 0; channel < 3; channel++)
        element |= (int)(vertex[3 + channel] * 255 + 0.5f) << 8 * channel;
    CHECK(element < ELEMENTS);
    CHECK_EQUAL(vertex[0] + 0.5f, positions[element][0]);
    CHECK_EQUAL(vertex[1] + 0.5f, positions[element][1]);
    return element;
}

static void expect_line(int from, int to, int reset)
{
    CHECK_EQUAL(next_token(), reset ? GL_LINE_RESET_TOKEN : GL_LINE_TOKEN);
    CHECK_EQUAL(next_element(), sequence[from]);
    CHECK_EQUAL(next_element(), sequence[to]);
}

/* Polygons are fed back as outlines, which hides how they were split. Edges may come in any order,
 * so their hashes are summed. */
static unsigned long long edge(unsigned long long from, unsigned long long to)
{
    unsigned long long hash = (from * ELEMENTS + to) * 0x9e3779b97f4a7c15u;
    return hash ^ hash >> 31;
}

static void expect_outline(int count, const int *corners)
{
    unsigned long long difference = 0;
    for (int i = 0; i < count; i++) {
        int j = (i + 1) % count, token = next_token();
        CHECK(token == GL_LINE_TOKEN || token == GL_LINE_RESET_TOKEN);
        int from = next_element(), to = next_element();
        difference += edge(from, to);
        difference -= edge(sequence[corners ? corners[i] : i], sequence[corners ? corners[j] : j]);
    }
    CHECK_EQUAL(difference, 0);
}

static void expect_primitives(GLenum mode, int count)
{
    for (int i = 0; i < count; i++) {
        int odd = i % 2;
        if (mode == GL_POINTS) {
            CHECK_EQUAL(next_token(), GL_POINT_TOKEN);
            CHECK_EQUAL(next_element(), sequence[i]);
        }
        if (mode == GL_LINES && odd)
            expect_line(i - 1, i, 1);
        if ((mode == GL_LINE_STRIP || mode == GL_LINE_LOOP) && i > 0)
            expect_line(i - 1, i, i == 1);
        if (mode == GL_TRIANGLES && i % 3 == 2)
            expect_outline(3, (int[]){i - 2, i - 1, i});
        if (mode == GL_TRIANGLE_STRIP && i > 1)
            expect_outline(3, (int[]){i - 2 + odd, i - 1 - odd, i});
        if (mode == GL_TRIANGLE_FAN && i > 1)
            expect_outline(3, (int[]){0, i - 1, i});
        if (mode == GL_QUADS && i % 4 == 3)
            expect_outline(4, (int[]){i - 3, i - 2, i - 1, i});
        if (mode == GL_QUAD_STRIP && i > 2 && odd)
            expect_outline(4, (int[]){i - 3, i - 2, i, i - 1});
    }
    if (mode == GL_LINE_LOOP && count > 1)
        expect_line(count - 1, 0, 0);
    if (mode == GL_POLYGON && count > 2)
        expect_outline(count, NULL);
}

static void by_vertex(GLenum mode, int count)
{
    glBegin(mode);
    for (int i = 0; i < count; i++) {
        glColor3ubv(colors[sequence[i]]);
        glVertex2sv(positions[sequence[i]]);
    }
    glEnd();
}

static void by_element(GLenum mode, int count)
{
    glBegin(mode);
    for (int i = 0; i < count; i++)
        glArrayElement(sequence[i]);
    glEnd();
}

static void by_range(GLenum mode, int count) { glDrawArrays(mode, sequence[0], count); }
static void by_index(GLenum mode, int count) { glDrawElements(mode, count, GL_UNSIGNED_INT, sequence); }

/* Twice, so that the second primitive meets a batch that is partly full. */
static void check_route(void (*draw)(GLenum, int), GLenum mode, int count, int listed)
{
    glRenderMode(GL_FEEDBACK);
    if (listed)
        glNewList(1, GL_COMPILE);
    draw(mode, count);
    draw(mode, count);
    if (listed) {
        glEndList();
        glCallList(1);
    }
    fed_count = glRenderMode(GL_RENDER);
    cursor = 0;
    expect_primitives(mode, count);
    expect_primitives(mode, count);
    CHECK_EQUAL(cursor, fed_count);
    CHECK_ERROR(GL_NO_ERROR);
}

static void check_modes(void (*draw)(GLenum, int), int count)
{
    for (GLenum mode = GL_POINTS; mode <= GL_POLYGON; mode++)
        for (int listed = 0; listed < 2; listed++)
            check_route(draw, mode, count, listed);
}

int main(void)
{
    /* Around the sizes at which a mesh is full for the first and the second time. */
    static const int counts[] = {1, 2, 3, 5, 24, 2049, 4095, 4096, 4097, 8190, 8191, 8196};
    start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    glFeedbackBuffer(COUNT(fed), GL_3D_COLOR, fed);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    glEnable(GL_LINE_STIPPLE);
    make_elements();

    for (int i = 0; i < MOST; i++)
        sequence[i] = 7 + i;
    for (int i = 0; i < COUNT(counts); i++) {
        check_modes(by_vertex, counts[i]);
        check_modes(by_range, counts[i]);
        check_modes(by_index, counts[i]);
    }
    check_modes(by_element, 4200);

    /* Dense indices with reuse, more of them than a mesh holds. */
    for (int i = 0; i < MOST; i++)
        sequence[i] = 100 + i / 8 + i % 8 * 3;
    check_route(by_index, GL_TRIANGLES, MOST, 0);
    check_route(by_index, GL_LINE_STRIP, MOST, 1);
    check_modes(by_vertex, 600);

    /* Scattered indices, with reuse and with collisions in any table of a power-of-two size. */
    for (int i = 0; i < MOST; i++)
        sequence[i] = i / 8 * 5 + i % 4 * 16384;
    check_modes(by_index, 12);
    check_modes(by_index, 12000);
    return 0;
}
