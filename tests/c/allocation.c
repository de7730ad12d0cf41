/* Makes each allocation of a scene fail in turn, in a process of its own.
 *
 *   allocation SCENE once       that one fails, and relicgl's second try at it
 *   allocation SCENE for-good   from that one on, there is only the memory that gets freed
 *
 * The scene must give GL_OUT_OF_MEMORY or the right picture. With memory again, the context must
 * draw the right picture, and nothing may be left when it is destroyed. */
#include "check.h"
#include "failing_malloc.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WIDTH = 80, HEIGHT = 70, POINTS = 5000 };
enum { UNHARMED = 10, REFUSED, ABORTED };
/* Only an allocation up to this size may be one that cannot fail. */
enum { SMALL = 256 << 10 };

static GLubyte pixels[HEIGHT][WIDTH][4], texels[64 * 64 * 4], answer[WIDTH * HEIGHT * 16];
static GLfloat points[POINTS][2];
static GLushort indices[POINTS];

static struct {
    GLubyte pixels[sizeof pixels];
    long requests, blocks;
} *right;

static void quad(void)
{
    glBegin(GL_QUADS);
    for (int i = 0; i < 4; i++) {
        int x = i == 1 || i == 2, y = i / 2;
        glColor3f(x, y, 1);
        glTexCoord2i(x, y);
        glVertex2i(5 + 70 * x, 4 + 63 * y);
    }
    glEnd();
}

/* Each scene leaves the state as it found it, whichever of its calls fail. */

static void primitives(void)
{
    static const GLenum features[] = {GL_DEPTH_TEST, GL_STENCIL_TEST, GL_LIGHTING, GL_POLYGON_SMOOTH,
                                      GL_COLOR_LOGIC_OP};
    glLogicOp(GL_XOR);
    for (int i = 0; i < COUNT(features); i++) {
        glEnable(features[i]);
        quad();
        glDisable(features[i]);
    }
    glBegin(GL_LINES);
    for (int i = 0; i < 200; i++)
        glVertex2fv(points[i]);
    glEnd();
    glAccum(GL_LOAD, 0.5f);
    glAccum(GL_RETURN, 1);
}

static void arrays(void)
{
    glColor3f(1, 1, 0);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, points);
    glDrawElements(GL_POINTS, POINTS, GL_UNSIGNED_SHORT, indices);
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    GLint bound = 0;
    glGetIntegerv(GL_ARRAY_BUFFER_BINDING, &bound);
    if (bound) {
        glBufferData(GL_ARRAY_BUFFER, sizeof points, points, GL_STATIC_DRAW);
        glVertexPointer(2, GL_FLOAT, 0, NULL);
        glColor3f(0, 1, 1);
        for (int i = 0; i < 5; i++)
            glDrawArrays(GL_TRIANGLES, 0, 30);
        glBufferSubData(GL_ARRAY_BUFFER, 0, 64, points[9]);
        glDrawArrays(GL_LINES, 0, 8);
    }
    glBindBuffer(GL_ARRAY_BUFFER, 0);
}

static void states(void)
{
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glPopAttrib();
    for (int i = 0; i < 40; i++) {
        glAlphaFunc(GL_GREATER, i / 100.0f);
        glRecti(i, i, i + 9, i + 2);
    }
    glAlphaFunc(GL_ALWAYS, 0);
    glFeedbackBuffer(sizeof answer / sizeof(GLfloat), GL_2D, (GLfloat *)answer);
    glRenderMode(GL_FEEDBACK);
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 600; i++)
        glVertex2fv(points[i]);
    glEnd();
    glRenderMode(GL_RENDER);
}

static void textures(void)
{
    static const GLenum formats[] = {GL_RGBA8, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, GL_RGBA16};
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glEnable(GL_TEXTURE_2D);
    for (int i = 0; i < COUNT(formats); i++) {
        glTexImage2D(GL_TEXTURE_2D, 0, formats[i], 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
        quad();
        glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 20, 20, 4, 4);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, answer);
    }
    quad();
    glDisable(GL_TEXTURE_2D);
}

