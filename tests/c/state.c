/* Corners of the plain state, the attribute stack and display lists. */
#include "cases.h"

static void set_up(void) { start_osmesa(OSMESA_RGBA, 4, 4); }

static GLint get(GLenum name)
{
    GLint values[16];
    glGetIntegerv(name, values);
    return values[0];
}

static GLint get_env(GLenum target, GLenum name)
{
    GLint value = -1;
    glGetTexEnviv(target, name, &value);
    return value;
}

static void list_of_one_op(GLuint name, GLenum op)
{
    glNewList(name, GL_COMPILE);
    glLogicOp(op);
    glEndList();
}

static void ext_texture_has_its_own_replace(void)
{
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE_EXT);
    CHECK_ERROR(GL_NO_ERROR);
    CHECK_EQUAL(get_env(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE), GL_REPLACE);
}

static void a_refused_command_changes_nothing(void)
{
    glStencilFuncSeparateATI(GL_LESS, GL_XOR, 1, 1);
    CHECK_ERROR(GL_INVALID_ENUM);
    CHECK_EQUAL(get(GL_STENCIL_FUNC), GL_ALWAYS);
    glBlendFuncSeparate(GL_ZERO, GL_ONE, GL_ONE, GL_SRC_ALPHA_SATURATE);
    CHECK_ERROR(GL_INVALID_ENUM);
    CHECK_EQUAL(get(GL_BLEND_SRC), GL_ONE);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_ALPHA, GL_DOT3_RGB);
    CHECK_ERROR(GL_INVALID_ENUM);
    CHECK_EQUAL(get_env(GL_TEXTURE_ENV, GL_COMBINE_ALPHA), GL_MODULATE);
    glLightf(GL_LIGHT0, GL_DIFFUSE, 0);
    CHECK_ERROR(GL_INVALID_ENUM);
}

static void colours_read_as_clamped_while_fragments_are(void)
{
    GLfloat color[4];
    glClearColor(2, -1, 0, 1);
    glGetFloatv(GL_COLOR_CLEAR_VALUE, color);
    CHECK(color[0] == 1 && color[1] == 0);
    CHECK_EQUAL(get(GL_COLOR_CLEAR_VALUE), 0x7FFFFFFF);
    glClampColor(GL_CLAMP_FRAGMENT_COLOR, GL_FALSE);
    glGetFloatv(GL_COLOR_CLEAR_VALUE, color);
    CHECK(color[0] == 2 && color[1] == -1);
}

static void the_two_back_stencil_states_are_apart(void)
{
    glStencilFunc(GL_LESS, 0, 0);
    glActiveStencilFaceEXT(GL_BACK);
    CHECK_EQUAL(get(GL_STENCIL_FUNC), GL_ALWAYS);
    glStencilFunc(GL_NEVER, 0, 0);
    CHECK_EQUAL(get(GL_STENCIL_FUNC), GL_NEVER);
    CHECK_EQUAL(get(GL_STENCIL_BACK_FUNC_ATI), GL_LESS);
}

/* Each of these is stored beside the state of another group. */
static void a_pop_restores_its_own_groups_only(void)
{
    static const GLbitfield masks[] = {GL_POINT_BIT,    GL_TEXTURE_BIT, GL_POLYGON_STIPPLE_BIT,
                                       GL_POLYGON_BIT,  GL_CURRENT_BIT, GL_LIGHTING_BIT,
                                       GL_ENABLE_BIT,   GL_COLOR_BUFFER_BIT};
    for (int i = 0; i < COUNT(masks); i++) {
        GLubyte stipple[128] = {0};
        GLint shininess;
        set_up();
        glActiveTexture(GL_TEXTURE5);
        glPushAttrib(masks[i]);
        glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, GL_TRUE);
        glEnable(GL_TEXTURE_GEN_R);
        glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
        glEnableIndexedEXT(GL_BLEND, 3);
        glPolygonStipple(stipple);
        glMateriali(GL_BACK, GL_SHININESS, 9);
        glFogCoordf(4);
        glPopAttrib();

#define RESTORED_BY(groups, is_initial) CHECK_EQUAL(!!(is_initial), !!(masks[i] & (groups)))
        glGetPolygonStipple(stipple);
        glGetMaterialiv(GL_BACK, GL_SHININESS, &shininess);
        RESTORED_BY(GL_POINT_BIT, !get_env(GL_POINT_SPRITE, GL_COORD_REPLACE));
        RESTORED_BY(GL_TEXTURE_BIT | GL_ENABLE_BIT, !glIsEnabled(GL_TEXTURE_GEN_R));
        RESTORED_BY(0, !glIsEnabled(GL_TEXTURE_CUBE_MAP_SEAMLESS));
        RESTORED_BY(GL_COLOR_BUFFER_BIT | GL_ENABLE_BIT, !glIsEnabledIndexedEXT(GL_BLEND, 3));
        RESTORED_BY(GL_POLYGON_STIPPLE_BIT, stipple[0] == 0xFF);
        RESTORED_BY(GL_LIGHTING_BIT, shininess == 0);
        RESTORED_BY(GL_CURRENT_BIT, get(GL_CURRENT_FOG_COORD) == 0);
        CHECK_ERROR(GL_NO_ERROR);
    }
}

