/* KHR_debug. */
#include "cases.h"

#include <fenv.h>

enum { APP = GL_DEBUG_SOURCE_APPLICATION, MARKER = GL_DEBUG_TYPE_MARKER, ANY = GL_DONT_CARE };

static struct {
    int count;
    GLenum source, type, severity;
    GLuint id;
    char text[4096];
} heard;

/* `then`, if given, points to a function to run inside the callback. */
static void GLAPIENTRY hear(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                            const GLchar *text, const void *then)
{
    CHECK_EQUAL(length, strlen(text));
    heard.count++;
    heard.source = source, heard.type = type, heard.id = id, heard.severity = severity;
    strcpy(heard.text, text);
    if (then)
        (*(void (*const *)(void))then)();
}

static void set_up(void)
{
    start_osmesa(OSMESA_RGBA, 4, 4);
    CHECK(!glIsEnabled(GL_DEBUG_OUTPUT));
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(hear, NULL);
}

static GLint get(GLenum name)
{
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

static int starts(const char *start) { return !strncmp(heard.text, start, strlen(start)); }

static int passes(GLuint id, GLenum severity)
{
    int before = heard.count;
    glDebugMessageInsert(APP, MARKER, id, severity, -1, "text");
    return heard.count - before;
}

/* This one also runs at the levels that do not advertise the extension, as PyOpenGL does. */
static void errors_come_with_their_explanations(void)
{
    void *function = NULL;
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageControl(ANY, ANY, GL_DEBUG_SEVERITY_NOTIFICATION, 0, NULL, GL_FALSE);
    glGetPointerv(GL_DEBUG_CALLBACK_FUNCTION, &function);
    CHECK(function == hear);
    CHECK_ERROR(GL_NO_ERROR);
    glLineWidth(-2);
    CHECK(starts("glLineWidth(width=-2.0): GL_INVALID_VALUE: the width must be positive"));
    CHECK(heard.source == GL_DEBUG_SOURCE_API && heard.type == GL_DEBUG_TYPE_ERROR);
    CHECK(heard.severity == GL_DEBUG_SEVERITY_HIGH && heard.id == GL_INVALID_VALUE);
    CHECK_ERROR(GL_INVALID_VALUE);
    glEnd();
    CHECK(starts("glEnd(): GL_INVALID_OPERATION"));
    OSMesaPixelStore(OSMESA_ROW_LENGTH, -1);
    CHECK(starts("OSMesaPixelStore: GL_INVALID_VALUE"));
    glDisable(GL_DEBUG_OUTPUT);
    glEnd();
    CHECK_EQUAL(heard.count, 3);
}

static void caps_are_named(void)
{
    glMapGrid2f(1, 0, 1, 1, 0, 1);
    glEvalMesh2(GL_FILL, 0, 100000, 0, 100000);
    CHECK(strstr(heard.text, "GL_OUT_OF_MEMORY") && strstr(heard.text, "cap of 2^24"));
    glBindRenderbufferEXT(GL_RENDERBUFFER, 1);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 16384, 16384);
    CHECK(starts("glRenderbufferStorageMultisample") && strstr(heard.text, "cap of 2 GiB"));
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, 16384, 16384, 0, GL_RGBA, GL_FLOAT, NULL);
    CHECK(starts("glTexImage2D") && strstr(heard.text, "cap of 2 GiB"));
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, 1ll << 31, NULL, GL_STATIC_DRAW);
    CHECK(starts("glBufferData") && strstr(heard.text, "cap of 2 GiB"));
}

static void mistakes_and_compiler_messages_are_no_errors(void)
{
    glRecti(0, 0, 1, 1);
    glEnable(GL_LOGIC_OP);
    glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < 2; i++) {
        glRecti(0, 0, 1, 1);
        CHECK_EQUAL(heard.count, 1);
        glLogicOp(GL_XOR);
    }
    CHECK(strstr(heard.text, "enable GL_COLOR_LOGIC_OP") && heard.type == GL_DEBUG_TYPE_OTHER);
    GLuint shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, (const char *[]){"void main() { gl_Position = nonsense; }"}, NULL);
    glCompileShader(shader);
    CHECK(strstr(heard.text, "nonsense") && heard.source == GL_DEBUG_SOURCE_SHADER_COMPILER);
    CHECK(heard.type != GL_DEBUG_TYPE_ERROR);
}

