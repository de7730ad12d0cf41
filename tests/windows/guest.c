/* Living in the program's process: threads, the loader, the stack, and the variables. */
#include "wgl.h"

#include <float.h>
#include <process.h>
#include <tlhelp32.h>

static int count_threads(void)
{
    HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    THREADENTRY32 thread = {sizeof thread};
    int count = 0;
    for (BOOL more = Thread32First(snapshot, &thread); more; more = Thread32Next(snapshot, &thread))
        count += thread.th32OwnerProcessID == GetCurrentProcessId();
    CloseHandle(snapshot);
    return count;
}

CASE(no_worker_starts_under_the_loaders_lock_and_exit_waits_for_none)
{
    SetEnvironmentVariableA("RELICGL_THREADS", "4");
    start_window(SWAPPING);
    int before = count_threads();
    void (*draw)(void) = (void *)GetProcAddress(LoadLibraryA("plugin.dll"), "draw");
    CHECK(draw);
    CHECK_EQUAL(read_pixel(12, 5), 0xffffffff);
    CHECK_EQUAL(count_threads(), before);
    for (int i = 0; i < 5; i++)
        draw();
    CHECK(count_threads() > before);
}

CASE(osmesa_dll_may_be_unloaded_while_its_workers_live)
{
#define FROM_OSMESA(name) ((__typeof__(&name))(void *)GetProcAddress(library, #name))
    SetEnvironmentVariableA("RELICGL_THREADS", "4");
    static GLuint pixels[512 * 512];
    for (int round = 0; round < 3; round++) {
        HMODULE library = LoadLibraryA("osmesa.dll");
        OSMesaContext context = FROM_OSMESA(OSMesaCreateContext)(OSMESA_RGBA, NULL);
        CHECK(FROM_OSMESA(OSMesaMakeCurrent)(context, pixels, GL_UNSIGNED_BYTE, 512, 512));
        FROM_OSMESA(glColor4ub)(round, 2, 3, 4);
        FROM_OSMESA(glRecti)(-1, -1, 1, 1);
        FROM_OSMESA(glFinish)();
        CHECK_EQUAL(pixels[COUNT(pixels) - 1], 0x04030200 + round);
        FROM_OSMESA(OSMesaDestroyContext)(context);
        CHECK(FreeLibrary(library));
    }
}

CASE(the_programs_floating_point_mode_is_kept_and_ignored)
{
    start_window(SWAPPING);
    /* Direct3D lowers the precision, and Delphi has exceptions trap. */
    unsigned mask = _MCW_RC | _MCW_EM | (sizeof(void *) == 4 ? _MCW_PC : 0);
    unsigned mode = _controlfp(_RC_CHOP | _PC_24, mask);
    glScalef(0, 0, 0);
    glEnable(GL_LIGHTING);
    glRectd(0, 0, 1e300, 0.1);
    glLoadIdentity();
    glTranslated(0.1, 0, 0);
    GLfloat matrix[16];
    glGetFloatv(GL_MODELVIEW_MATRIX, matrix);
    GLint integers[16];
    glGetIntegerv(GL_MODELVIEW_MATRIX, integers);
    glFinish();
    CHECK_EQUAL(_controlfp(0, 0), mode);
    CHECK(memcmp(&matrix[12], "\xcd\xcc\xcc\x3d", 4) == 0);
}

/* Calls a function with so many bytes of zeros, and returns how many it left on the stack. */
static int bytes_left(void *function, int bytes)
{
#ifdef __i386__
    __asm__ volatile("mov %%esp, %%esi\n"
                     "1: sub $4, %0\n js 2f\n push $0\n jmp 1b\n"
                     "2: call *%1\n"
                     "mov %%esi, %0\n sub %%esp, %0\n mov %%esi, %%esp"
                     : "+c"(bytes), "+a"(function)
                     :
                     : "edx", "esi", "memory", "cc");
    return bytes;
#else
    return 0;
#endif
}

/* names.txt has the symbols of MinGW's import library, such as _glOrtho@48. */
CASE(every_name_of_microsofts_is_exported_with_its_parameters)
{
    FILE *names = fopen("names.txt", "r");
    CHECK(names);
    int count = 0;
    for (char name[99]; fscanf(names, "%98s", name) == 1; count++) {
        char *size = strchr(name, '@');
        if (size)
            *size++ = 0;
        void *function = GetProcAddress(GetModuleHandleA("opengl32"), name + (*name == '_'));
        if (!function || (size && bytes_left(function, atoi(size)))) {
            fprintf(stderr, "%s is missing or takes other parameters\n", name);
            exit(1);
        }
    }
    CHECK_EQUAL(count, 368);
}

CASE(frames_are_captured_and_compared)
{
    const char *color = getenv("COLOR");
    if (color) {
        HDC dc = start_window(SWAPPING);
        for (int frame = 0; frame < 5; frame++) {
            clear(atoi(color) * frame);
            SwapBuffers(dc);
        }
        exit(0);
    }
#define RUN() _spawnl(_P_WAIT, _pgmptr, "test", __func__, NULL)
    _putenv("COLOR=1");
    _putenv("RELICGL_CAPTURE=frames of mine");
    _putenv("RELICGL_FRAMES=3");
    CHECK_EQUAL(RUN(), 0);
    CHECK(GetFileAttributesA("frames of mine/frame-000003.png") != INVALID_FILE_ATTRIBUTES);
    CHECK(GetFileAttributesA("frames of mine/frame-000004.png") == INVALID_FILE_ATTRIBUTES);
    _putenv("RELICGL_CAPTURE=");
    _putenv("RELICGL_EXPECT=frames of mine");
    CHECK_EQUAL(RUN(), 0);
    _putenv("COLOR=2");
    CHECK_EQUAL(RUN(), 1);
    /* A program that ends too early is found out as the DLL is detached. */
    CHECK(CopyFileA("frames of mine/frame-000001.png", "frames of mine/frame-000002.png", FALSE));
    for (char name[] = "frames of mine/frame-000003.png"; name[26] <= '6'; name[26]++)
        CHECK(CopyFileA("frames of mine/frame-000001.png", name, FALSE));
    _putenv("COLOR=0");
    _putenv("RELICGL_FRAMES=");
    CHECK_EQUAL(RUN(), 1);
}
