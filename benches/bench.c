/* Runs one scene on one libOSMesa, as told by compare.py. Every answer is one line of JSON.
 *
 *   bench list
 *   bench limit   SCENE WxH THREADS SECONDS
 *   bench compare SCENE WxH PICTURE PICTURE
 *   bench first   SCENE WxH LIBRARY            stop after one finished frame
 *   bench serve   SCENE WxH LIBRARY [FAULT]    then on standard input:
 *       round FIRST_FRAME SECONDS | save PATH | faults
 *
 * Pictures are raw RGBA, bottom row first. */
#include "bench.h"

#include <GL/osmesa.h>
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

struct gl_functions gl;
int width, height;
bool index_mode;
uint8_t *readback;

static const struct scene *const tables[] = {logic_scenes, geometry_scenes, texture_scenes,
                                             effect_scenes, viewer_scenes, legacy_scenes};
#define FOR_EACH_SCENE(s)                               \
    for (int table = 0; table < COUNT(tables); table++) \
        for (const struct scene *s = tables[table]; s->name; s++)

static const struct scene *scene;
static __typeof__(OSMesaGetProcAddress) *get_proc_address;
static uint8_t *framebuffer, *snapshot;
static double cpu_spent; /* in the timed frames of this round */

/* Answers start with a marker, because the library may print to standard output too. */
#define ANSWER(...) (printf("\n@ " __VA_ARGS__), putchar('\n'), fflush(stdout))

static _Noreturn void die(const char *what, const char *detail)
{
    fprintf(stderr, "%s: %s\n", what, detail);
    _exit(2);
}

static _Noreturn void unsupported(const char *what)
{
    ANSWER("{\"unsupported\": \"%s\"}", what);
    _exit(0);
}

static size_t picture_bytes(void) { return (size_t)width * height * 4; }

void *lookup(const char *name)
{
    void *function = (void *)get_proc_address(name);
    if (!function)
        unsupported(name);
    return function;
}

#define X(name) static void missing_##name(void) { unsupported("gl" #name); }
GL_FUNCTIONS(X)
#undef X

static void load_library(const char *path)
{
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library || !(get_proc_address = dlsym(library, "OSMesaGetProcAddress")))
        die("cannot load the library", dlerror());
