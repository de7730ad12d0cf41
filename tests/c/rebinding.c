/* Binding a texture again finds what its name stands for now (GL 2.1 §3.8.12, appendix C). */
#include "cases.h"

enum { RED = 0xFF0000FF, GREEN = 0x00FF00FF, BLUE = 0x0000FFFF, UNTEXTURED = 0xFFFFFFFF };

static GLuint memory;
static OSMesaContext first;

static void define(GLuint name, GLuint color)
{
    glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8, &color);
}

static GLuint drawn_with(GLuint name)
{
    glBindTexture(GL_TEXTURE_2D, name);
    glRecti(-1, -1, 1, 1);
    return read_pixel(0, 0);
}

static void use(OSMesaContext context)
{
    CHECK(OSMesaMakeCurrent(context, &memory, GL_UNSIGNED_BYTE, 1, 1));
    glEnable(GL_TEXTURE_2D);
}

/* Afterwards 2 is bound, and 1 has been. */
static void set_up(void)
{
    use(first = OSMesaCreateContext(OSMESA_RGBA, NULL));
    define(1, RED);
    define(2, GREEN);
    CHECK_EQUAL(drawn_with(1), RED);
    CHECK_EQUAL(drawn_with(2), GREEN);
}

static void many_names_keep_their_textures(void)
{
    for (GLuint name = 0; name < 4096; name += 64)
        define(name, name << 8 | 0xFF);
    for (GLuint step = 0; step < 1000; step++) {
        GLuint name = step * step % 61 * 64;
        CHECK_EQUAL(drawn_with(name), name << 8 | 0xFF);
    }
}

static void a_texture_keeps_its_target(void)
{
    glBindTexture(GL_TEXTURE_1D, 1);
    CHECK_ERROR(GL_INVALID_OPERATION);
    CHECK_EQUAL(drawn_with(1), RED);
}

static void a_deleted_name_gets_a_new_texture(void)
{
    glDeleteTextures(2, (GLuint[]){1, 2});
    CHECK_EQUAL(drawn_with(1), UNTEXTURED);
    CHECK_EQUAL(drawn_with(2), UNTEXTURED);
}

static void another_context_may_delete_it(void)
{
    OSMesaContext second = OSMesaCreateContext(OSMESA_RGBA, first);
    use(second);
    glDeleteTextures(2, (GLuint[]){1, 2});
    define(1, BLUE);
    use(first);
    OSMesaDestroyContext(second);
    CHECK_EQUAL(drawn_with(2), UNTEXTURED);
    CHECK_EQUAL(drawn_with(1), BLUE);
}

static void another_context_may_change_it(void)
{
    use(OSMesaCreateContext(OSMESA_RGBA, first));
    define(1, BLUE);
    define(2, RED);
    use(first);
    CHECK_EQUAL(drawn_with(2), RED);
    CHECK_EQUAL(drawn_with(1), BLUE);
}

int main(void)
{
    static const Case cases[] = {
        CASE(many_names_keep_their_textures), CASE(a_texture_keeps_its_target),
        CASE(a_deleted_name_gets_a_new_texture), CASE(another_context_may_delete_it),
        CASE(another_context_may_change_it),
    };
    return run_cases(set_up, cases, COUNT(cases));
}
