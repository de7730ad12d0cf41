/* Under a strict RELICGL_GL, each feature works from the version that brought it, and not before.
 * The versions are those of appendices C to J of the OpenGL 2.1 specification. */
#include "check.h"

/* 15 means 1.5. */
enum { EXTENSION = 99 };

#define SINCE(version, error, call) \
    (call, check_equal(glGetError(), ours >= version ? GL_NO_ERROR : error, #call, __FILE__, __LINE__))
#define COMMAND(version, call) SINCE(version, GL_INVALID_OPERATION, call)
#define ENUM(version, call) SINCE(version, GL_INVALID_ENUM, call)

static void image(GLint internal_format, GLsizei size, GLenum format)
{
    glTexImage2D(GL_TEXTURE_2D, 0, internal_format, size, size, 0, format, GL_UNSIGNED_BYTE, NULL);
}

int main(void)
{
    const char *strict = getenv("RELICGL_GL");
    const int ours = strict ? (strict[0] - '0') * 10 + strict[2] - '0' : EXTENSION;
    const GLfloat mirrored = GL_MIRRORED_REPEAT;
    GLint value;

    start_osmesa(OSMESA_RGBA, 1, 1);
    CHECK(strncmp((const char *)glGetString(GL_VERSION), strict ? strict : "2.1", 3) == 0);
    CHECK_EQUAL(*glGetString(GL_EXTENSIONS) == 0, strict != NULL);

    COMMAND(10, glLogicOp(GL_XOR));
    COMMAND(10, glColor3f(1, 0, 0));
    COMMAND(11, glIndexub(1));
    COMMAND(11, glBindTexture(GL_TEXTURE_2D, 1));
    COMMAND(13, glActiveTexture(GL_TEXTURE0));
    COMMAND(13, glMultiTexCoord2f(GL_TEXTURE1, 0, 0));
    COMMAND(14, glBlendEquation(GL_FUNC_SUBTRACT));
    COMMAND(14, glWindowPos2i(0, 0));
    COMMAND(15, glBindBuffer(GL_ARRAY_BUFFER, 0));
    COMMAND(EXTENSION, glActiveTextureARB(GL_TEXTURE0));
    COMMAND(EXTENSION, glResetMinmax(GL_MINMAX));
    COMMAND(EXTENSION, glBindFramebuffer(GL_FRAMEBUFFER, 0));

    ENUM(10, glEnable(GL_LOGIC_OP));
    ENUM(10, glEnable(GL_CLIP_PLANE0 + 7));
    ENUM(10, glEnable(GL_LIGHT7));
    ENUM(10, glBlendFunc(GL_ONE, GL_SRC_COLOR));
    ENUM(10, glGetIntegerv(GL_RED_BITS, &value));
    ENUM(11, glEnable(GL_COLOR_LOGIC_OP));
    CHECK_EQUAL(glIsEnabled(GL_COLOR_LOGIC_OP), ours >= 11);
    glGetError();
    ENUM(11, glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE));
    ENUM(12, image(4, 1, GL_BGRA));
    ENUM(12, glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE));
    ENUM(13, glTexEnvf(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD));
    ENUM(13, glTexGend(GL_S, GL_TEXTURE_GEN_MODE, GL_NORMAL_MAP));
    ENUM(13, glGetIntegerv(GL_MAX_TEXTURE_UNITS, &value));
    ENUM(14, glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, &mirrored));
    ENUM(14, glTexEnvi(GL_TEXTURE_ENV, GL_SRC0_RGB, GL_TEXTURE1));
    ENUM(14, glBlendFunc(GL_SRC_COLOR, GL_ONE));
    ENUM(14, glStencilOp(GL_KEEP, GL_KEEP, GL_INCR_WRAP));
    ENUM(15, glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_FUNC, GL_LESS));
    ENUM(EXTENSION, glEnable(GL_TEXTURE_RECTANGLE));
    ENUM(EXTENSION, glMatrixMode(GL_COLOR));
    ENUM(EXTENSION, image(4, 1, GL_ABGR_EXT));

    SINCE(11, GL_INVALID_VALUE, image(GL_RGBA, 1, GL_RGBA));
    SINCE(11, GL_INVALID_VALUE, image(GL_RGB5, 1, GL_RGBA));
    SINCE(EXTENSION, GL_INVALID_VALUE, image(GL_RGBA16F, 1, GL_RGBA));
    if (ours >= 11)
        SINCE(EXTENSION, GL_INVALID_VALUE, glColorPointer(GL_BGRA, GL_UNSIGNED_BYTE, 0, NULL));
    SINCE(20, GL_INVALID_VALUE, image(4, 3, GL_RGBA));
    SINCE(21, GL_INVALID_VALUE, image(GL_SRGB8, 1, GL_RGBA));

    ENUM(20, glEnable(GL_POINT_SPRITE));
    ENUM(20, glGetIntegerv(GL_CURRENT_PROGRAM, &value));
    ENUM(20, glGetString(GL_SHADING_LANGUAGE_VERSION));
    ENUM(EXTENSION, glEnable(GL_FRAGMENT_PROGRAM_ARB));
    if (ours >= 20) {
        const char *language = (const char *)glGetString(GL_SHADING_LANGUAGE_VERSION);
        CHECK(strcmp(language, ours == 20 ? "1.10" : "1.20") == 0);
        COMMAND(20, glUseProgram(0));
        COMMAND(EXTENSION, glUseProgramObjectARB(0));
        ENUM(20, glActiveTexture(GL_TEXTURE0 + 100));
        ENUM(21, glBindBuffer(GL_PIXEL_PACK_BUFFER, 0));
    }

    /* A list keeps the refusal for when it runs. */
    glNewList(1, GL_COMPILE);
    glEnable(GL_RESCALE_NORMAL);
    glEndList();
    CHECK_ERROR(GL_NO_ERROR);
    ENUM(12, glCallList(1));
    return 0;
}
