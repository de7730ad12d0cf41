/* The choices and leniencies of docs/extensions.md. Under RELICGL_GL=1.5+ there are none. */
#include "cases.h"

static int lenient;

static GLuint use_vertex_shader(const char *source)
{
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    /* The length counts the final zero. */
    glShaderSource(shader, 1, &source, (GLint[]){strlen(source) + 1});
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    CHECK_ERROR(GL_NO_ERROR);
    return program;
}

#define SHOW(color) "void main() { gl_Position = gl_Vertex; gl_FrontColor = " color "; }"

static unsigned drawn(void)
{
    glRecti(-1, -1, 1, 1);
    return read_pixel(0, 0);
}

static void a_framebuffer_for_depths_keeps_its_draw_buffer(void)
{
    glBindFramebufferEXT(GL_FRAMEBUFFER, 1);
    glBindRenderbufferEXT(GL_RENDERBUFFER, 1);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT, 2, 2);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, 1);
    CHECK_EQUAL(glCheckFramebufferStatus(GL_FRAMEBUFFER),
                lenient ? GL_FRAMEBUFFER_COMPLETE : GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER);
    read_pixel(0, 0);
    CHECK_ERROR(lenient ? GL_INVALID_OPERATION : GL_INVALID_FRAMEBUFFER_OPERATION);
}

static void query_names_change_while_one_is_active(void)
{
    GLuint query = 1;
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glGenQueries(1, (GLuint[]){0});
    CHECK_ERROR(lenient ? GL_NO_ERROR : GL_INVALID_OPERATION);
    glDeleteQueries(1, &query);
    CHECK_ERROR(lenient ? GL_NO_ERROR : GL_INVALID_OPERATION);
    glEndQuery(GL_SAMPLES_PASSED);
    CHECK_ERROR(lenient ? GL_INVALID_OPERATION : GL_NO_ERROR);
}

static void samplers_that_were_never_set_may_share_a_unit(void)
{
    GLuint program =
        use_vertex_shader("uniform sampler1D a; uniform sampler2D b;" SHOW(
            "texture1D(a, 0.0) + texture2D(b, vec2(0.0))"));
    GLint valid = 0;
    glValidateProgram(program);
    glGetProgramiv(program, GL_VALIDATE_STATUS, &valid);
    CHECK(valid);
    CHECK_EQUAL(drawn(), 0xFF);
    glUniform1i(glGetUniformLocation(program, "a"), 192);
    CHECK_ERROR(GL_INVALID_VALUE);
}

static void a_material_inside_a_primitive_shows_in_the_next(void)
{
    use_vertex_shader(SHOW("gl_FrontMaterial.diffuse"));
    glBegin(GL_POINTS);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, (GLfloat[]){1, 0, 0, 1});
    glVertex2f(0.5f, 0.5f);
    glEnd();
    glRecti(-1, -1, 0, 0);
    CHECK_EQUAL(read_pixel(1, 1), 0xCCCCCCFF);
    CHECK_EQUAL(read_pixel(0, 0), 0xFF0000FF);
}

static void inverses_of_odd_matrices(void)
{
    use_vertex_shader(SHOW("gl_ModelViewMatrixInverse[0]"));
    glScalef(5, 0, 1);
    CHECK_EQUAL(drawn(), 0xFF000000);
    /* The upper left 3x3 is the identity, but the whole inverse starts with 1/5. */
    use_vertex_shader(SHOW("vec4(gl_NormalMatrix[0], 1.0)"));
    glLoadMatrixf((GLfloat[]){1, 0, 0, -2, 0, 1, 0, 0, 0, 0, 1, 0, 2, 0, 0, 1});
    CHECK_EQUAL(drawn(), 0x330000FF);
}

static void fog_of_no_depth_has_an_infinite_scale(void)
{
    use_vertex_shader(SHOW("vec4(gl_Fog.scale * 1e-30)"));
    glFogf(GL_FOG_END, 0);
    CHECK_EQUAL(drawn(), 0xFFFFFFFF);
}

static void set_up(void) { start_osmesa(OSMESA_RGBA, 2, 2); }

int main(void)
{
    enum { WITHOUT_SHADERS = 2 };
    static const Case cases[] = {
        CASE(a_framebuffer_for_depths_keeps_its_draw_buffer),
        CASE(query_names_change_while_one_is_active),
        CASE(samplers_that_were_never_set_may_share_a_unit),
        CASE(a_material_inside_a_primitive_shows_in_the_next),
        CASE(inverses_of_odd_matrices),
        CASE(fog_of_no_depth_has_an_infinite_scale),
    };
    lenient = !getenv("RELICGL_GL");
    return run_cases(set_up, cases, lenient ? COUNT(cases) : WITHOUT_SHADERS);
}
