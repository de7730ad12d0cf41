/* Under RELICGL_GL=1.x, each feature works from the version that brought it, and not before.
 * The versions are those of appendices C to G of the OpenGL 1.5 specification. */
#include "check.h"

enum { EXTENSION = 6 };

#define SINCE(version, error, call) \
    (call, check_equal(glGetError(), minor >= version ? GL_NO_ERROR : error, #call, __FILE__, __LINE__))
#define COMMAND(version, call) SINCE(version, GL_INVALID_OPERATION, call)
#define ENUM(version, call) SINCE(version, GL_INVALID_ENUM, call)

static void image(GLint internal_format, GLsizei size, GLenum format)
{
    glTexImage2D(GL_TEXTURE_2D, 0, internal_format, size, size, 0, format, GL_UNSIGNED_BYTE, NULL);
}

int main(void)
{
    const char *strict = getenv("RELICGL_GL");
    const int minor = strict ? strict[2] - '0' : EXTENSION;
    const GLfloat mirrored = GL_MIRRORED_REPEAT;
    GLint value;

    start_osmesa(OSMESA_RGBA, 1, 1);
    CHECK(strncmp((const char *)glGetString(GL_VERSION), strict ? strict : "1.5", 3) == 0);
    CHECK_EQUAL(*glGetString(GL_EXTENSIONS) == 0, strict != NULL);

    COMMAND(0, glLogicOp(GL_XOR));
    COMMAND(0, glColor3f(1, 0, 0));
    COMMAND(1, glIndexub(1));
    COMMAND(1, glBindTexture(GL_TEXTURE_2D, 1));
    COMMAND(3, glActiveTexture(GL_TEXTURE0));
    COMMAND(3, glMultiTexCoord2f(GL_TEXTURE1, 0, 0));
    COMMAND(4, glBlendEquation(GL_FUNC_SUBTRACT));
    COMMAND(4, glWindowPos2i(0, 0));
    COMMAND(5, glBindBuffer(GL_ARRAY_BUFFER, 0));
    COMMAND(EXTENSION, glActiveTextureARB(GL_TEXTURE0));
    COMMAND(EXTENSION, glResetMinmax(GL_MINMAX));
    COMMAND(EXTENSION, glBindFramebuffer(GL_FRAMEBUFFER, 0));

    ENUM(0, glEnable(GL_LOGIC_OP));
    ENUM(0, glEnable(GL_CLIP_PLANE0 + 7));
    ENUM(0, glEnable(GL_LIGHT7));
    ENUM(0, glBlendFunc(GL_ONE, GL_SRC_COLOR));
    ENUM(0, glGetIntegerv(GL_RED_BITS, &value));
    ENUM(1, glEnable(GL_COLOR_LOGIC_OP));
    CHECK_EQUAL(glIsEnabled(GL_COLOR_LOGIC_OP), minor >= 1);
    glGetError();
    ENUM(1, glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE));
    ENUM(2, image(4, 1, GL_BGRA));
    ENUM(2, glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE));
    ENUM(3, glTexEnvf(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD));
    ENUM(3, glTexGend(GL_S, GL_TEXTURE_GEN_MODE, GL_NORMAL_MAP));
    ENUM(3, glGetIntegerv(GL_MAX_TEXTURE_UNITS, &value));
    ENUM(4, glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, &mirrored));
    ENUM(4, glTexEnvi(GL_TEXTURE_ENV, GL_SRC0_RGB, GL_TEXTURE1));
    ENUM(4, glBlendFunc(GL_SRC_COLOR, GL_ONE));
    ENUM(4, glStencilOp(GL_KEEP, GL_KEEP, GL_INCR_WRAP));
    ENUM(5, glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_FUNC, GL_LESS));
    ENUM(EXTENSION, glEnable(GL_TEXTURE_RECTANGLE));
    ENUM(EXTENSION, glMatrixMode(GL_COLOR));
    ENUM(EXTENSION, image(4, 1, GL_ABGR_EXT));

    SINCE(1, GL_INVALID_VALUE, image(GL_RGBA, 1, GL_RGBA));
    SINCE(1, GL_INVALID_VALUE, image(GL_RGB5, 1, GL_RGBA));
    SINCE(EXTENSION, GL_INVALID_VALUE, image(GL_RGBA16F, 1, GL_RGBA));
    if (minor >= 1)
        SINCE(EXTENSION, GL_INVALID_VALUE, glColorPointer(GL_BGRA, GL_UNSIGNED_BYTE, 0, NULL));
    SINCE(EXTENSION, GL_INVALID_VALUE, image(4, 3, GL_RGBA));

    /* A list keeps the refusal for when it runs. */
    glNewList(1, GL_COMPILE);
    glEnable(GL_RESCALE_NORMAL);
    glEndList();
    CHECK_ERROR(GL_NO_ERROR);
    ENUM(2, glCallList(1));
    return 0;
}
