/* The OSMesa API. */
#include "cases.h"

#include <pthread.h>
#include <sys/mman.h>

enum { WIDTH = 5, HEIGHT = 3 };

static OSMesaContext start(GLenum format, GLenum type, void *memory)
{
    OSMesaContext context = OSMesaCreateContext(format, NULL);
    CHECK(OSMesaMakeCurrent(context, memory, type, WIDTH, HEIGHT));
    pixel_view(WIDTH, HEIGHT);
    return context;
}

static int integer(GLint name)
{
    GLint value = -1;
    OSMesaGetIntegerv(name, &value);
    return value;
}

static void channels_lie_in_the_order_named(void)
{
    static const struct {
        GLenum format;
        const char *order;
    } formats[] = {{OSMESA_RGBA, "\1\2\3\4"}, {OSMESA_BGRA, "\3\2\1\4"}, {OSMESA_ARGB, "\4\1\2\3"},
                   {OSMESA_RGB, "\1\2\3"},    {OSMESA_BGR, "\3\2\1"}};
    for (int i = 0; i < COUNT(formats); i++) {
        GLubyte bytes[4 * WIDTH * HEIGHT] = {0};
        GLushort shorts[4 * WIDTH * HEIGHT] = {0};
        GLfloat floats[4 * WIDTH * HEIGHT] = {0};
        OSMesaContext context = start(formats[i].format, GL_UNSIGNED_BYTE, bytes);
        glColor4ub(1, 2, 3, 4);
        glRecti(1, 0, 2, 1);
        CHECK(OSMesaMakeCurrent(context, shorts, GL_UNSIGNED_SHORT, WIDTH, HEIGHT));
        glColor4us(1, 2, 3, 4);
        glRecti(1, 0, 2, 1);
        CHECK(OSMesaMakeCurrent(context, floats, GL_FLOAT, WIDTH, HEIGHT));
        glClampColorARB(GL_CLAMP_VERTEX_COLOR_ARB, GL_FALSE);
        glColor4f(1, 2, 3, 4);
        glRecti(1, 0, 2, 1);
        CHECK_EQUAL(integer(OSMESA_TYPE), GL_FLOAT);
        CHECK(OSMesaMakeCurrent(NULL, NULL, 0, 0, 0));
        int count = strlen(formats[i].order);
        for (int at = 0; at < 3 * count; at++) {
            int expected = at / count == 1 ? formats[i].order[at % count] : 0;
            CHECK_EQUAL(bytes[at], expected);
            CHECK_EQUAL(shorts[at], expected);
            CHECK(floats[at] == expected);
        }
    }
}

static void colours_can_be_clamped_in_a_float_buffer(void)
{
    GLfloat floats[4 * WIDTH * HEIGHT];
    start(OSMESA_RGBA, GL_FLOAT, floats);
    glClampColorARB(GL_CLAMP_VERTEX_COLOR_ARB, GL_FALSE);
    OSMesaColorClamp(GL_TRUE);
    glColor3f(7, 0, 0);
    glRecti(0, 0, 1, 1);
    glFinish();
    CHECK(floats[0] == 1);
}

static void rows_can_be_longer_and_top_first(void)
{
    GLubyte indices[HEIGHT][8] = {{0}};
    start(OSMESA_COLOR_INDEX, GL_UNSIGNED_BYTE, indices);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 8);
    glIndexi(7);
    glRecti(0, 0, 99, 1);
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    glIndexi(9);
    glRecti(0, 0, 99, 1);
    glFinish();
    CHECK(!memcmp(indices, "\7\7\7\7\7\0\0\0\0\0\0\0\0\0\0\0\t\t\t\t\t\0\0", sizeof indices));
    OSMesaPixelStore(OSMESA_ROW_LENGTH, -1);
    CHECK_ERROR(GL_INVALID_VALUE);
    OSMesaPixelStore(OSMESA_WIDTH, 1);
    CHECK_ERROR(GL_INVALID_ENUM);
    CHECK_EQUAL(integer(OSMESA_ROW_LENGTH), 8);
}

static void the_depth_pointer_stays_current(void)
{
    GLuint first[WIDTH * HEIGHT], second[WIDTH * HEIGHT], *depth = NULL;
    GLint width, height, bytes;
    OSMesaContext context = start(OSMESA_RGBA, GL_UNSIGNED_BYTE, first);
    CHECK(OSMesaGetDepthBuffer(context, &width, &height, &bytes, (void **)&depth));
    CHECK(width == WIDTH && height == HEIGHT && bytes == 4);
    glClear(GL_DEPTH_BUFFER_BIT);
    CHECK(OSMesaMakeCurrent(context, second, GL_UNSIGNED_BYTE, WIDTH, HEIGHT));
    glEnable(GL_DEPTH_TEST);
    glTranslatef(0, 0, 1);
    glRecti(0, 1, WIDTH, HEIGHT);
    glFlush();
    CHECK_EQUAL(depth[WIDTH - 1], 0xFFFFFF);
    CHECK_EQUAL(depth[WIDTH], 0);
    glRecti(1, 0, 2, 1);
    glFlush();
    CHECK(depth[0] == 0xFFFFFF && depth[1] == 0 && depth[2] == 0xFFFFFF);
}

