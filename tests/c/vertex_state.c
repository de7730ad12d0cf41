/* What batching and list merging must not change, and the limits of buffer objects. */
#include "check.h"

#include <limits.h>

enum { RED = 0xff0000ff, GREEN = 0x00ff00ff, BLUE = 0x0000ffff };

static void point(int x) { glVertex2f(x + 0.5f, 0.5f); }

static void points(int first, int count)
{
    glBegin(GL_POINTS);
    for (int x = first; x < first + count; x++)
        point(x);
    glEnd();
}

static void emit(unsigned color)
{
    glMaterialfv(GL_FRONT, GL_EMISSION,
                 (GLfloat[]){color == RED, color == GREEN, color == BLUE, 1});
}

static void light_by_emission_only(void)
{
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (GLfloat[]){0, 0, 0, 1});
}

static void a_late_colour_leaves_earlier_vertices(void)
{
    glColor3f(1, 0, 0);
    points(0, 2);
    glPushAttrib(GL_CURRENT_BIT);
    glColor3f(0, 1, 0);
    points(2, 1);
    glFlush();
    points(3, 1);
    glPopAttrib();
    CHECK_EQUAL(read_pixel(1, 0), RED);
    CHECK_EQUAL(read_pixel(2, 0), GREEN);
    CHECK_EQUAL(read_pixel(3, 0), GREEN);
}

static void a_material_may_change_inside_a_primitive(void)
{
    light_by_emission_only();
    emit(RED);
    glBegin(GL_POINTS);
    point(0);
    emit(GREEN);
    point(1);
    emit(BLUE);
    glEnd();
    glFlush();
    points(2, 1);
    CHECK_EQUAL(read_pixel(0, 0), RED);
    CHECK_EQUAL(read_pixel(1, 0), GREEN);
    CHECK_EQUAL(read_pixel(2, 0), BLUE);
}

/* GL 1.5 section 2.14.3: the replacement is permanent. */
static void a_tracked_material_keeps_the_last_colour(void)
{
    light_by_emission_only();
    glColorMaterial(GL_FRONT, GL_EMISSION);
    glEnable(GL_COLOR_MATERIAL);
    glColor3f(0, 1, 0);
    emit(BLUE);
    glDisable(GL_COLOR_MATERIAL);
    glColor3f(1, 0, 0);
    points(0, 1);
    CHECK_EQUAL(read_pixel(0, 0), GREEN);

    GLfloat emission[4];
    glEnable(GL_COLOR_MATERIAL);
    glGetMaterialfv(GL_FRONT, GL_EMISSION, emission);
    CHECK(emission[0] == 1 && emission[1] == 0);
}

static void a_list_inherits_and_leaves_the_colour(void)
{
    glNewList(1, GL_COMPILE);
    points(0, 20);
    glColor3f(0, 1, 0);
    points(20, 20);
    glEndList();
    for (int blue = 0; blue < 2; blue++) {
        glColor3f(!blue, 0, blue);
        glCallList(1);
        points(40, 1);
        CHECK_EQUAL(read_pixel(19, 0), blue ? BLUE : RED);
        CHECK_EQUAL(read_pixel(20, 0), GREEN);
        CHECK_EQUAL(read_pixel(40, 0), GREEN);
    }
}

/* GL 1.5 section 2.6.3: the list's first glBegin is refused, and all the rest runs. */
static void a_whole_list_inside_a_primitive_joins_it(void)
{
    glNewList(1, GL_COMPILE);
    glColor3f(1, 0, 0);
    glBegin(GL_LINES);
    point(0);
    point(9);
    glEnd();
    points(20, 20);
    glEndList();
    glBegin(GL_POINTS);
    glCallList(1);
    CHECK_ERROR(GL_INVALID_OPERATION);
    CHECK_EQUAL(read_pixel(5, 0), 0);
    CHECK_EQUAL(read_pixel(9, 0), RED);
    CHECK_EQUAL(read_pixel(39, 0), RED);
}

static GLuint buffer_with(GLenum target, GLsizeiptr size, const void *data)
{
    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(target, name);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    return name;
}

static void draws_stay_inside_their_buffers(void)
{
    static const GLfloat places[] = {0.5f, 0.5f, 1.5f, 0.5f, 2.5f};
    static const GLuint indices[] = {2, UINT_MAX, INT_MAX, 1};
    GLuint vertices = buffer_with(GL_ARRAY_BUFFER, sizeof places, places);
    buffer_with(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices);
    glColor3f(1, 0, 0);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glDrawElements(GL_POINTS, INT_MAX, GL_UNSIGNED_INT, NULL);
    glDrawElements(GL_POINTS, 4, GL_UNSIGNED_INT, (void *)-4);
    CHECK_EQUAL(read_pixel(0, 0), 0);
    CHECK_EQUAL(read_pixel(1, 0), RED);
    glDrawArrays(GL_POINTS, 0, INT_MAX);
    glDrawArrays(GL_POINTS, INT_MAX, INT_MAX);
    CHECK_EQUAL(read_pixel(0, 0), RED);
    CHECK_EQUAL(read_pixel(2, 0), 0);

    /* The offset of a deleted buffer must not become an address. */
    glVertexPointer(2, GL_FLOAT, 0, (void *)8);
    glDeleteBuffers(1, &vertices);
    glDrawArrays(GL_POINTS, 0, 1);
}

