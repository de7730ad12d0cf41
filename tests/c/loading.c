/* Draws with XOR through whichever way the library was loaded.
 * With -DOPEN it links with no GL library and opens the two that are named as arguments: the
 * context comes from the first and the drawing commands from the second. */
#include "check.h"

#include <dlfcn.h>

#ifdef OPEN
#define FROM(library, name) ((__typeof__(name) *)dlsym(library, #name))
#else
#define FROM(library, name) name
#endif
#define GL(name) FROM(second, gl##name)

int main(int argc, char **argv)
{
#ifdef OPEN
    CHECK_EQUAL(argc, 3);
    void *first = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
    void *second = dlopen(argv[2], RTLD_NOW | RTLD_LOCAL);
    CHECK(first && second);
#endif
    GLubyte pixel[4] = {0x0F, 0x33, 0x55, 0xF0};
    OSMesaContext context = FROM(first, OSMesaCreateContext)(OSMESA_RGBA, NULL);
    CHECK(FROM(first, OSMesaMakeCurrent)(context, pixel, GL_UNSIGNED_BYTE, 1, 1));
    CHECK(!strncmp((const char *)GL(GetString)(GL_RENDERER), "relicgl", 7));

    GL(Enable)(GL_COLOR_LOGIC_OP);
    GL(LogicOp)(GL_XOR);
    GL(Color4ub)(0xFF, 0x0F, 0x55, 0x01);
    GL(Rectf)(-1, -1, 1, 1);
    GL(Finish)();
    CHECK(!memcmp(pixel, (GLubyte[]){0xF0, 0x3C, 0x00, 0xF1}, 4));
    CHECK_EQUAL(GL(GetError)(), GL_NO_ERROR);
    FROM(first, OSMesaDestroyContext)(context);

    /* OSMesa needs no X library, unless the program brings one. */
#ifdef OPEN
    CHECK(!dlopen("libX11.so.6", RTLD_NOW | RTLD_NOLOAD));
    CHECK(!dlclose(first) && !dlclose(second));
#endif
    return 0;
}
