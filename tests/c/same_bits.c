/* Draws fixed scenes and seeded streams, the streams again with shaders, and prints a hash of
 * the colour, depth and stencil of each. Every machine must print the same.
 *
 * Usage: same_bits STREAMS [upward|downward|toward-zero|flush|trap] */
#include "random_shaders.h"

enum { WIDTH = 160, HEIGHT = 136 };

#if defined __x86_64__ || defined __i386__
enum { UPWARD = 2 << 13, DOWNWARD = 1 << 13, FLUSH = 0x8040, TRAP = 0x1f80, FLAGS = 0x3f };
static unsigned float_mode(void) { return __builtin_ia32_stmxcsr() & ~FLAGS; }
static void flip_float_mode(unsigned bits) { __builtin_ia32_ldmxcsr(float_mode() ^ bits); }
#else
enum { UPWARD = 1 << 22, DOWNWARD = 2 << 22, FLUSH = 3 << 24, TRAP = 0x9f00 };
static unsigned float_mode(void) { return __builtin_aarch64_get_fpcr(); }
static void flip_float_mode(unsigned bits) { __builtin_aarch64_set_fpcr(float_mode() ^ bits); }
#endif

static const struct {
    const char *name;
    unsigned bits;
} float_modes[] = {{"upward", UPWARD}, {"downward", DOWNWARD}, {"toward-zero", UPWARD | DOWNWARD},
                   {"flush", FLUSH}, {"trap", TRAP}};

/* A window buffer, or a framebuffer object if it has a colour format. */
static const struct target {
    const char *name;
    GLenum window, color, depth;
    int samples;
} targets[] = {
    {"rgba", OSMESA_RGBA},
    {"index", OSMESA_COLOR_INDEX},
    {"bgra", OSMESA_BGRA},
    {"rgb", OSMESA_RGB},
    {"rgb565", OSMESA_RGB_565},
    {"rgba16", OSMESA_RGBA, GL_RGBA16, GL_DEPTH24_STENCIL8},
    {"srgb", OSMESA_RGBA, GL_SRGB8_ALPHA8, GL_DEPTH24_STENCIL8},
    {"half", OSMESA_RGBA, GL_RGBA16F, GL_DEPTH24_STENCIL8},
    {"float", OSMESA_RGBA, GL_RGBA32F, GL_DEPTH32F_STENCIL8},
    {"multisample", OSMESA_RGBA, GL_RGBA8, GL_DEPTH24_STENCIL8, 4},
};

static GLuint new_framebuffer(const struct target *target, int samples)
{
    GLuint framebuffer, buffers[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, buffers);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples,
                                         i ? target->depth : target->color, WIDTH, HEIGHT);
        glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER,
                                  i ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, buffers[i]);
    }
    CHECK_EQUAL(glCheckFramebufferStatus(GL_DRAW_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    return framebuffer;
}

/* A buffer of one value would be the same everywhere and prove nothing, hence `must_vary`. */
static void print_hash(GLenum format, GLenum type, int words, int must_vary)
{
    static uint32_t values[WIDTH * HEIGHT * 4];
    uint64_t hash = 0;
    glReadPixels(0, 0, WIDTH, HEIGHT, format, type, values);
    for (int i = 0; i < WIDTH * HEIGHT * words; i++) {
        hash = (hash ^ values[i]) * 0x9e3779b97f4a7c15u;
        hash ^= hash >> 29;
    }
    CHECK(!must_vary || memcmp(values, values + words, (WIDTH * HEIGHT - 1) * words * 4) != 0);
    printf(" %016llx", (unsigned long long)hash);
}

/* With a stage, only that one changes between draws. Without, all do. */
static void scene(const struct target *target, const struct stage *stage, int seed, int shaded)
{
    static uint32_t memory[WIDTH * HEIGHT];
    int index_mode = target->window == OSMESA_COLOR_INDEX;
    int accum_bits = index_mode ? 0 : 16;
    OSMesaContext context = OSMesaCreateContextExt(target->window, 24, 8, accum_bits, NULL);
    GLenum type = target->window == OSMESA_RGB_565 ? GL_UNSIGNED_SHORT_5_6_5 : GL_UNSIGNED_BYTE;
    CHECK(OSMesaMakeCurrent(context, memory, type, WIDTH, HEIGHT));
    GLuint resolved = 0, drawn = 0;
    if (target->color) {
        drawn = resolved = new_framebuffer(target, 0);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        if (target->samples)
            drawn = new_framebuffer(target, target->samples);
    }
    glClearColor(0.1f, 0.2f, 0.3f, 0.4f);
    glClearDepth(0.9);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);

    generator = seed;
    if (shaded)
        set_up_shaders();
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    for (int step = 0; step < 60; step++) {
        if (shaded)
            set_shaders();
        roll();
        (stage ? stage : &stages[r[0] % COUNT(stages)])->change();
        if (step % 8 == 7)
            glNewList(1, GL_COMPILE);
        draw_something(index_mode);
        draw_something(index_mode);
        if (step % 8 == 7) {
            glEndList();
            glCallList(1);
        }
    }
    glPopAttrib();

    if (drawn != resolved) {
        glBindFramebuffer(GL_READ_FRAMEBUFFER, drawn);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
        glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT,
                          GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
                          GL_NEAREST);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved);
    }
    printf("%s/%s/%d", target->name, stage ? stage->name : shaded ? "shaders" : "stream", seed);
    if (index_mode)
        print_hash(GL_COLOR_INDEX, GL_UNSIGNED_INT, 1, 1);
    else
        print_hash(GL_RGBA, GL_FLOAT, 4, 1);
    print_hash(GL_DEPTH_COMPONENT, GL_FLOAT, 1, stage != NULL);
    print_hash(GL_STENCIL_INDEX, GL_UNSIGNED_INT, 1, stage && stage->change == set_tests);
    printf("\n");
    CHECK_ERROR(GL_NO_ERROR);
    OSMesaDestroyContext(context);
}

int main(int argc, char **argv)
{
    CHECK(argc >= 2);
    int known = argc == 2;
    for (int i = 0; i < COUNT(float_modes) && !known; i++)
        if ((known = strcmp(argv[2], float_modes[i].name) == 0))
            flip_float_mode(float_modes[i].bits);
    CHECK(known);
    unsigned mode = float_mode();

    /* The first two targets cover both colour modes. The streams visit all. */
    for (int target = 0; target < 2; target++)
        for (int stage = 0; stage < COUNT(stages); stage++)
            scene(&targets[target], &stages[stage], stage, 0);
    for (int seed = 0; seed < atoi(argv[1]); seed++)
        scene(&targets[seed % COUNT(targets)], NULL, 100 + seed, 0);
    for (int seed = 0; seed < atoi(argv[1]) && OSMesaGetProcAddress("glUseProgram"); seed++)
        scene(&targets[seed % COUNT(targets)], NULL, 1000 + seed, 1);
    CHECK_EQUAL(float_mode(), mode);
    return 0;
}
