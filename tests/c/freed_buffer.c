/* Frees an OSMesa buffer that has work queued, and then binds another. */
#include "check.h"

#include <sys/mman.h>

int main(void)
{
    static GLuint next[64 * 64];
    size_t size = 32 * 32 * 4;
    void *first = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    CHECK(OSMesaMakeCurrent(context, first, GL_UNSIGNED_BYTE, 32, 32));
    glClear(GL_COLOR_BUFFER_BIT);
    read_pixel(0, 0);
    glRecti(-1, -1, 1, 1);
    mprotect(first, size, PROT_NONE);
    CHECK(OSMesaMakeCurrent(context, next, GL_UNSIGNED_BYTE, 64, 64));
    CHECK_EQUAL(read_pixel(0, 0), 0);
    glRecti(-1, -1, 1, 1);
    CHECK_EQUAL(read_pixel(0, 0), 0xFFFFFFFF);
    return 0;
}
