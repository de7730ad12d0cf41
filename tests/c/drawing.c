/* What programs count on of a driver, where the specification leaves a choice. */
#include "cases.h"

enum { SIDE = 32, WHITE = 0xFFFFFFFF };

static GLuint *pixels;

static void set_up(void) { pixels = start_osmesa(OSMESA_RGBA, SIDE, SIDE); }

static GLint get(GLenum name)
{
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

static int count_drawn(void)
{
    int count = 0;
    glFinish();
    for (int i = 0; i < SIDE * SIDE; i++)
        count += pixels[i] != 0;
    glClear(GL_COLOR_BUFFER_BIT);
    return count;
}

static void outlines_have_no_edge_where_they_leave_the_view(void)
{
    glLineWidth(3);
    glPointSize(3);
    for (GLenum mode = GL_POINT; mode <= GL_LINE; mode++) {
        glPolygonMode(GL_FRONT_AND_BACK, mode);
        glRecti(-20, -20, 50, 50);
        glRecti(-2000000, -2000000, 2000000, 2000000);
        /* This one crosses the near and far planes in the middle of the window. */
        glBegin(GL_QUADS);
        glVertex3i(-20, -20, -9), glVertex3i(50, -20, 9), glVertex3i(50, 50, 9), glVertex3i(-20, 50, -9);
        glEnd();
        CHECK_EQUAL(count_drawn(), 0);
    }
    glLineWidth(1);
    glRectf(-20, 8.25f, 50, 16.25f);
    CHECK_EQUAL(count_drawn(), 2 * SIDE);
    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
    glRectf(-20, 8.5f, 16.5f, 16.5f);
    CHECK_EQUAL(count_drawn(), 2 * 3 * 3);
}

static void outlines_follow_a_users_plane(void)
{
    glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){1, 0, 0, -10.25});
    glEnable(GL_CLIP_PLANE0);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    glRecti(-20, -20, 50, 50);
    CHECK_EQUAL(read_pixel(10, 9), WHITE);
    CHECK_EQUAL(count_drawn(), SIDE);
}

static void strings_name_no_machine(void)
{
    CHECK(!strcmp((const char *)glGetString(GL_VENDOR), "relicgl"));
    CHECK(!strcmp((const char *)glGetString(GL_RENDERER), "relicgl"));
}

static void matrix_stacks_are_deep(void)
{
    const GLenum modes[] = {GL_MODELVIEW, GL_PROJECTION, GL_TEXTURE, GL_COLOR};
    for (int i = 0; i < COUNT(modes); i++) {
        glMatrixMode(modes[i]);
        for (int depth = 1; depth < 128; depth++)
            glPushMatrix();
        CHECK_ERROR(GL_NO_ERROR);
        glPushMatrix();
        CHECK_ERROR(GL_STACK_OVERFLOW);
    }
}

/* An edge that sweeps across a pixel passes its samples one by one, along either axis. */
static void each_sample_has_a_row_and_a_column(void)
{
    GLuint name, query;
    glGenQueries(1, &query);
    glGenRenderbuffers(1, &name);
    glBindRenderbuffer(GL_RENDERBUFFER, name);
    glBindFramebufferEXT(GL_FRAMEBUFFER, 1);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, name);
    for (int asked = 1; asked <= 8; asked++) {
        int samples = asked <= 4 ? 4 : 8;
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, asked, GL_RGBA8, SIDE, SIDE);
        CHECK_EQUAL(get(GL_SAMPLES), samples);
        for (int step = 0; step < 2 * samples; step++) {
            GLuint passed;
            float reach = (float)(step / 2 + 1) / samples;
            glBeginQuery(GL_SAMPLES_PASSED, query);
            glRectf(0, 0, step % 2 ? reach : 1, step % 2 ? 1 : reach);
            glEndQuery(GL_SAMPLES_PASSED);
            glGetQueryObjectuiv(query, GL_QUERY_RESULT, &passed);
            CHECK_EQUAL(passed, step / 2 + 1);
        }
    }
}

static void clip_control_turns_the_picture_over_and_keeps_faces(void)
{
    glEnable(GL_CULL_FACE);
    glPushAttrib(GL_TRANSFORM_BIT);
    glClipControl(GL_UPPER_LEFT, GL_NEGATIVE_ONE_TO_ONE);
    CHECK_EQUAL(get(GL_CLIP_ORIGIN), GL_UPPER_LEFT);
    glRecti(0, 0, 4, 4);
    glRecti(8, 4, 12, 0);
    CHECK_EQUAL(read_pixel(0, SIDE - 1), WHITE);
    CHECK_EQUAL(count_drawn(), 16);
    glRecti(-2000000, -2000000, 2000000, 4);
    CHECK_EQUAL(read_pixel(0, SIDE - 1), WHITE);
    CHECK_EQUAL(count_drawn(), 4 * SIDE);
    GLint position[4];
    glRasterPos2i(3, 5);
    glGetIntegerv(GL_CURRENT_RASTER_POSITION, position);
    CHECK_EQUAL(position[1], SIDE - 5);
    glPopAttrib();
    CHECK_EQUAL(get(GL_CLIP_ORIGIN), GL_LOWER_LEFT);
    glClipControl(GL_UPPER_LEFT, GL_UPPER_LEFT);
    CHECK_ERROR(GL_INVALID_ENUM);
    CHECK_EQUAL(get(GL_CLIP_ORIGIN), GL_LOWER_LEFT);
}