static void a_draw_reads_its_arrays_before_it_returns(void)
{
    GLfloat place[] = {0.5f, 0.5f};
    glColor3f(1, 0, 0);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, place);
    glDrawArrays(GL_POINTS, 0, 1);
    place[0] = 1.5f;
    CHECK_EQUAL(read_pixel(0, 0), RED);
    CHECK_EQUAL(read_pixel(1, 0), 0);
}

static void indices_need_no_alignment(void)
{
    static const GLfloat places[] = {0.5f, 0.5f, 1.5f, 0.5f};
    static const GLubyte bytes[] __attribute__((aligned(4))) = {0, 1, 0, 0, 0};
    glColor3f(1, 0, 0);
    glInterleavedArrays(GL_V2F, 0, places);
    glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, bytes + 1);
    CHECK_EQUAL(read_pixel(1, 0), RED);
}

/* NV_primitive_restart covers glArrayElement and so every array draw. */
static void the_restart_index_breaks_every_kind_of_draw(void)
{
    static const GLfloat places[] = {0.5f, 0.5f, 4.5f, 0.5f, 9, 9, 12.5f, 0.5f, 16.5f, 0.5f};
    glColor3f(1, 0, 0);
    glInterleavedArrays(GL_V2F, 0, places);
    glEnableClientState(GL_PRIMITIVE_RESTART_NV);
    glPrimitiveRestartIndexNV(2);
    glDrawArrays(GL_LINE_STRIP, 0, 5);
    glTranslatef(0, 1, 0);
    glDrawElements(GL_LINE_STRIP, 5, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2, 3, 4});
    glTranslatef(0, 1, 0);
    glBegin(GL_LINE_STRIP);
    for (int i = 0; i < 5; i++)
        glArrayElement(i);
    glEnd();
    for (int y = 0; y < 3; y++)
        for (int x = 0; x < 16; x++)
            CHECK_EQUAL(read_pixel(x, y), x < 4 || x >= 12 ? RED : 0);
}

static void an_endless_evaluator_mesh_is_refused(void)
{
    glEnable(GL_MAP2_VERTEX_3);
    glEvalMesh2(GL_FILL, INT_MIN, INT_MAX, INT_MIN, INT_MAX);
    CHECK_ERROR(GL_OUT_OF_MEMORY);
    glEvalMesh2(GL_LINE, INT_MAX - 1, INT_MAX, INT_MAX - 1, INT_MAX);
}

static void a_list_stays_open_while_another_context_draws(void)
{
    static unsigned other_memory;
    OSMesaContext first = OSMesaGetCurrentContext();
    GLint width, height, format;
    void *memory;
    CHECK(OSMesaGetColorBuffer(first, &width, &height, &format, &memory));
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    OSMesaContext other = OSMesaCreateContext(OSMESA_RGBA, NULL);
    CHECK(OSMesaMakeCurrent(other, &other_memory, GL_UNSIGNED_BYTE, 1, 1));
    points(0, 40);
    CHECK(OSMesaMakeCurrent(first, memory, GL_UNSIGNED_BYTE, width, height));
    OSMesaDestroyContext(other);
    glColor3f(0, 1, 0);
    points(0, 40);
    glEndList();
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(1, 0, 0);
    glCallList(1);
    CHECK_EQUAL(read_pixel(39, 0), GREEN);
}

int main(void)
{
    static void (*const tests[])(void) = {
        a_late_colour_leaves_earlier_vertices,     a_material_may_change_inside_a_primitive,
        a_tracked_material_keeps_the_last_colour,  a_list_inherits_and_leaves_the_colour,
        a_whole_list_inside_a_primitive_joins_it,  draws_stay_inside_their_buffers,
        a_draw_reads_its_arrays_before_it_returns, indices_need_no_alignment,
        an_endless_evaluator_mesh_is_refused,      the_restart_index_breaks_every_kind_of_draw,
        a_list_stays_open_while_another_context_draws,
    };
    for (int i = 0; i < COUNT(tests); i++) {
        void *memory = start_osmesa(OSMESA_RGBA, 64, 4);
        tests[i]();
        CHECK_ERROR(GL_NO_ERROR);
        OSMesaDestroyContext(OSMesaGetCurrentContext());
        free(memory);
    }
    return 0;
}