static void a_called_list_follows_changes_by_another_context(void)
{
    static GLuint memory;
    OSMesaContext first = OSMesaGetCurrentContext();
    list_of_one_op(1, GL_XOR);
    glCallList(1);
    OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, first), &memory, GL_UNSIGNED_BYTE, 1, 1);
    list_of_one_op(1, GL_NOR);
    OSMesaMakeCurrent(first, &memory, GL_UNSIGNED_BYTE, 1, 1);
    glCallList(1);
    CHECK_EQUAL(get(GL_LOGIC_OP_MODE), GL_NOR);
}

static void call_lists_keeps_its_names_and_takes_the_base_later(void)
{
    GLbyte offsets[] = {-10, 2};
    list_of_one_op(12, GL_SET);
    list_of_one_op(12 + 4096, GL_AND);
    glNewList(1, GL_COMPILE);
    glCallLists(2, GL_BYTE, offsets);
    glEndList();
    offsets[1] = 0;
    glListBase(10);
    glCallList(1);
    CHECK_EQUAL(get(GL_LOGIC_OP_MODE), GL_SET);
    glCallLists(1, GL_3_BYTES, "\x00\x10\x02");
    CHECK_EQUAL(get(GL_LOGIC_OP_MODE), GL_AND);
    /* The name 0 is an error for glCallList alone. */
    CHECK_ERROR(GL_NO_ERROR);
    glCallList(0);
    CHECK_ERROR(GL_INVALID_VALUE);
}

static void compile_and_execute_records_the_call_not_the_callee(void)
{
    list_of_one_op(1, GL_XOR);
    glNewList(2, GL_COMPILE_AND_EXECUTE);
    glCallList(1);
    CHECK_EQUAL(get(GL_LOGIC_OP_MODE), GL_XOR);
    glEndList();
    list_of_one_op(1, GL_OR);
    glCallList(2);
    CHECK_EQUAL(get(GL_LOGIC_OP_MODE), GL_OR);
}

static void billions_of_list_names_cost_nothing(void)
{
    GLuint first = glGenLists(0x7FFFFFFF);
    CHECK(first && glIsList(first + 0x7FFFFFFE) && !glIsList(first + 0x7FFFFFFF));
    glDeleteLists(first + 1, 0x7FFFFFFF);
    CHECK(glIsList(first) && !glIsList(first + 1));
}

static void a_pop_restores_what_changed_around_an_inner_push(void)
{
    GLuint name = 3;
    GLfloat priority = 0.25f;
    glBindTexture(GL_TEXTURE_2D, name);
    glPushAttrib(GL_TEXTURE_BIT);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_DECAL);
    glPushAttrib(GL_TEXTURE_BIT);
    glActiveTexture(GL_TEXTURE2);
    glPopAttrib();
    CHECK_EQUAL(get(GL_ACTIVE_TEXTURE), GL_TEXTURE0);
    CHECK_EQUAL(get_env(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE), GL_DECAL);
    glPopAttrib();
    CHECK_EQUAL(get_env(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE), GL_MODULATE);

    glPushAttrib(GL_TEXTURE_BIT);
    glPrioritizeTextures(1, &name, &priority);
    glPopAttrib();
    glGetTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_PRIORITY, &priority);
    CHECK(priority == 1);
}

int main(void)
{
    static const Case cases[] = {
        CASE(ext_texture_has_its_own_replace),
        CASE(a_refused_command_changes_nothing),
        CASE(colours_read_as_clamped_while_fragments_are),
        CASE(the_two_back_stencil_states_are_apart),
        CASE(a_pop_restores_its_own_groups_only),
        CASE(a_pop_restores_what_changed_around_an_inner_push),
        CASE(a_called_list_follows_changes_by_another_context),
        CASE(call_lists_keeps_its_names_and_takes_the_base_later),
        CASE(compile_and_execute_records_the_call_not_the_callee),
        CASE(billions_of_list_names_cost_nothing),
    };
    return run_cases(set_up, cases, COUNT(cases));
}