static void use_gl(void)
{
    CHECK_EQUAL(fegetround(), FE_UPWARD);
    glBindTexture(GL_TEXTURE_2D, 5);
    glPopMatrix();
    OSMesaDestroyContext(OSMesaGetCurrentContext());
}

static void the_callback_may_call_anything(void)
{
    static void (*const then)(void) = use_gl;
    glDebugMessageCallback(hear, &then);
    glBindTexture(GL_TEXTURE_2D, 5);
    fesetround(FE_UPWARD);
    /* This fails while the table of textures is locked. */
    glBindTexture(GL_TEXTURE_1D, 5);
    CHECK_EQUAL(heard.count, 1);
    CHECK(!OSMesaGetCurrentContext());
}

static void control_chooses_by_class_and_by_id(void)
{
    CHECK(passes(1, GL_DEBUG_SEVERITY_MEDIUM) && !passes(1, GL_DEBUG_SEVERITY_LOW));
    glDebugMessageControl(APP, MARKER, ANY, 2, (GLuint[]){1, 2}, GL_FALSE);
    CHECK(!passes(2, GL_DEBUG_SEVERITY_HIGH) && passes(3, GL_DEBUG_SEVERITY_HIGH));
    glDebugMessageControl(ANY, ANY, GL_DEBUG_SEVERITY_LOW, 0, NULL, GL_TRUE);
    CHECK(passes(2, GL_DEBUG_SEVERITY_LOW) && !passes(2, GL_DEBUG_SEVERITY_HIGH));
    glDebugMessageControl(GL_DEBUG_SOURCE_API, ANY, ANY, 0, NULL, GL_FALSE);
    CHECK(passes(3, GL_DEBUG_SEVERITY_HIGH));
    glDebugMessageControl(APP, ANY, ANY, 1, (GLuint[]){1}, GL_TRUE);
    CHECK_ERROR(GL_INVALID_OPERATION);
    glDebugMessageControl(APP, MARKER, ANY, -1, NULL, GL_TRUE);
    CHECK_ERROR(GL_INVALID_VALUE);
    glDebugMessageInsert(GL_DEBUG_SOURCE_API, MARKER, 1, GL_DEBUG_SEVERITY_HIGH, -1, "");
    CHECK_ERROR(GL_INVALID_ENUM);
    CHECK_EQUAL(heard.source, APP);
}

static void groups_nest_and_restore_the_choice(void)
{
    glPushDebugGroup(APP, 7, 4, "pass one");
    CHECK(heard.type == GL_DEBUG_TYPE_PUSH_GROUP && !strcmp(heard.text, "pass"));
    glDebugMessageControl(ANY, ANY, ANY, 0, NULL, GL_FALSE);
    for (int depth = 2; depth < get(GL_MAX_DEBUG_GROUP_STACK_DEPTH); depth++)
        glPushDebugGroup(APP, 8, -1, "inner");
    CHECK_ERROR(GL_NO_ERROR);
    glPushDebugGroup(APP, 8, -1, "inner");
    CHECK_ERROR(GL_STACK_OVERFLOW);
    while (get(GL_DEBUG_GROUP_STACK_DEPTH) > 1)
        glPopDebugGroup();
    CHECK(heard.count == 2 && heard.type == GL_DEBUG_TYPE_POP_GROUP && heard.id == 7);
    glPopDebugGroup();
    CHECK_ERROR(GL_STACK_UNDERFLOW);
}

