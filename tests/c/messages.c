/* Makes the mistake that its argument names, twice. The test reads what the library says. */
#include "check.h"

static const char *wanted;

static int is(const char *name) { return strcmp(name, wanted) == 0; }

static void draw(void)
{
    glRecti(0, 0, 2, 2);
    glFinish();
}

static GLuint compile(const char *source)
{
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    return shader;
}

static void make_errors(void)
{
    glLogicOp(GL_TEXTURE_2D);
    glLineWidth(-1.5f);
    glViewport(1, 2, -3, 4);
    glBegin(0x1234);
    glBegin(GL_QUADS);
    glBegin(GL_POINTS);
    glMultiTexCoord1f(GL_TEXTURE31, 0.5f);
    glEnd();
    glNewList(7, GL_COMPILE);
    glPopMatrix();
    glEndList();
    glCallList(7);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    for (int repeat = 0; repeat < 100; repeat++)
        glBlendFunc(GL_ONE, GL_LESS);
    CHECK_ERROR(GL_INVALID_ENUM);
}

static void make_mistake(void)
{
    static const GLubyte texels[2][2][4];
    if (is("stub"))
        CHECK_EQUAL(glIsSampler(1), 0);
    if (is("no-shaders")) {
        CHECK_EQUAL(glCreateProgram(), 0);
        glVertexAttrib1f(1, 0);
    }
    if (is("no-shader-functions"))
        CHECK(!OSMesaGetProcAddress("glCreateShader") && !OSMesaGetProcAddress("glUseProgram"));
    if (is("glsl"))
        compile("void main() {\n    gl_FragColor = colour;\n}");
    if (is("assembly")) {
        const char *text = "!!ARBfp1.0\nMOV result.color, colour;\nEND";
        glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, strlen(text), text);
        CHECK_ERROR(GL_INVALID_OPERATION);
    }
    if (is("sampler")) {
        GLuint program = glCreateProgram();
        glAttachShader(program, compile("uniform sampler1D ramp;"
                                        "void main() { gl_FragColor = texture1D(ramp, 0.5); }"));
        glLinkProgram(program);
        glUseProgram(program);
    }
    if (is("no-color")) {
        glBindFramebufferEXT(GL_FRAMEBUFFER, 1);
        glBindRenderbufferEXT(GL_RENDERBUFFER, 1);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT, 2, 2);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, 1);
    }
    if (is("index-op") || is("both-ops"))
        glEnable(GL_LOGIC_OP);
    if (is("color-op") || is("both-ops") || is("blend"))
        glEnable(GL_COLOR_LOGIC_OP);
    if (is("blend"))
        glEnable(GL_BLEND);
    if (is("depth"))
        glEnable(GL_DEPTH_TEST);
    if (is("stencil"))
        glEnable(GL_STENCIL_TEST);
    if (is("texture") || is("good-texture")) {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
        glEnable(GL_TEXTURE_2D);
    }
    if (is("good-texture"))
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    draw();
    glPointSize(2);
    CHECK_ERROR(GL_NO_ERROR);
}

int main(int count, char **arguments)
{
    static GLuint memory[4];
    CHECK_EQUAL(count, 2);
    wanted = arguments[1];
    if (!is("no-context")) {
        GLenum format = is("color-op") ? OSMESA_COLOR_INDEX : OSMESA_RGBA;
        OSMesaContext context = OSMesaCreateContextExt(format, 0, 0, 0, NULL);
        CHECK(OSMesaMakeCurrent(context, memory, GL_UNSIGNED_BYTE, 2, 2));
    }
    if (is("errors")) {
        make_errors();
    } else {
        make_mistake();
        make_mistake();
    }
    return 0;
}
