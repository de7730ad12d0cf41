/* Deliberate shortcuts, put between a scene and the library for compare.py --self-test.
 * The picture check has to catch every one that a scene reaches. */
#include "bench.h"

#include <stdio.h>
#include <string.h>

static struct gl_functions real;
static const char *active;
static char reached[64][32];
static int reached_count, draws;
static bool in_frame, hiding;

static bool fault(const char *name)
{
    int i = 0;
    while (i < reached_count && strcmp(reached[i], name))
        i++;
    if (i == reached_count && i < COUNT(reached))
        strcpy(reached[reached_count++], name);
    return !strcmp(name, active);
}

void print_reached_faults(void)
{
    for (int i = 0; i < reached_count; i++)
        printf("%s ", reached[i]);
}

void fault_frame(bool inside)
{
    in_frame = inside;
    draws = 0;
}

static void before_draw(void)
{
    hiding = in_frame && (fault("no-draws") || (draws++ % 16 == 3 && fault("drop-1-in-16")));
    if (hiding) {
        real.PushAttrib(GL_SCISSOR_BIT);
        real.Enable(GL_SCISSOR_TEST);
        real.Scissor(0, 0, 0, 0);
    }
}

static void after_draw(void)
{
    if (hiding)
        real.PopAttrib();
}

#define DRAW(name, parameters, arguments) \
    static void name parameters { before_draw(); real.name arguments; after_draw(); }
DRAW(CallList, (GLuint list), (list))
DRAW(CallLists, (GLsizei n, GLenum type, const void *lists), (n, type, lists))
DRAW(CopyPixels, (GLint x, GLint y, GLsizei w, GLsizei h, GLenum type), (x, y, w, h, type))
DRAW(DrawArrays, (GLenum mode, GLint first, GLsizei n), (mode, first, n))
DRAW(DrawElements, (GLenum mode, GLsizei n, GLenum type, const void *p), (mode, n, type, p))
DRAW(DrawPixels, (GLsizei w, GLsizei h, GLenum f, GLenum type, const void *p), (w, h, f, type, p))
DRAW(Recti, (GLint x0, GLint y0, GLint x1, GLint y1), (x0, y0, x1, y1))

static void Begin(GLenum mode)
{
    before_draw();
    real.Begin(mode);
}

static void End(void)
{
    real.End();
    after_draw();
}

/* Culling is left alone: on closed shapes it saves work without changing the picture. */
static void Enable(GLenum capability)
{
    char name[32];
    snprintf(name, sizeof name, "no-enable-%04x", capability);
    if (capability == GL_CULL_FACE || !fault(name))
        real.Enable(capability);
}

static void Clear(GLbitfield mask)
{
    if (in_frame && (mask & GL_COLOR_BUFFER_BIT) && fault("no-colour-clear"))
        mask &= ~GL_COLOR_BUFFER_BIT;
    if (in_frame && (mask & GL_DEPTH_BUFFER_BIT) && fault("no-depth-clear"))
        mask &= ~GL_DEPTH_BUFFER_BIT;
    if (in_frame && (mask & GL_STENCIL_BUFFER_BIT) && fault("no-stencil-clear"))
        mask &= ~GL_STENCIL_BUFFER_BIT;
    real.Clear(mask);
}

static void ColorMask(GLboolean r, GLboolean g, GLboolean b, GLboolean a)
{
    if ((r && g && b && a) || !fault("no-write-mask"))
        real.ColorMask(r, g, b, a);
}

static void IndexMask(GLuint mask)
{
    if (!fault("no-write-mask"))
        real.IndexMask(mask);
}

static void LogicOp(GLenum op)
{
    real.LogicOp(op == GL_OR_REVERSE && fault("one-wrong-op") ? GL_OR_INVERTED : op);
}

static void ShadeModel(GLenum mode)
{
    real.ShadeModel(mode == GL_SMOOTH && fault("flat-shading") ? GL_FLAT : mode);
}

static void TexParameteri(GLenum target, GLenum name, GLint value)
{
    bool mipmapped = value == GL_LINEAR_MIPMAP_NEAREST || value == GL_LINEAR_MIPMAP_LINEAR;
    if ((mipmapped || value == GL_LINEAR) && fault("nearest-texel"))
        value = mipmapped ? GL_NEAREST_MIPMAP_NEAREST : GL_NEAREST;
    if (mipmapped && fault("no-mipmaps"))
        value = GL_LINEAR;
    real.TexParameteri(target, name, value);
}

static void TexSubImage2D(GLenum target, GLint level, GLint x, GLint y, GLsizei w, GLsizei h,
                          GLenum format, GLenum type, const void *pixels)
{
    if (!fault("no-upload"))
        real.TexSubImage2D(target, level, x, y, w, h, format, type, pixels);
}

static void ReadPixels(GLint x, GLint y, GLsizei w, GLsizei h, GLenum format, GLenum type,
                       void *pixels)
{
    if (!fault("no-readback"))
        real.ReadPixels(x, y, w, h, format, type, pixels);
}

/* Any unknown name, such as "none", only records which faults the scene reaches. */
void install_fault(const char *name)
{
    active = name;
    real = gl;
#define WRAP(name) gl.name = name
    WRAP(Begin), WRAP(CallList), WRAP(CallLists), WRAP(Clear), WRAP(ColorMask);
    WRAP(CopyPixels), WRAP(DrawArrays), WRAP(DrawElements), WRAP(DrawPixels), WRAP(Enable);
    WRAP(End), WRAP(IndexMask), WRAP(LogicOp), WRAP(ReadPixels), WRAP(Recti);
    WRAP(ShadeModel), WRAP(TexParameteri), WRAP(TexSubImage2D);
}
