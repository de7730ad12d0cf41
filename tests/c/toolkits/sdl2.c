/* SDL2, over GLX or, with SDL_VIDEO_X11_FORCE_EGL=1, over EGL. */
#include "screen.h"

#include <SDL2/SDL.h>
#include <SDL2/SDL_syswm.h>

int main(void)
{
    CHECK(SDL_Init(SDL_INIT_VIDEO) == 0);
    SDL_Window *window = SDL_CreateWindow("SDL2", 0, 0, SIZE, SIZE, SDL_WINDOW_OPENGL);
    CHECK(window && SDL_GL_CreateContext(window));
    CHECK(SDL_GL_SetSwapInterval(1) == 0);
    /* Over EGL, SDL tries GL_MAJOR_VERSION of OpenGL 3 and leaves the error behind. */
    glGetError();
    draw_picture();
    SDL_GL_SwapWindow(window);
    SDL_SysWMinfo native;
    SDL_VERSION(&native.version);
    CHECK(SDL_GetWindowWMInfo(window, &native));
    display = native.info.x11.display;
    check_picture(native.info.x11.window);
    SDL_Quit();
    return 0;
}