#define X(name)                                            \
    if (!(gl.name = (void *)get_proc_address("gl" #name))) \
        gl.name = (void *)missing_##name;
    GL_FUNCTIONS(X)
#undef X
}

static bool make_context(GLenum format)
{
    OSMesaContext context = LOOKUP(OSMesaCreateContextExt)(format, 24, 8, scene->accum_bits, NULL);
    return context &&
           LOOKUP(OSMesaMakeCurrent)(context, framebuffer, GL_UNSIGNED_BYTE, width, height);
}

static void start(const char *library, const char *fault)
{
    framebuffer = allocate(picture_bytes());
    load_library(library);
    index_mode = scene->colour_index && make_context(OSMESA_COLOR_INDEX);
    if (!index_mode && !make_context(OSMESA_RGBA))
        die(library, "no RGBA context");
    const char *version = (const char *)gl.GetString(GL_VERSION);
    if (!version || atof(version) < atof(scene->version))
        unsupported("GL version");
    if (fault)
        install_fault(fault);
    gl.Viewport(0, 0, width, height);
    scene->setup();
}

/* Returns seconds per frame. */
static double run_cycle(int first, int frames)
{
    if (scene->reset) {
        scene->reset();
        gl.Finish();
    }
    double cpu_begun = cpu_time(), begun = now();
    for (int n = first; n < first + frames; n++) {
        fault_frame(true);
        scene->frame(n);
        fault_frame(false);
        gl.Finish();
    }
    double elapsed = now() - begun;
    cpu_spent += cpu_time() - cpu_begun;
    return elapsed / frames;
}

/* Follows the last timed glFinish with no GL call between, so late work is missing from it. */
static void take_snapshot(void)
{
    if (index_mode)
        for (int i = 0; i < width * height; i++)
            ((uint32_t *)snapshot)[i] = framebuffer[i] * 0x01010101u;
    else
        memcpy(snapshot, readback ? readback : framebuffer, picture_bytes());
}

static double peak_rss_mib(void)
{
    char line[256];
    long kib = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (status && fgets(line, sizeof line, status))
        sscanf(line, "VmHWM: %ld", &kib);
    if (status)
        fclose(status);
    return kib / 1024.0;
}

static void run_round(int first, double seconds)
{
    static double times[4096];
    int cycles = 0;
    double end = now() + seconds;
    cpu_spent = 0;
    do
        times[cycles++] = run_cycle(first, scene->frames);
    while (now() < end && cycles < COUNT(times));
    take_snapshot();
    double middle = median(times, cycles);
    ANSWER("{\"median_ms\": %.6f, \"min_ms\": %.6f, \"cpu_ms\": %.6f, \"rss_mib\": %.1f, "
           "\"gl_error\": %u}",
           middle * 1e3, times[0] * 1e3, cpu_spent * 1e3 / cycles / scene->frames,
           peak_rss_mib(), gl.GetError());
}

static void save_picture(const char *path)
{
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(snapshot, picture_bytes(), 1, file) != 1 || fclose(file))
        die("cannot write", path);
    ANSWER("{}");
}

static uint8_t *load_picture(const char *path)
{
    uint8_t *picture = allocate(picture_bytes());
    FILE *file = fopen(path, "rb");
    if (!file || fread(picture, picture_bytes(), 1, file) != 1)
        die("cannot read", path);
    fclose(file);
    return picture;
}

static void serve(void)
{
    char line[4200], text[4096];
    int first;
    double seconds;

    snapshot = allocate(picture_bytes());
    const char *renderer = (const char *)gl.GetString(GL_RENDERER);
    snprintf(text, sizeof text, "%s, %s", renderer ? renderer : "?", gl.GetString(GL_VERSION));
    for (char *c = text; *c; c++)
        if (*c < ' ' || *c == '"' || *c == '\\')
            *c = ' ';
    ANSWER("{\"renderer\": \"%s\", \"index_mode\": %d}", text, index_mode);

    while (fgets(line, sizeof line, stdin)) {
        if (sscanf(line, "round %d %lf", &first, &seconds) == 2) {
            run_round(first, seconds);
        } else if (sscanf(line, "save %4095[^\n]", text) == 1) {
            save_picture(text);
        } else if (!strcmp(line, "faults\n")) {
            printf("\n@ {\"faults\": \"");
            print_reached_faults();
            puts("\"}");
            fflush(stdout);
        } else {
            die("unknown command", line);
        }
    }
}

static void list_scenes(void)
{
    FOR_EACH_SCENE(s)
        ANSWER("{\"name\": \"%s\", \"group\": \"%s\", \"version\": \"%s\", \"allowed\": %g, "
               "\"has_limit\": %d, \"colour_index\": %d}",
               s->name, s->group, s->version, s->tolerance.percent, s->limit != LIMIT_NONE,
               s->colour_index);
}

int main(int argc, char **argv)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* a paused process must not outlive compare.py */
    if (argc == 2 && !strcmp(argv[1], "list")) {
        list_scenes();
        return 0;
    }
    if (argc < 5 || sscanf(argv[3], "%dx%d", &width, &height) != 2)
        die("usage", "see the top of bench.c");
    FOR_EACH_SCENE(s)
        if (!strcmp(s->name, argv[2]))
            scene = s;
    if (!scene)
        die("no such scene", argv[2]);

    if (!strcmp(argv[1], "limit") && argc == 6) {
        ANSWER("{\"ms\": %.6f}", time_limit(scene->limit, atoi(argv[4]), atof(argv[5])) * 1e3);
    } else if (!strcmp(argv[1], "compare") && argc == 6) {
        ANSWER("{\"percent\": %.6f}",
               percent_off(load_picture(argv[4]), load_picture(argv[5]), scene->tolerance));
    } else if (!strcmp(argv[1], "first")) {
        start(argv[4], NULL);
        run_cycle(0, 1);
        double finished = now();
        ANSWER("{\"finished\": %.6f, \"rss_mib\": %.1f}", finished, peak_rss_mib());
    } else if (!strcmp(argv[1], "serve")) {
        start(argv[4], argv[5]);
        serve();
    } else {
        die("usage", "see the top of bench.c");
    }
    return 0;
}
