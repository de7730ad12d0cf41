/* What a host program may do to the library without coming to harm. The argument names the test. */
#define _GNU_SOURCE
#include "check.h"

#include <dlfcn.h>
#include <errno.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Enough tiles to be worth the workers' while. */
enum { SIDE = 384, BYTES = SIDE * SIDE * 4 };

static atomic_int refuse_threads, threads_asked_for;

/* Takes the place of the C library's function, for relicgl too. It yields to a sanitizer's. */
__attribute__((weak)) int pthread_create(pthread_t *thread, const pthread_attr_t *options,
                                         void *(*start)(void *), void *argument)
{
    __typeof__(pthread_create) *create = dlsym(RTLD_NEXT, "pthread_create");
    threads_asked_for++;
    return refuse_threads ? EAGAIN : create(thread, options, start, argument);
}

static void cover(unsigned color)
{
    glColor4ub(color >> 24, color >> 16, color >> 8, color);
    glRecti(0, 0, SIDE, SIDE);
}

static void queue_work(void)
{
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    for (int layer = 0; layer < 8; layer++)
        cover(0x01010101u << layer);
}

static void check_draws(void)
{
    glClear(GL_COLOR_BUFFER_BIT);
    queue_work();
    cover(0x12345678);
    for (int i = 0; i < SIDE; i += 61)
        CHECK_EQUAL(read_pixel(i, SIDE - 1 - i), ~0x12345678u);
    CHECK_ERROR(GL_NO_ERROR);
}

static void stop(void *memory)
{
    OSMesaDestroyContext(OSMesaGetCurrentContext());
    free(memory);
}

static void *draw_in_new_context(void *unused)
{
    void *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    check_draws();
    stop(memory);
    return unused;
}

static void no_context(void)
{
    GLint value = 77;
    glBegin(GL_POINTS);
    glVertex2f(0, 0);
    glEnd();
    queue_work();
    glGetIntegerv(GL_LOGIC_OP_MODE, &value);
    glFinish();
    CHECK_EQUAL(value, 77);
    CHECK(glGetString(GL_VERSION) == NULL && glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY) == NULL);
    CHECK_ERROR(GL_NO_ERROR);
    draw_in_new_context(NULL);
}

/* Leaves work queued for memory that is gone, so that any touch of it is fatal. */
static void abandon_buffer(void)
{
    void *memory = mmap(NULL, BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    CHECK(OSMesaMakeCurrent(context, memory, GL_UNSIGNED_BYTE, SIDE, SIDE));
    pixel_view(SIDE, SIDE);
    check_draws();
    queue_work();
    CHECK_EQUAL(mprotect(memory, BYTES, PROT_NONE), 0);
}

static void destroy_with_work_queued(void)
{
    for (int inside_primitive = 0; inside_primitive < 2; inside_primitive++) {
        abandon_buffer();
        if (inside_primitive)
            glBegin(GL_POINTS);
        OSMesaDestroyContext(OSMesaGetCurrentContext());
        no_context();
    }
}

static void destroy_after_a_blit_between_objects(void)
{
    abandon_buffer();
    GLuint names[2];
    glGenFramebuffers(2, names);
    for (int i = 0; i < 2; i++) {
        GLenum target = i ? GL_READ_FRAMEBUFFER : GL_DRAW_FRAMEBUFFER;
        glBindFramebuffer(target, names[i]);
        glBindRenderbufferEXT(GL_RENDERBUFFER, 1 + i);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
        glFramebufferRenderbuffer(target, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1 + i);
    }
    glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    CHECK_ERROR(GL_NO_ERROR);
    OSMesaDestroyContext(OSMesaGetCurrentContext());
}

static void rebind_inside_a_primitive(void)
{
    void *first = start_osmesa(OSMESA_RGBA, SIDE, SIDE), *second = calloc(BYTES, 1);
    glBegin(GL_POINTS);
    glVertex2f(0.5f, 0.5f);
    if (OSMesaMakeCurrent(OSMesaGetCurrentContext(), second, GL_UNSIGNED_BYTE, SIDE, SIDE))
        memset(first, 0, BYTES);
    glEnd();
    glGetError();
    check_draws();
    CHECK_EQUAL(*(GLuint *)first, 0);
    stop(second);
    free(first);
}

static void *abandon_context(void *unused)
{
    abandon_buffer();
    return unused;
}

/* Neither a thread's end nor the program's draws what was left. */
static void exit_with_work_queued(void)
{
    pthread_t thread;
    CHECK_EQUAL(pthread_create(&thread, NULL, abandon_context, NULL), 0);
    pthread_join(thread, NULL);
    abandon_buffer();
}

enum { THREADS = 6 };
static OSMesaContext sharer;

/* Replaces and draws objects that the other threads replace and draw too. */
static void *share_objects(void *unused)
{
    static const GLfloat corners[] = {0, 0, 200, 0, 0, 200};
    void *memory = calloc(BYTES, 1);
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, sharer);
    CHECK(OSMesaMakeCurrent(context, memory, GL_UNSIGNED_BYTE, SIDE, SIDE));
    pixel_view(SIDE, SIDE);
    for (int round = 0; round < 20; round++) {
        GLuint name = 1 + round % 2;
        glBindBuffer(GL_ARRAY_BUFFER, name);
        glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STREAM_DRAW);
        glInterleavedArrays(GL_V2F, 0, NULL);
        glNewList(name, GL_COMPILE);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glEndList();
        glCallList(3 - name);
        glDeleteBuffers(1, &name);
        glDeleteLists(name, 1);
        check_draws();
    }
    stop(memory);
    return unused;
}

