/* SDL2 with a compatibility profile after a refused core one or, with the argument "renderer",
 * through its 2D renderer, which has shaders. */
#include "picture.h"

#include <SDL2/SDL.h>

static SDL_GLContext create(SDL_Window *window, int profile, int major, int minor)
{
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, profile);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, major);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, minor);
    return SDL_GL_CreateContext(window);
}

static void render(SDL_Renderer *renderer)
{
    Uint32 cyan = CYAN;
    SDL_Texture *texture = SDL_CreateTexture(renderer, SDL_PIXELFORMAT_RGB888, SDL_TEXTUREACCESS_STATIC, 1, 1);
    CHECK(SDL_UpdateTexture(texture, NULL, &cyan, sizeof cyan) == 0);
    SDL_SetRenderDrawColor(renderer, 255, 255, 0, 255);
    SDL_RenderClear(renderer);
    SDL_RenderFlush(renderer);
    xor_color(WHITE);
    SDL_RenderCopy(renderer, texture, NULL, &(SDL_Rect){8, SIZE - 24, 16, 16});
    SDL_RenderPresent(renderer);
    GLint program = 0;
    glGetIntegerv(GL_CURRENT_PROGRAM, &program);
    CHECK(program);
}

int main(int argc, char **argv)
{
    CHECK(SDL_Init(SDL_INIT_VIDEO) == 0);
    SDL_Window *window = SDL_CreateWindow("SDL2", 0, 0, SIZE, SIZE, SDL_WINDOW_OPENGL | SDL_WINDOW_BORDERLESS);
    SDL_Renderer *renderer = NULL;
    if (argc > 1) {
        SDL_SetHint(SDL_HINT_RENDER_DRIVER, "opengl");
        CHECK(renderer = SDL_CreateRenderer(window, -1, SDL_RENDERER_ACCELERATED));
    } else {
        CHECK(!create(window, SDL_GL_CONTEXT_PROFILE_CORE, 3, 3));
        CHECK(create(window, SDL_GL_CONTEXT_PROFILE_COMPATIBILITY, 2, 1));
    }
    CHECK(is_relicgl());
    do {
        /* Over EGL, SDL tries GL_MAJOR_VERSION of OpenGL 3 and leaves the error behind. */
        glGetError();
        if (renderer) {
            render(renderer);
        } else {
            draw_picture();
            SDL_GL_SwapWindow(window);
        }
    } while (SDL_WaitEvent(&(SDL_Event){0}));
    return 0;
}