static void attributes_choose_the_buffers(void)
{
    GLushort memory[WIDTH * HEIGHT];
    GLint bits, size;
    void *address;
    const int wanted[] = {OSMESA_FORMAT, OSMESA_RGB_565, OSMESA_STENCIL_BITS, 1, 0};
    OSMesaContext context = OSMesaCreateContextAttribs(wanted, NULL);
    CHECK(!OSMesaGetColorBuffer(context, &size, &size, &bits, &address));
    CHECK(!OSMesaMakeCurrent(context, memory, GL_FLOAT, WIDTH, HEIGHT));
    CHECK(OSMesaMakeCurrent(context, memory, GL_UNSIGNED_SHORT_5_6_5, WIDTH, HEIGHT));
    CHECK(OSMesaGetColorBuffer(context, &size, &size, &bits, &address) && address == memory);
    CHECK(!OSMesaGetDepthBuffer(context, &size, &size, &bits, &address) && !address);
    glGetIntegerv(GL_STENCIL_BITS, &bits);
    CHECK_EQUAL(bits, 8);
    CHECK(!OSMesaCreateContextAttribs((int[]){OSMESA_PROFILE, OSMESA_CORE_PROFILE, 0}, NULL));
    CHECK(!OSMesaCreateContextAttribs((int[]){OSMESA_CONTEXT_MAJOR_VERSION, 3, 0}, NULL));
    CHECK(!OSMesaCreateContextAttribs((int[]){OSMESA_WIDTH, 1, 0}, NULL));
    CHECK(!OSMesaCreateContext(GL_LUMINANCE, NULL));
}

static void shared_lists_outlast_their_maker(void)
{
    GLuint memory[WIDTH * HEIGHT];
    OSMesaContext maker = start(OSMESA_RGBA, GL_UNSIGNED_BYTE, memory);
    OSMesaContext other = OSMesaCreateContext(OSMESA_RGBA, maker);
    glNewList(7, GL_COMPILE);
    glEndList();
    OSMesaDestroyContext(maker);
    CHECK(!OSMesaCreateContext(OSMESA_RGBA, maker));
    CHECK(OSMesaMakeCurrent(other, memory, GL_UNSIGNED_BYTE, WIDTH, HEIGHT));
    CHECK(glIsList(7));
}

static void drawing_into_a_shared_texture_outlasts_its_context(void)
{
    GLuint memory[WIDTH * HEIGHT], texel = 0;
    OSMesaContext maker = start(OSMESA_RGBA, GL_UNSIGNED_BYTE, memory);
    OSMesaContext other = OSMesaCreateContext(OSMESA_RGBA, maker);
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glBindFramebufferEXT(GL_FRAMEBUFFER, 1);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    glRecti(0, 0, 1, 1);
    OSMesaDestroyContext(maker);
    CHECK(OSMesaMakeCurrent(other, memory, GL_UNSIGNED_BYTE, WIDTH, HEIGHT));
    glBindTexture(GL_TEXTURE_2D, 1);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texel);
    CHECK_EQUAL(texel, 0xFFFFFFFF);
}

static void memory_may_go_before_its_context(void)
{
    void *memory = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    OSMesaContext context = start(OSMESA_RGBA, GL_UNSIGNED_BYTE, memory);
    glClear(GL_COLOR_BUFFER_BIT);
    glRecti(0, 0, WIDTH, HEIGHT);
    CHECK(!mprotect(memory, 4096, PROT_NONE));
    OSMesaDestroyContext(context);
    CHECK(!OSMesaGetCurrentContext());
}

static GLuint moved[WIDTH * HEIGHT];

static void *draw_elsewhere(void *context)
{
    CHECK(OSMesaMakeCurrent(context, moved, GL_UNSIGNED_BYTE, WIDTH, HEIGHT));
    glRecti(0, 0, 1, 1);
    glFinish();
    return NULL;
}

static void a_context_moves_between_threads_unreleased(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, draw_elsewhere, start(OSMESA_RGBA, GL_UNSIGNED_BYTE, moved));
    pthread_join(thread, NULL);
    CHECK_EQUAL(moved[0], 0xFFFFFFFF);
    /* The first thread never let go, so its work must land too. */
    glRecti(1, 0, 2, 1);
    CHECK(OSMesaMakeCurrent(NULL, NULL, 0, 0, 0));
    CHECK_EQUAL(moved[1], 0xFFFFFFFF);
}

int main(void)
{
    static const Case cases[] = {
        CASE(channels_lie_in_the_order_named),
        CASE(colours_can_be_clamped_in_a_float_buffer),
        CASE(rows_can_be_longer_and_top_first),
        CASE(the_depth_pointer_stays_current),
        CASE(attributes_choose_the_buffers),
        CASE(shared_lists_outlast_their_maker),
        CASE(drawing_into_a_shared_texture_outlasts_its_context),
        CASE(memory_may_go_before_its_context),
        CASE(a_context_moves_between_threads_unreleased),
    };
    return run_cases(NULL, cases, COUNT(cases));
}
