/* Opens the library, draws with its workers and closes it, again and again, as GLFW does. */
#include "check.h"

#include <dlfcn.h>
#include <unistd.h>

#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))

int main(void)
{
    enum { SIDE = 512 };
    static GLuint pixels[SIDE * SIDE];
    for (int round = 0; round < 4; round++) {
        void *library = dlopen("libOSMesa.so.8", RTLD_NOW);
        CHECK(library);
        OSMesaContext context = CALL(OSMesaCreateContext)(OSMESA_RGBA, NULL);
        CHECK(CALL(OSMesaMakeCurrent)(context, pixels, GL_UNSIGNED_BYTE, SIDE, SIDE));
        CALL(glEnable)(GL_COLOR_LOGIC_OP);
        CALL(glLogicOp)(GL_INVERT);
        for (int layer = 0; layer < 9; layer++)
            CALL(glRecti)(-1, -1, 1, 1);
        CALL(glFinish)();
        CHECK_EQUAL(pixels[SIDE * SIDE - 1], round % 2 ? 0 : ~0u);
        CALL(OSMesaDestroyContext)(context);
        CHECK_EQUAL(dlclose(library), 0);
        /* Gives a worker whose code had been unmapped the time to crash. */
        usleep(20000);
    }
    return 0;
}