static void rectangles(void)
{
    glColor3f(1, 0, 1);
    glWindowPos2i(3, 3);
    glDrawPixels(64, 64, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glBitmap(32, 32, 0, 0, 9, 9, texels);
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGBA, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glColorTable(GL_COLOR_TABLE, GL_RGBA, 64, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glHistogram(GL_HISTOGRAM, 16, GL_RGBA, GL_FALSE);
    glEnable(GL_CONVOLUTION_2D), glEnable(GL_COLOR_TABLE), glEnable(GL_HISTOGRAM);
    glCopyPixels(0, 0, 30, 30, GL_COLOR);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_FLOAT, answer);
    glDisable(GL_CONVOLUTION_2D), glDisable(GL_COLOR_TABLE), glDisable(GL_HISTOGRAM);
}

static void lists(void)
{
    glNewList(1, GL_COMPILE);
    for (int i = 0; i < 4; i++)
        quad();
    glWindowPos2i(3, 3);
    glDrawPixels(9, 9, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glInterleavedArrays(GL_V2F, 0, points);
    glColor3f(0, 0, 0);
    glDrawArrays(GL_POINTS, 0, 500);
    glEndList();
    glNewList(2, GL_COMPILE_AND_EXECUTE);
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glCallLists(2, GL_UNSIGNED_BYTE, "\1\1");
    glPopAttrib();
    glEndList();
    glCallList(2);
}

static void framebuffers(void)
{
    for (int i = 1; i <= 2; i++) {
        GLenum format = i == 1 ? GL_RGBA8 : GL_DEPTH24_STENCIL8;
        GLenum point = i == 1 ? GL_COLOR_ATTACHMENT0 : GL_DEPTH_STENCIL_ATTACHMENT;
        glBindFramebufferEXT(GL_FRAMEBUFFER, 1);
        glBindRenderbufferEXT(GL_RENDERBUFFER, i);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, format, WIDTH, HEIGHT);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, i);
    }
    glClear(GL_COLOR_BUFFER_BIT);
    quad();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void shaders(void)
{
    static const char *sources[] = {
        "void main() { gl_Position = ftransform(); gl_FrontColor = gl_Color; }",
        "uniform float k; void main() { gl_FragColor = gl_Color.x < k ? gl_Color.wzyx : vec4(k); }",
    };
    GLuint program = glCreateProgram();
    for (int i = 0; i < 2; i++) {
        GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[i], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    glUniform1f(glGetUniformLocation(program, "k"), 0.5f);
    quad();
    glTranslatef(9, 0, 0);
    quad();
    glLoadIdentity();
    glUseProgram(0);
}

static void assembly(void)
{
    static const char text[] = "!!ARBfp1.0 SUB result.color, program.local[2], fragment.color; END";
    glBindProgramARB(GL_FRAGMENT_PROGRAM_ARB, 1);
    glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, sizeof text - 1, text);
    glProgramLocalParameter4fARB(GL_FRAGMENT_PROGRAM_ARB, 2, 1, 1, 1, 1);
    glEnable(GL_FRAGMENT_PROGRAM_ARB);
    quad();
    glDisable(GL_FRAGMENT_PROGRAM_ARB);
}

/* The C library aborts if it has no memory to note a thread's destructor, as it must at the thread's
 * first draw. That allocation is left out. */
int __cxa_thread_atexit_impl(void (*destructor)(void *), void *object, void *library)
{
    return 0;
}

static OSMesaContext context;

/* Gives the first error. */
static GLenum draw(void (*scene)(void))
{
    if (!context)
        context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    if (!context || !OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, WIDTH, HEIGHT))
        return GL_OUT_OF_MEMORY;
    pixel_view(WIDTH, HEIGHT);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    scene();
    glFinish();
    return glGetError();
}

static void after_abort(int signal)
{
    _exit(heap.refused_again && heap.refused <= SMALL ? ABORTED : signal);
}

static int attempt(void (*scene)(void), long failing)
{
    signal(SIGABRT, after_abort);
    heap.requests = 0, heap.failing = failing;
    GLenum error = draw(scene);
    heap.failing = 0, heap.limit = SIZE_MAX;
    if (!failing) {
        memcpy(right->pixels, pixels, sizeof pixels);
        right->requests = heap.requests;
    }
    if (error)
        CHECK_EQUAL(error, GL_OUT_OF_MEMORY);
    else
        CHECK(memcmp(pixels, right->pixels, sizeof pixels) == 0);

    CHECK_EQUAL(draw(scene), GL_NO_ERROR);
    CHECK(memcmp(pixels, right->pixels, sizeof pixels) == 0);
    OSMesaDestroyContext(context);
    /* What the library keeps for a thread or for good is then the same after any attempt. */
    context = NULL;
    CHECK_EQUAL(draw(scene), GL_NO_ERROR);
    OSMesaDestroyContext(context);
    if (!failing)
        right->blocks = heap.blocks;
    CHECK_EQUAL(heap.blocks, right->blocks);
    return error ? REFUSED : UNHARMED;
}

static int sweep(void (*scene)(void))
{
    int counts[ABORTED + 1] = {0};
    for (long failing = 0; failing <= right->requests; failing++) {
        int status = -1;
        if (fork() == 0)
            _exit(attempt(scene, failing));
        wait(&status);
        int outcome = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
        if (outcome < UNHARMED || outcome > ABORTED || (!failing && outcome != UNHARMED)) {
            fprintf(stderr, "wait status %#x when allocation %ld fails\n", status, failing);
            return 1;
        }
        counts[outcome] += failing > 0;
    }
    printf("%ld allocations: %d refused, %d did no harm, %d cannot fail\n", right->requests,
           counts[REFUSED], counts[UNHARMED], counts[ABORTED]);
    /* This process has not drawn, so its pixels are blank. */
    CHECK(counts[REFUSED] > 0 && memcmp(right->pixels, pixels, sizeof pixels) != 0);
    return 0;
}

#define SCENE(name) {#name, name}
static const struct {
    const char *name;
    void (*draw)(void);
} scenes[] = {SCENE(primitives), SCENE(arrays),       SCENE(textures), SCENE(rectangles),
              SCENE(lists),      SCENE(framebuffers), SCENE(shaders),  SCENE(assembly),
              SCENE(states)};

int main(int argc, char **argv)
{
    CHECK_EQUAL(argc, 3);
    heap.exhausts = strcmp(argv[2], "for-good") == 0;
    right = mmap(NULL, sizeof *right, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (int i = 0; i < COUNT(texels); i++)
        texels[i] = i % 4 == 3 ? 255 : i * 37 + i / 256;
    for (int i = 0; i < POINTS; i++) {
        points[i][0] = i * 37 % WIDTH + 0.5f, points[i][1] = i * i % 67 + 0.5f;
        indices[i] = i * 7 % POINTS;
    }
    for (int i = 0; i < COUNT(scenes); i++)
        if (strcmp(argv[1], scenes[i].name) == 0)
            return sweep(scenes[i].draw);
    return 2;
}