static void clip_control_moves_the_near_plane(void)
{
    GLfloat depth, position[4];
    glNewList(1, GL_COMPILE);
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glEndList();
    CHECK_EQUAL(get(GL_CLIP_DEPTH_MODE), GL_NEGATIVE_ONE_TO_ONE);
    glCallList(1);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    glDepthRange(0.25, 0.75);
    for (int clamp = 0; clamp < 2; clamp++) {
        /* Clip z runs from -1 on the left to 1 on the right. */
        glBegin(GL_QUADS);
        glVertex3i(0, 0, 1), glVertex3i(SIDE, 0, -1), glVertex3i(SIDE, SIDE, -1), glVertex3i(0, SIDE, 1);
        glEnd();
        glReadPixels(24, 9, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
        CHECK_EQUAL(depth * 6400 + 0.5, 1600 + 3200 * 8.5 / 16);
        CHECK_EQUAL(count_drawn(), SIDE * SIDE / (2 - clamp));
        glRasterPos3f(1, 1, 0.5f);
        CHECK_EQUAL(get(GL_CURRENT_RASTER_POSITION_VALID), clamp);
        glEnable(GL_DEPTH_CLAMP);
    }
    glReadPixels(2, 9, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    CHECK_EQUAL(depth * 6400 + 0.5, 1600);
    glGetFloatv(GL_CURRENT_RASTER_POSITION, position);
    CHECK(position[2] == 0.25f);
}

/* Its rim lies beyond its horizon. With the shaded triangle, the colours of both are interpolated. */
static void a_steep_antialiased_polygon_keeps_its_one_colour(void)
{
    glEnable(GL_POLYGON_SMOOTH);
    glBegin(GL_TRIANGLES);
    glColor3f(1, 0, 0), glVertex2f(0, SIDE);
    glColor3f(0, 0, 1), glVertex2f(0, SIDE - 2), glVertex2f(2, SIDE);
    glColor3f(0, 1, 0), glVertex2f(4, 4.75f), glVertex2f(SIDE - 4, 4.75f);
    glVertex4f(SIDE / 2 * 1e-15f, (SIDE - 4) * 1e-15f, 0, 1e-15f);
    glEnd();
    CHECK_EQUAL(read_pixel(SIDE / 2, 4) >> 8, 0x00FF00);
}

static void a_shader_sees_each_tracked_colour_of_a_list(void)
{
    const char *source = "void main() { gl_Position = ftransform();"
                         "              gl_FrontColor = gl_FrontMaterial.diffuse; }";
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    glEnable(GL_COLOR_MATERIAL);
    glNewList(1, GL_COMPILE);
    for (int x = 0; x < 8; x++) {
        glColor3ub(10 * x, 0, 0);
        glBegin(GL_QUADS);
        glVertex2i(x, 0), glVertex2i(x + 1, 0), glVertex2i(x + 1, 1), glVertex2i(x, 1);
        glEnd();
    }
    glEndList();
    glCallList(1);
    for (int x = 0; x < 8; x++)
        CHECK_EQUAL(read_pixel(x, 0) >> 24, 10 * x);
}

static void draw_into_floats(void)
{
    glBindRenderbufferEXT(GL_RENDERBUFFER, 1);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F_ARB, SIDE, SIDE);
    glBindFramebufferEXT(GL_FRAMEBUFFER, 1);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1);
    glClampColorARB(GL_CLAMP_VERTEX_COLOR_ARB, GL_FALSE);
    glClampColorARB(GL_CLAMP_FRAGMENT_COLOR_ARB, GL_FALSE);
}

static long long alpha_bits(int x, int y)
{
    unsigned color[4];
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_FLOAT, color);
    return color[3];
}

static void the_sign_of_a_zero_does_not_depend_on_other_polygons(void)
{
    draw_into_floats();
    glColor4f(1, 0, 0, -0.0f);
    glRecti(0, 0, 4, 4);
    glFinish();
    /* With a shaded one, the colours of all are interpolated. */
    glBegin(GL_TRIANGLES);
    glVertex2i(8, 0), glVertex2i(16, 0), glVertex2i(8, 8);
    glVertex2i(0, 8), glVertex2i(4, 8), glColor4f(0, 1, 0, 1), glVertex2i(0, 12);
    glEnd();
    CHECK_EQUAL(alpha_bits(1, 1), alpha_bits(9, 1));
}

static void a_state_is_told_from_one_with_the_other_zero(void)
{
    draw_into_floats();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "abc");
    glEnable(GL_TEXTURE_2D);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_ALPHA, GL_REPLACE);
    glTexEnvi(GL_TEXTURE_ENV, GL_SOURCE0_ALPHA, GL_CONSTANT);
    for (int x = 0; x < 3; x++) {
        glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, (GLfloat[]){0, 0, 0, 1});
        glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, (GLfloat[]){0, 0, 0, x ? -0.0f : 0});
        glRecti(x, 0, x + 1, 1);
        if (x == 1)
            glFinish();
    }
    CHECK_EQUAL(alpha_bits(1, 0), alpha_bits(2, 0));
}

int main(void)
{
    const Case cases[] = {
        CASE(outlines_have_no_edge_where_they_leave_the_view),
        CASE(outlines_follow_a_users_plane),
        CASE(a_steep_antialiased_polygon_keeps_its_one_colour),
        CASE(a_shader_sees_each_tracked_colour_of_a_list),
        CASE(the_sign_of_a_zero_does_not_depend_on_other_polygons),
        CASE(a_state_is_told_from_one_with_the_other_zero),
        CASE(strings_name_no_machine),
        CASE(matrix_stacks_are_deep),
        CASE(each_sample_has_a_row_and_a_column),
        CASE(clip_control_turns_the_picture_over_and_keeps_faces),
        CASE(clip_control_moves_the_near_plane),
    };
    return run_cases(set_up, cases, COUNT(cases));
}