static void many_threads(void)
{
    pthread_t threads[THREADS];
    sharer = OSMesaCreateContext(OSMESA_RGBA, NULL);
    for (int i = 0; i < THREADS; i++)
        CHECK_EQUAL(pthread_create(&threads[i], NULL, share_objects, NULL), 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    OSMesaDestroyContext(sharer);
}

static atomic_int forks_done;

static void *draw_until_forks_are_done(void *unused)
{
    while (!forks_done)
        draw_in_new_context(NULL);
    return unused;
}

static void fork_while_drawing(void)
{
    pthread_t thread;
    void *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    check_draws();
    CHECK_EQUAL(pthread_create(&thread, NULL, draw_until_forks_are_done, NULL), 0);
    for (int round = 0; round < 20; round++) {
        queue_work();
        int status = -1;
        pid_t child = fork();
        if (child == 0) {
            alarm(60);
            check_draws();
            draw_in_new_context(NULL);
            _exit(0);
        }
        CHECK_EQUAL(waitpid(child, &status, 0), child);
        CHECK_EQUAL(status, 0);
        check_draws();
    }
    forks_done = 1;
    pthread_join(thread, NULL);
    stop(memory);
}

static void *upload_until_forks_are_done(void *unused)
{
    static GLubyte texels[512][512][4], pixel[4];
    CHECK(OSMesaMakeCurrent(sharer, pixel, GL_UNSIGNED_BYTE, 1, 1));
    glBindTexture(GL_TEXTURE_2D, 1);
    while (!forks_done)
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 512, 512, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    return unused;
}

/* The other thread holds the texture's lock nearly always, and uses the workers meanwhile. */
static void fork_while_a_shared_texture_is_busy(void)
{
    pthread_t thread;
    void *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    sharer = OSMesaCreateContext(OSMESA_RGBA, OSMesaGetCurrentContext());
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    CHECK_EQUAL(pthread_create(&thread, NULL, upload_until_forks_are_done, NULL), 0);
    for (int round = 0; round < 20; round++) {
        int status = -1, width = 0;
        pid_t child = fork();
        if (child == 0) {
            alarm(30);
            glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
            _exit(width != 512);
        }
        CHECK_EQUAL(waitpid(child, &status, 0), child);
        CHECK_EQUAL(status, 0);
    }
    forks_done = 1;
    pthread_join(thread, NULL);
    OSMesaDestroyContext(sharer);
    stop(memory);
}

static void *destroy(void *context)
{
    OSMesaDestroyContext(context);
    return NULL;
}

static void destroyed_by_another_thread(void)
{
    pthread_t thread;
    void *memory = mmap(NULL, BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    CHECK(OSMesaMakeCurrent(context, memory, GL_UNSIGNED_BYTE, SIDE, SIDE));
    queue_work();
    glBegin(GL_POINTS);
    CHECK_EQUAL(pthread_create(&thread, NULL, destroy, context), 0);
    pthread_join(thread, NULL);
    CHECK_EQUAL(mprotect(memory, BYTES, PROT_NONE), 0);
    for (int i = 0; i < 1 << 19; i++) /* enough to fill the queue */
        glVertex2i(0, 0);
    glEnd();
    glFinish();
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    CHECK(!glGetString(GL_VERSION));
    draw_in_new_context(NULL);
}

static void a_wrong_name_reads_one_value(void)
{
    long page = sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    const GLfloat *last = (GLfloat *)(pages + page) - 1;
    void *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    CHECK_EQUAL(mprotect(pages + page, page, PROT_NONE), 0);
    glFogfv(GL_POSITION, last);
    CHECK_ERROR(GL_INVALID_ENUM);
    glLightfv(GL_LIGHT0, GL_EMISSION, last);
    CHECK_ERROR(GL_INVALID_ENUM);
    glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_ENV_COLOR, last);
    CHECK_ERROR(GL_INVALID_ENUM);
    stop(memory);
}

static void the_buffer_is_read_into_itself(void)
{
    uint32_t *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    for (int i = 0; i < SIDE * SIDE; i++)
        memory[i] = i;
    glReadPixels(0, 0, SIDE, SIDE - 1, GL_RGBA, GL_UNSIGNED_BYTE, memory + SIDE);
    for (int i = SIDE; i < SIDE * SIDE; i++)
        CHECK_EQUAL(memory[i], i - SIDE);
    stop(memory);
}

/* x86 makes a NaN with its sign bit set, and AArch64 one without. */
static void there_is_one_nan(void)
{
    union {
        GLfloat floats[16];
        uint32_t bits[16];
    } matrix, pixels;
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    CHECK(OSMesaMakeCurrent(context, &pixels, GL_FLOAT, 4, 1));
    glClampColor(GL_CLAMP_FRAGMENT_COLOR, GL_FALSE);
    glAccum(GL_RETURN, INFINITY);
    glFinish();
    CHECK_EQUAL(pixels.bits[0], 0x7FC00000);
    glLoadMatrixf((GLfloat[16]){INFINITY});
    glScalef(0, 1, 1);
    glGetFloatv(GL_MODELVIEW_MATRIX, matrix.floats);
    CHECK_EQUAL(matrix.bits[0], 0x7FC00000);
    OSMesaDestroyContext(context);
}

static void no_thread_starts(void)
{
    refuse_threads = 1;
    draw_in_new_context(NULL);
    CHECK(threads_asked_for > 0);
}

/* A worker that left the signal unblocked would take it and end the program. */
static void signals_stay_with_the_host(void)
{
    sigset_t set;
    int received = 0;
    draw_in_new_context(NULL);
    CHECK(threads_asked_for > 0);
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
    kill(getpid(), SIGUSR1);
    usleep(20000);
    sigwait(&set, &received);
    CHECK_EQUAL(received, SIGUSR1);
}

static void cap_memory(long headroom)
{
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK_EQUAL(fscanf(file, "%ld", &pages), 1);
    fclose(file);
    rlim_t limit = pages * sysconf(_SC_PAGESIZE) + headroom;
    CHECK_EQUAL(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}), 0);
}

