/* Times the compile, the link and the first finished draw of shaders that a library has not seen.
 *
 * Usage: first_draw LIBRARY VERTEX_SHADER FRAGMENT_SHADER
 * Prints the median of ROUNDS in milliseconds, and then the bytes of the last picture's centre. */
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { SIDE = 64, ROUNDS = 21, LONGEST_SOURCE = 16384 };

static void *library;
static __typeof__(OSMesaGetProcAddress) *get_proc_address;

#define OSMESA(name) ((__typeof__(name) *)dlsym(library, #name))
#define GL(name) ((__typeof__(name) *)get_proc_address(#name))

static _Noreturn void die(const char *what, const char *detail)
{
    fprintf(stderr, "%s: %s\n", what, detail);
    exit(2);
}

static double milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* ROUND is a constant of both shaders, so that no cache knows them. */
static GLuint build(char sources[2][LONGEST_SOURCE], int round)
{
    char head[64], log[4096];
    snprintf(head, sizeof head, "#version 120\n#define ROUND %d.0\n", round);
    GLuint program = GL(glCreateProgram)();
    for (int stage = 0; stage < 2; stage++) {
        GLuint shader = GL(glCreateShader)(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        GL(glShaderSource)(shader, 2, (const char *[]){head, sources[stage]}, NULL);
        GL(glCompileShader)(shader);
        GL(glAttachShader)(program, shader);
    }
    GL(glLinkProgram)(program);
    GLint linked;
    GL(glGetProgramiv)(program, GL_LINK_STATUS, &linked);
    GL(glGetProgramInfoLog)(program, sizeof log, NULL, log);
    if (!linked)
        die("the shaders do not link", log);
    return program;
}

int main(int argc, char **argv)
{
    static char sources[2][LONGEST_SOURCE];
    static unsigned char pixels[SIDE][SIDE][4];
    if (argc != 4)
        die("usage", "first_draw LIBRARY VERTEX_SHADER FRAGMENT_SHADER");
    for (int stage = 0; stage < 2; stage++) {
        FILE *file = fopen(argv[2 + stage], "r");
        if (!file || fread(sources[stage], 1, LONGEST_SOURCE, file) == LONGEST_SOURCE)
            die(argv[2 + stage], "missing or too long");
        fclose(file);
    }
    if (!(library = dlopen(argv[1], RTLD_NOW)))
        die(argv[1], dlerror());
    get_proc_address = OSMESA(OSMesaGetProcAddress);
    OSMesaContext context = OSMESA(OSMesaCreateContext)(OSMESA_RGBA, NULL);
    if (!OSMESA(OSMesaMakeCurrent)(context, pixels, GL_UNSIGNED_BYTE, SIDE, SIDE))
        die(argv[1], "no context");
    GL(glTexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    GL(glTexImage2D)(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "\x90\x70\xE0\xFF");

    double times[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        double start = milliseconds();
        GL(glUseProgram)(build(sources, round));
        GL(glRectf)(-1, -1, 1, 1);
        GL(glFinish)();
        times[round] = milliseconds() - start;
    }
    qsort(times, ROUNDS, sizeof *times, by_value);
    const unsigned char *centre = pixels[SIDE / 2][SIDE / 2];
    printf("%.3f %d %d %d\n", times[ROUNDS / 2], centre[0], centre[1], centre[2]);
    return GL(glGetError)() != GL_NO_ERROR;
}
