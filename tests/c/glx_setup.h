/* Shorthands for GLX tests. */
#ifndef GLX_SETUP_H
#define GLX_SETUP_H

#include "cases.h"
#include "screen.h"

#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>

#define LIST(...) ((int[]){__VA_ARGS__, None})

static XVisualInfo *visual;
static GLXContext context;

static inline void choose_visual(int *attributes)
{
    visual = glXChooseVisual(display, DefaultScreen(display), attributes);
    CHECK(visual);
    context = glXCreateContext(display, visual, NULL, True);
    CHECK(context);
}

static inline GLXFBConfig choose_config(const int *attributes)
{
    int count = 0;
    GLXFBConfig *configs = glXChooseFBConfig(display, DefaultScreen(display), attributes, &count);
    CHECK(count > 0);
    GLXFBConfig best = configs[0];
    XFree(configs);
    return best;
}

static inline void bind(GLXDrawable drawable)
{
    CHECK(glXMakeCurrent(display, drawable, context));
    pixel_view(SIZE, SIZE);
}

static inline Window start_window(int *attributes)
{
    choose_visual(attributes);
    Window window = new_window(visual);
    bind(window);
    return window;
}

#endif