static void expect_out_of_memory(void)
{
    CHECK_ERROR(GL_OUT_OF_MEMORY);
    check_draws();
}

static void memory_cap(void)
{
    enum { LARGE = 16384, VERTICES = 1 << 26 };
    void *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    void *zeros = mmap(NULL, 4L << 30, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(zeros != MAP_FAILED);
    check_draws();
    cap_memory(64 << 20);

    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, LARGE, LARGE, 0, GL_RGBA, GL_UNSIGNED_BYTE, zeros);
    expect_out_of_memory();
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 512, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    expect_out_of_memory();
    glBindRenderbufferEXT(GL_RENDERBUFFER, 1);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, LARGE, LARGE);
    expect_out_of_memory();
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, 1 << 30, NULL, GL_STATIC_DRAW);
    expect_out_of_memory();
    glBindBuffer(GL_ARRAY_BUFFER, 0);

    /* Each way to fill a list. */
    glInterleavedArrays(GL_V2F, 0, zeros);
    for (int way = 0; way < 5; way++) {
        glNewList(1, GL_COMPILE);
        if (way == 0)
            glDrawPixels(LARGE, LARGE, GL_RGBA, GL_UNSIGNED_BYTE, zeros);
        if (way == 1)
            glCallLists(1 << 28, GL_UNSIGNED_INT, zeros);
        for (int i = 0; way == 2 && i < 1 << 22; i++)
            glVertex2i(i, 0);
        for (int i = 0; way == 3 && i < 1 << 22; i++)
            glTranslatef(0, 0, 0);
        for (int i = 0; way == 4 && i < 1 << 20; i++)
            glDrawArrays(GL_POINTS, 0, 8);
        glEndList();
        expect_out_of_memory();
    }

    /* Queued work has a cap of its own, so drawing any amount needs no more. */
    glDrawArrays(GL_POINTS, 0, VERTICES / 16);
    check_draws();
    stop(memory);
}

