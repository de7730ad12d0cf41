/* `versions glx|egl PLAN` asks for OpenGL 3.3 core, and then follows its plan. */
#include "glx_setup.h"

#include <EGL/egl.h>

static int ignore_error(Display *from, XErrorEvent *event) { return 0; }

/* glutin names the profile first. */
static int create(int over_egl, int major, int minor, int profile_first)
{
    int profile = over_egl ? EGL_CONTEXT_OPENGL_PROFILE_MASK : GLX_CONTEXT_PROFILE_MASK_ARB;
    int end = over_egl ? EGL_NONE : None;
    int list[] = {profile, 1,
                  over_egl ? EGL_CONTEXT_MAJOR_VERSION : GLX_CONTEXT_MAJOR_VERSION_ARB, major,
                  over_egl ? EGL_CONTEXT_MINOR_VERSION : GLX_CONTEXT_MINOR_VERSION_ARB, minor,
                  profile_first ? end : profile, 1, end};
    int *wanted = profile_first ? list : list + 2;
    if (!over_egl)
        return !!glXCreateContextAttribsARB(display, choose_config(NULL), NULL, True, wanted);
    EGLDisplay egl = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    CHECK(eglInitialize(egl, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    return !!eglCreateContext(egl, NULL, NULL, wanted);
}

int main(int count, char **arguments)
{
    int over_egl = !strcmp(arguments[1], "egl");
    const char *plan = arguments[2];
    open_display();
    XSetErrorHandler(ignore_error);
    if (!strcmp(plan, "glutin")) {
        CHECK_EQUAL(create(over_egl, 3, 3, 1), !getenv("RELICGL_CREATE_CONTEXT"));
        return 0;
    }
    CHECK(!create(over_egl, 4, 6, 0) && !create(over_egl, 3, 3, 0));
    if (!strcmp(plan, "fall-back"))
        CHECK(create(over_egl, 2, 1, 0));
    if (!strcmp(plan, "go-on-without")) {
        /* A real program would crash here, and so run no exit handler either. */
        CHECK(!glGetString(GL_VERSION));
        _exit(0);
    }
    return 0;
}
