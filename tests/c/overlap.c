/* Flushes frames of framebuffer objects, and at once does something that needs them or changes what
 * they read. It prints a hash of what it reads, which must not depend on who drew the tiles, or when. */
#include "random_frames.h"

#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WIDTH = 330, HEIGHT = 250 };

/* Each framebuffer has the texture of its own name, and is drawn with the other's. */
static GLuint drawn = 1;
#define SAMPLED (3 - drawn)

static uint32_t pixels[WIDTH * HEIGHT];
static int may_fork;

static void make_framebuffers(GLenum format)
{
    for (GLuint name = 1; name <= 2; name++) {
        glBindTexture(GL_TEXTURE_2D, name);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        glTexImage2D(GL_TEXTURE_2D, 0, format, WIDTH, HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glBindRenderbufferEXT(GL_RENDERBUFFER, name);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, WIDTH, HEIGHT);
        glBindFramebufferEXT(GL_FRAMEBUFFER, name);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, name, 0);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, name);
    }
    glViewport(0, 0, WIDTH, HEIGHT);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_TEXTURE_2D);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_BLEND);
}

static void start_frame(void)
{
    roll();
    drawn = SAMPLED;
    glBindFramebufferEXT(GL_FRAMEBUFFER, drawn);
    glBindTexture(GL_TEXTURE_2D, SAMPLED);
    glClearColor(UNIT(0), UNIT(1), UNIT(2), 1);
    glColor3fv(COLOR(3));
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static void read_colors(void)
{
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    print_hash("colours", pixels, COUNT(pixels));
}

static void read_depths(void)
{
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_DEPTH_COMPONENT, GL_FLOAT, pixels);
    print_hash("depths", pixels, COUNT(pixels));
}

static void get_texture(void)
{
    glBindTexture(GL_TEXTURE_2D, drawn);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    print_hash("texture", pixels, COUNT(pixels));
}

static void change_a_texture(void)
{
    glBindTexture(GL_TEXTURE_2D, 1 + r[1] % 2);
    memset(pixels, (int)r[2], sizeof pixels);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 100, WIDTH, 150, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    read_colors();
}

static void redefine_the_sampled_texture(void)
{
    memset(pixels, (int)r[1], sizeof pixels);
    glTexImage2D(GL_TEXTURE_2D, 0, PICK(2, GL_RGBA8, GL_RGBA16), WIDTH, HEIGHT, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, pixels);
    read_colors();
}

static void count_samples(void)
{
    GLuint count;
    glBeginQuery(GL_SAMPLES_PASSED, 1);
    draw_triangles(30, 1);
    glEndQuery(GL_SAMPLES_PASSED);
    glFlush();
    glGetQueryObjectuiv(1, GL_QUERY_RESULT, &count);
    printf("samples %u\n", count);
}

/* So slowly that the workers start on the tiles with no flush. */
static void go_on_slowly(void)
{
    for (int part = 0; part < 4; part++) {
        draw_triangles(1400, 0.05f);
        usleep(2000);
    }
    read_colors();
}

/* The strip is cut into meshes, and its pattern must go on from one to the next. */
static void stipple_slowly(void)
{
    glLineStipple(3, 0x1C47);
    glEnable(GL_LINE_STIPPLE);
    glBegin(GL_LINE_STRIP);
    for (int vertex = 0; vertex < 13000; vertex++) {
        roll();
        glVertex3f(vertex / 6500.f - 1, SIGNED(0) / 16, SIGNED(1));
        if (vertex % 2000 == 0)
            usleep(2000);
    }
    glEnd();
    read_colors();
}

/* GL leaves the picture undefined, but it must be the same each time. */
static void sample_what_is_drawn_into(void)
{
    glBindTexture(GL_TEXTURE_2D, drawn);
    for (int part = 0; part < 2; part++) {
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        draw_triangles(30, 1);
    }
    read_colors();
}

static void read_in_a_new_context(void)
{
    static uint32_t memory[2];
    OSMesaContext first = OSMesaGetCurrentContext();
    OSMesaContext second = OSMesaCreateContext(OSMESA_RGBA, first);
    CHECK(OSMesaMakeCurrent(second, memory, GL_UNSIGNED_BYTE, 1, 1));
    get_texture();
    CHECK(OSMesaMakeCurrent(first, memory + 1, GL_UNSIGNED_BYTE, 1, 1));
    OSMesaDestroyContext(second);
}

static void *change_the_sampled_texture(void *context)
{
    uint32_t memory;
    CHECK(OSMesaMakeCurrent(context, &memory, GL_UNSIGNED_BYTE, 1, 1));
    glBindTexture(GL_TEXTURE_2D, SAMPLED);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    OSMesaDestroyContext(context);
    return NULL;
}

/* The workers start on the large draw by themselves, so the flush finds nothing queued. */
static void flush_for_a_new_context(void)
{
    pthread_t thread;
    memset(pixels, (int)r[1], sizeof pixels);
    glFinish();
    glClear(GL_DEPTH_BUFFER_BIT);
    usleep(25000);
    OSMesaContext second = OSMesaCreateContext(OSMESA_RGBA, OSMesaGetCurrentContext());
    draw_triangles(600, 0.3f);
    glFlush();
    CHECK_EQUAL(pthread_create(&thread, NULL, change_the_sampled_texture, second), 0);
    pthread_join(thread, NULL);
    read_colors();
}

static void read_in_a_child(void)
{
    int status = 0;
    fflush(stdout);
    if (may_fork && fork() == 0) {
        read_colors();
        exit(0);
    }
    wait(&status);
    CHECK_EQUAL(status, 0);
}

/* The next frame samples this one. */
static void leave_it(void) {}

int main(int count, char **arguments)
{
    void (*const uses[])(void) = {
        read_colors,   read_depths,  get_texture,     change_a_texture,      leave_it,
        count_samples, go_on_slowly, read_in_a_child, read_in_a_new_context, leave_it,
        redefine_the_sampled_texture, sample_what_is_drawn_into, stipple_slowly,
        flush_for_a_new_context,
    };
    may_fork = count < 2 || strcmp(arguments[1], "without-forks") != 0;
    for (int context = 0; context < 2; context++) {
        static uint32_t memory;
        OSMesaDestroyContext(OSMesaGetCurrentContext());
        CHECK(OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), &memory, GL_UNSIGNED_BYTE, 1, 1));
        make_framebuffers(context ? GL_RGBA16 : GL_RGBA8);
        /* The last frame is left to the context's destruction, or to the exit. */
        for (int frames_left = 3 * COUNT(uses); frames_left >= 0; frames_left--) {
            start_frame();
            draw_triangles(30, 1);
            glFlush();
            roll();
            if (frames_left > 0)
                uses[frames_left % COUNT(uses)]();
        }
        CHECK_ERROR(GL_NO_ERROR);
    }
    return 0;
}