/* Each of these takes little memory, but a program can ask for any number. */
static void memory_cap_on_small_things(void)
{
    static const GLfloat zeros[30 * 30 * 4];
    void *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    check_draws();
    cap_memory(12 << 20);
    for (int i = 0; i < 100000; i++) {
        glLogicOp(GL_CLEAR + i % 16);
        glLineWidth(1 + i % 2);
        glRecti(0, 0, 1, 1);
    }
    glFinish();
    glGetError();
    check_draws();

    for (int way = 0; way < 2; way++) {
        glNewList(1, GL_COMPILE);
        for (int i = 0; i < 20000; i++)
            if (way == 0)
                glMap2f(GL_MAP2_VERTEX_4, 0, 1, 4, 30, 0, 1, 120, 30, zeros);
            else
                glPixelMapfv(GL_PIXEL_MAP_I_TO_I, 256, zeros);
        glEndList();
        expect_out_of_memory();
    }
    for (GLuint name = 1; glGetError() != GL_OUT_OF_MEMORY; name++)
        glBindTexture(GL_TEXTURE_2D, name);
    while (OSMesaCreateContext(OSMESA_RGBA, NULL))
        ;
    check_draws();
    stop(memory);
}

static void the_host_takes_the_last_memory(void)
{
    start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    glBindTexture(GL_TEXTURE_2D, 1);
    cap_memory(12 << 20);
    for (size_t size = 1 << 20; size > 0; size /= 2)
        while (malloc(size))
            ;
    for (GLuint name = 2; glGetError() != GL_OUT_OF_MEMORY; name++)
        glBindTexture(GL_TEXTURE_2D, name);
}

static void new_storage_is_blank(void)
{
    static GLubyte bytes[64 * 64 * 4], blank[sizeof bytes];
    void *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    for (int round = 0; round < 8; round++) {
        const void *data = round % 4 < 2 ? memset(bytes, 0xa5, sizeof bytes) : NULL;
        glBufferData(GL_ARRAY_BUFFER, sizeof bytes, data, GL_STATIC_DRAW);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 64, 64 >> round % 2, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     data);
        glGetBufferSubData(GL_ARRAY_BUFFER, 0, sizeof bytes, bytes);
        CHECK(data || memcmp(bytes, blank, sizeof bytes) == 0);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
        CHECK(data || memcmp(bytes, blank, sizeof bytes) == 0);
    }
    stop(memory);
}

static void draw_every_kind(float odd)
{
    static const GLubyte image[8 * 8 * 4] = {255, 255, 255, 255};
    for (GLenum mode = GL_POINTS; mode <= GL_POLYGON; mode++) {
        glBegin(mode);
        glVertex2f(10, 10);
        glVertex2f(40, 12);
        glVertex2f(mode % 2 ? odd : 38, 40);
        glVertex4f(12, mode % 3 ? 38 : -odd, 0, mode % 4 ? 1 : odd);
        glEnd();
    }
    glRasterPos2f(20, 20);
    glDrawPixels(8, 8, GL_RGBA, GL_UNSIGNED_BYTE, image);
    glCopyPixels(0, 0, INT_MAX, INT_MAX, GL_COLOR);
    glBitmap(8, 8, odd, 0, odd, -odd, image);
    glBitmap(8, 8, 0, 0, 0, 0, image);
    glDrawPixels(8, 8, GL_RGBA, GL_UNSIGNED_BYTE, image);
}

