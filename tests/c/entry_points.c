/* What every command owes its host, whatever it does. */
#define _GNU_SOURCE
#include "cases.h"
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <pthread.h>
#include <sys/resource.h>

/* Gives arguments that must be rounded, and keeps what the context makes of them. */
static void convert(GLfloat out[][16])
{
    static const double doubles[] = {0.1, -1.0 / 3, 1e-42, 1e-320, 1e300, -0.0, INFINITY, NAN};
    for (int i = 0; i < COUNT(doubles); i++) {
        glTexCoord4d(doubles[i], 0.7, -0.7, doubles[i]);
        glGetFloatv(GL_CURRENT_TEXTURE_COORDS, *out++);
        glBegin(GL_POINTS);
        glColor3d(doubles[i], 0.3, 0.9);
        glVertex2d(doubles[i], 0.5);
        glEnd();
    }
    glTexCoord4i(16777217, -16777219, 2147483647, 3);
    glGetFloatv(GL_CURRENT_TEXTURE_COORDS, *out++);
    glColor4ub(1, 2, 77, 254);
    glGetFloatv(GL_CURRENT_COLOR, *out++);
    glColor4us(1, 2, 7777, 65534);
    glGetFloatv(GL_CURRENT_COLOR, *out++);
    glNormal3i(1, -123456789, 2147483600);
    glGetFloatv(GL_CURRENT_NORMAL, *out++);
    glLoadIdentity();
    glRotated(33.3, 1, 2, 3);
    glScalef(FLT_MAX, FLT_MIN, 0.1f);
    glGetFloatv(GL_MODELVIEW_MATRIX, *out++);
    glLoadIdentity();
    glFinish();
}

/* These commands stay in the host's mode. Each has vertices to hand on, and values that would trap. */
static void move_bits(void)
{
    static const GLfloat odd[16] = {__builtin_nansf(""), 1e-42f, 0.1f, [5] = 0.3f, [10] = 0.7f, [15] = 1};
    for (int i = 0; i < 1000; i++) {
        glBegin(GL_LINE_STRIP);
        for (int vertex = 0; vertex < 2 + i % 3 * i; vertex++) {
            glColor3fv(odd + vertex % 3);
            glVertex2fv(odd + 1 + vertex % 2);
        }
        glEnd();
        switch (i % 11) {
        case 0: glEnable(GL_FOG), glEnable(GL_LINE_STIPPLE); break;
        case 1: glPushMatrix(), glLoadMatrixf(odd), glPushMatrix(), glLoadIdentity(); break;
        case 2: glPopMatrix(); break;
        case 3: glPopMatrix(); break;
        case 4: glBindTexture(GL_TEXTURE_2D, i % 3); break;
        case 5: glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, i % 2 ? GL_ADD : GL_DECAL); break;
        case 6: glTexEnvi(GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, 16777217 + i); break;
        case 7: glBlendFunc(GL_ONE, i % 2), glDepthMask(i % 2); break;
        case 8: glShadeModel(GL_FLAT + i % 2), glDepthFunc(GL_NEVER + i % 8); break;
        case 9: glFogfv(GL_FOG_DENSITY, odd + 1 + i % 2); break;
        default: glDisable(GL_FOG), glDisable(GL_LINE_STIPPLE);
        }
    }
    CHECK_ERROR(GL_NO_ERROR);
}

static void no_command_traps(void)
{
    static GLfloat feedback[64];
    glFeedbackBuffer(COUNT(feedback), GL_3D_COLOR, feedback);
    feenableexcept(FE_ALL_EXCEPT);
    move_bits();
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    move_bits();
    glEndList();
    glRenderMode(GL_FEEDBACK);
    move_bits();
    CHECK_EQUAL(glRenderMode(GL_RENDER), -1);
}

static void float_modes(void)
{
    static const int roundings[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
    static GLfloat plain[16][16], found[16][16];
    convert(plain);
    for (int i = 0; i < COUNT(roundings); i++) {
        fesetround(roundings[i]);
        feclearexcept(FE_ALL_EXCEPT);
        feenableexcept(FE_ALL_EXCEPT);
        int traps = fegetexcept();
        convert(found);
        CHECK_EQUAL(fedisableexcept(FE_ALL_EXCEPT), traps);
        CHECK_EQUAL(fegetround(), roundings[i]);
        CHECK(memcmp(plain, found, sizeof plain) == 0);
    }
}

static void *keep_compiling(void *context)
{
    static GLuint memory;
    CHECK(OSMesaMakeCurrent(context, &memory, GL_UNSIGNED_BYTE, 1, 1));
    for (;;) {
        glNewList(2, GL_COMPILE);
        glEndList();
        glDeleteLists(2, 1);
    }
    return NULL;
}

/* Another thread holds the share group's lock much of the time. */
static void forks(void)
{
    pthread_t thread;
    OSMesaContext sharer = OSMesaCreateContext(OSMESA_RGBA, OSMesaGetCurrentContext());
    CHECK_EQUAL(pthread_create(&thread, NULL, keep_compiling, sharer), 0);
    for (int i = 0; i < 100; i++) {
        int status;
        pid_t child = fork();
        if (child == 0) {
            alarm(20);
            _exit(glIsList(glGenLists(3)) ? 0 : 1);
        }
        CHECK_EQUAL(waitpid(child, &status, 0), child);
        CHECK_EQUAL(status, 0);
    }
}

/* A list that outgrows the memory is dropped, and its name keeps the old one. */
static void endless_list(void)
{
    long pages;
    GLint op;
    FILE *statm = fopen("/proc/self/statm", "r");
    CHECK(statm && fscanf(statm, "%ld", &pages) == 1);
    rlim_t cap = pages * sysconf(_SC_PAGESIZE) + (64 << 20);
    CHECK_EQUAL(setrlimit(RLIMIT_AS, &(struct rlimit){cap, cap}), 0);

    glNewList(1, GL_COMPILE);
    glLogicOp(GL_NAND);
    glEndList();
    glNewList(1, GL_COMPILE);
    for (int i = 0; i < 2000000; i++)
        glTranslatef(1, 2, 3);
    glEndList();
    CHECK_ERROR(GL_OUT_OF_MEMORY);
    glCallList(1);
    glGetIntegerv(GL_LOGIC_OP_MODE, &op);
    CHECK_EQUAL(op, GL_NAND);
}

static void null_pointers(void)
{
#define REFUSED(call) (call, CHECK_ERROR(GL_INVALID_VALUE))
    REFUSED(glColor3fv(NULL));
    REFUSED(glLoadMatrixd(NULL));
    REFUSED(glLightfv(GL_LIGHT0, GL_POSITION, NULL));
    REFUSED(glGetIntegerv(GL_VIEWPORT, NULL));
    REFUSED(glCallLists(1, GL_BYTE, NULL));
}

static void set_up(void) { start_osmesa(OSMESA_RGBA, 4, 4); }

int main(void)
{
    static const Case cases[] = {CASE(float_modes), CASE(no_command_traps), CASE(forks),
                                 CASE(endless_list), CASE(null_pointers)};
    return run_cases(set_up, cases, COUNT(cases));
}
