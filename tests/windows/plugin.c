/* A DLL that draws while it is loaded and while the process ends, both under the loader's lock. */
#include <windows.h>

#include <GL/gl.h>

__declspec(dllexport) void draw(void)
{
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 30000; i++)
        glVertex2i(i % 3 * 20, i % 2 * 20);
    glEnd();
}

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved)
{
    if (reason == DLL_PROCESS_ATTACH || reason == DLL_PROCESS_DETACH) {
        draw();
        glFinish();
    }
    return TRUE;
}