static void set_odd_state(int which, float odd)
{
    const GLfloat vector[4] = {odd, odd, -odd, odd};
    switch (which) {
    case 0: glPointSize(odd), glLineWidth(odd); break;
    case 1: glPointSize(odd), glLineWidth(odd), glEnable(GL_POINT_SMOOTH), glEnable(GL_LINE_SMOOTH); break;
    case 2: glPixelZoom(odd, -odd), glEnable(GL_LINE_STIPPLE); break;
    case 3: glEnable(GL_DEPTH_TEST), glEnable(GL_POLYGON_OFFSET_FILL), glPolygonOffset(odd, odd); break;
    case 4: glEnable(GL_TEXTURE_2D), glTexCoord4fv(vector), glColor4fv(vector); break;
    case 5: glEnable(GL_FOG), glFogf(GL_FOG_DENSITY, odd), glFogfv(GL_FOG_COLOR, vector); break;
    case 6: glEnable(GL_LIGHTING), glEnable(GL_LIGHT0), glLightfv(GL_LIGHT0, GL_POSITION, vector); break;
    case 7: glEnable(GL_CLIP_PLANE0), glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){odd, 1, 0, odd}); break;
    case 8: glScalef(odd, 1, 1), glEnable(GL_POLYGON_SMOOTH); break;
    default: glViewport(INT_MIN, INT_MAX - 5, INT_MAX, INT_MAX), glDepthRange(odd, -odd);
    }
}

/* The picture is unspecified, but the scissor box holds (GL 1.5 section 2.1.1). */
static void odd_values(void)
{
    static const float values[] = {NAN, INFINITY, -INFINITY, FLT_MAX, 4e9f, 1e-42f};
    GLuint *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, memory);
    for (int which = 0; which < 10; which++)
        for (int i = 0; i < COUNT(values); i++) {
            glPushAttrib(GL_ALL_ATTRIB_BITS);
            glEnable(GL_SCISSOR_TEST);
            glScissor(0, 0, SIDE, 64);
            set_odd_state(which, values[i]);
            draw_every_kind(values[i]);
            glLoadIdentity();
            glPopAttrib();
            GLenum error = glGetError();
            CHECK(error == GL_NO_ERROR || error == GL_INVALID_VALUE);
        }
    glFinish();
    for (int i = SIDE * 64; i < SIDE * SIDE; i++)
        CHECK_EQUAL(memory[i], 0);
    check_draws();
    stop(memory);
}

static void *draw_alone(void *unused)
{
    void *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    glEnable(GL_LIGHTING);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "texl");
    glEnable(GL_TEXTURE_2D);
    cover(0);
    glDisable(GL_TEXTURE_2D);
    glDisable(GL_LIGHTING);
    check_draws();
    stop(memory);
    return unused;
}

static void a_small_stack(void)
{
    pthread_t thread;
    pthread_attr_t options;
    pthread_attr_init(&options);
    CHECK_EQUAL(pthread_attr_setstacksize(&options, 128 << 10), 0);
    CHECK_EQUAL(pthread_create(&thread, &options, draw_alone, NULL), 0);
    pthread_join(thread, NULL);
}

/* The whole rectangle would not fit in any memory. */
static void a_huge_convolved_copy(void)
{
    void *memory = start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    cover(0x80808080);
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_INTENSITY, 1, 1, GL_RED, GL_FLOAT, &(float){0.5f});
    glEnable(GL_CONVOLUTION_2D);
    glBitmap(0, 0, 0, 0, -500000, -500000, NULL);
    glCopyPixels(-500000, -500000, 1000000, 1000000, GL_COLOR);
    CHECK_ERROR(GL_NO_ERROR);
    glDisable(GL_CONVOLUTION_2D);
    CHECK_EQUAL(read_pixel(0, SIDE - 1), 0x40404040);
    stop(memory);
}

/* In feedback mode nothing is ever queued, so no finished frame lets go of them. */
static void replaced_textures_are_freed(void)
{
    enum { TEXTURE_SIDE = 1024, ROUNDS = 200 };
    GLfloat feedback[64];
    start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    glFeedbackBuffer(COUNT(feedback), GL_2D, feedback);
    glRenderMode(GL_FEEDBACK);
    glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    cap_memory(200 << 20);
    for (int round = 0; round < ROUNDS; round++) {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, TEXTURE_SIDE, TEXTURE_SIDE + round % 2, 0, GL_RGBA,
                     GL_UNSIGNED_BYTE, NULL);
        glRecti(0, 0, 1, 1);
        CHECK_ERROR(GL_NO_ERROR);
    }
}