static void the_log_keeps_the_oldest(void)
{
    static char text[4097];
    GLuint ids[4];
    GLsizei lengths[4];
    glDebugMessageCallback(NULL, NULL);
    for (int id = 0; id < 1000; id++)
        glDebugMessageInsert(APP, MARKER, id, GL_DEBUG_SEVERITY_HIGH, -1, "abc");
    CHECK_EQUAL(get(GL_DEBUG_LOGGED_MESSAGES), get(GL_MAX_DEBUG_LOGGED_MESSAGES));
    CHECK_EQUAL(get(GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH), 4);
    CHECK_EQUAL(glGetDebugMessageLog(4, 11, NULL, NULL, ids, NULL, lengths, text), 2);
    CHECK(!memcmp(text, "abc\0abc\0", 9) && ids[1] == 1 && lengths[1] == 4);
    CHECK_EQUAL(glGetDebugMessageLog(1000, -1, NULL, NULL, NULL, NULL, NULL, NULL), 126);
    memset(text, 'a', 4096);
    glDebugMessageInsert(APP, MARKER, 1, GL_DEBUG_SEVERITY_HIGH, -1, text + 1);
    CHECK_EQUAL(get(GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH), get(GL_MAX_DEBUG_MESSAGE_LENGTH));
    glDebugMessageInsert(APP, MARKER, 1, GL_DEBUG_SEVERITY_HIGH, -1, text);
    CHECK_ERROR(GL_INVALID_VALUE);
}

static void every_kind_of_object_takes_a_label(void)
{
    GLuint array;
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBindTexture(GL_TEXTURE_2D, 1);
    glBindRenderbufferEXT(GL_RENDERBUFFER, 1);
    glBindFramebufferEXT(GL_FRAMEBUFFER, 1);
    glBeginQuery(GL_SAMPLES_PASSED, 1);
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    const GLuint objects[][2] = {
        {GL_BUFFER, 1}, {GL_TEXTURE, 1}, {GL_RENDERBUFFER, 1}, {GL_FRAMEBUFFER, 1}, {GL_QUERY, 1},
        {GL_VERTEX_ARRAY, array}, {GL_DISPLAY_LIST, glGenLists(1)},
        {GL_SHADER, glCreateShader(GL_VERTEX_SHADER)}, {GL_PROGRAM, glCreateProgram()},
    };
    char label[8];
    GLsizei length;
    for (int i = 0; i < COUNT(objects); i++) {
        GLuint kind = objects[i][0], name = objects[i][1];
        glGetObjectLabel(kind, name, sizeof label, &length, label);
        CHECK(length == 0 && label[0] == 0);
        glObjectLabel(kind, name, -1, "a long label");
        glGetObjectLabel(kind, name, sizeof label, &length, label);
        CHECK(length == 7 && !strcmp(label, "a long "));
        glGetObjectLabel(kind, name, 0, &length, NULL);
        CHECK_EQUAL(length, 12);
        CHECK_ERROR(GL_NO_ERROR);
        glObjectLabel(kind, 0, -1, "none");
        CHECK_ERROR(GL_INVALID_VALUE);
    }
    glObjectLabel(GL_SHADER, objects[8][1], -1, "a program");
    CHECK_ERROR(GL_INVALID_VALUE);

    glDeleteTextures(1, &objects[1][1]);
    glBindTexture(GL_TEXTURE_2D, 1);
    glGetObjectLabel(GL_TEXTURE, 1, 0, &length, NULL);
    CHECK_EQUAL(length, 0);
    glDeleteLists(objects[6][1], 1);
    glGetObjectLabel(GL_DISPLAY_LIST, glGenLists(1), 0, &length, NULL);
    CHECK_EQUAL(length, 0);

    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glObjectPtrLabel(sync, 3, "fence");
    glGetObjectPtrLabel(sync, sizeof label, NULL, label);
    CHECK(!strcmp(label, "fen"));
    glObjectPtrLabel(sync, 0, NULL);
    glGetObjectPtrLabel(sync, sizeof label, NULL, label);
    CHECK(label[0] == 0);
    CHECK_ERROR(GL_NO_ERROR);
}

int main(void)
{
    const Case cases[] = {
        CASE(errors_come_with_their_explanations),
        CASE(caps_are_named),
        CASE(mistakes_and_compiler_messages_are_no_errors),
        CASE(the_callback_may_call_anything),
        CASE(control_chooses_by_class_and_by_id),
        CASE(groups_nest_and_restore_the_choice),
        CASE(the_log_keeps_the_oldest),
        CASE(every_kind_of_object_takes_a_label),
    };
    return run_cases(set_up, cases, getenv("RELICGL_GL") ? 1 : COUNT(cases));
}