enum { LARGE_TEXTURES = 8 };

/* Two such sets pass a cap of 200 MiB. */
static void define_large_textures(void)
{
    for (GLuint name = 1; name <= LARGE_TEXTURES; name++) {
        glBindTexture(GL_TEXTURE_2D, name);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2048, 2048, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        CHECK_ERROR(GL_NO_ERROR);
    }
}

static void draw_with_large_textures(void)
{
    start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    cap_memory(200 << 20);
    define_large_textures();
    glEnable(GL_TEXTURE_2D);
    for (GLuint name = 1; name <= LARGE_TEXTURES; name++) {
        glBindTexture(GL_TEXTURE_2D, name);
        glRecti(0, 0, 1, 1);
    }
    glFinish();
}

static void make_large_textures_anew(void)
{
    for (GLuint name = 1; name <= LARGE_TEXTURES; name++)
        glDeleteTextures(1, &name);
    define_large_textures();
}

/* With no later draw to notice that they are gone. */
static void deleted_textures_are_freed(void)
{
    draw_with_large_textures();
    make_large_textures_anew();
}

static void textures_that_another_context_deletes_are_freed(void)
{
    static GLuint memory;
    draw_with_large_textures();
    OSMesaContext sharer = OSMesaCreateContext(OSMESA_RGBA, OSMesaGetCurrentContext());
    CHECK(OSMesaMakeCurrent(sharer, &memory, GL_UNSIGNED_BYTE, 1, 1));
    make_large_textures_anew();
}

/* Each change of palette expands the texture again. With no memory for that, it would not show. */
static void old_expansions_of_a_palette_are_freed(void)
{
    static const GLubyte red[] = {255, 0, 0, 255}, green[] = {0, 255, 0, 255};
    start_osmesa(OSMESA_RGBA, SIDE, SIDE);
    glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COLOR_INDEX8_EXT, 512, 512, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE,
                 NULL);
    glColorTable(GL_TEXTURE_2D, GL_RGBA8, 1, GL_RGBA, GL_UNSIGNED_BYTE, red);
    glColorTable(GL_SHARED_TEXTURE_PALETTE_EXT, GL_RGBA8, 1, GL_RGBA, GL_UNSIGNED_BYTE, green);
    cap_memory(40 << 20);
    for (int round = 0; round < 80; round++) {
        (round % 2 ? glEnable : glDisable)(GL_SHARED_TEXTURE_PALETTE_EXT);
        glRecti(0, 0, 1, 1);
        CHECK_EQUAL(read_pixel(0, 0), round % 2 ? 0x00FF00FF : 0xFF0000FF);
    }
}

#define TEST(name) {#name, name}
static const struct {
    const char *name;
    void (*run)(void);
} tests[] = {
    TEST(no_context),
    TEST(destroy_with_work_queued),
    TEST(destroy_after_a_blit_between_objects),
    TEST(the_host_takes_the_last_memory),
    TEST(destroyed_by_another_thread),
    TEST(rebind_inside_a_primitive),
    TEST(exit_with_work_queued),
    TEST(many_threads),
    TEST(fork_while_drawing),
    TEST(fork_while_a_shared_texture_is_busy),
    TEST(no_thread_starts),
    TEST(signals_stay_with_the_host),
    TEST(memory_cap),
    TEST(memory_cap_on_small_things),
    TEST(new_storage_is_blank),
    TEST(odd_values),
    TEST(a_wrong_name_reads_one_value),
    TEST(the_buffer_is_read_into_itself),
    TEST(there_is_one_nan),
    TEST(a_small_stack),
    TEST(a_huge_convolved_copy),
    TEST(replaced_textures_are_freed),
    TEST(deleted_textures_are_freed),
    TEST(textures_that_another_context_deletes_are_freed),
    TEST(old_expansions_of_a_palette_are_freed),
};

int main(int argc, char **argv)
{
    for (int i = 0; i < COUNT(tests) && argc == 2; i++)
        if (strcmp(argv[1], tests[i].name) == 0) {
            tests[i].run();
            return 0;
        }
    fprintf(stderr, "usage: %s TEST\n", argv[0]);
    return 2;
}
