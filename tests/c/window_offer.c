/* Prints all that a program can choose by: strings, functions, configs, and what requests get. */
#include "glx_setup.h"

#define USE_X11
#include <EGL/egl.h>

static unsigned hash;

static void take(int value) { hash = (hash ^ value) * 16777619 + 1; }

static void print_hash(const char *what)
{
    printf("%s: %08x\n", what, hash);
    hash = 0;
}

static void take_glx(GLXFBConfig config)
{
    static const int names[] = {GLX_FBCONFIG_ID, GLX_X_VISUAL_TYPE, GLX_SAMPLES, GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB};
    for (int i = 0, value; i < COUNT(names) + GLX_ACCUM_ALPHA_SIZE; i++) {
        int name = i < COUNT(names) ? names[i] : i - COUNT(names) + 1;
        CHECK_EQUAL(glXGetFBConfigAttrib(display, config, name, &value), Success);
        take(value);
    }
}

static void take_egl(EGLDisplay egl, EGLConfig config)
{
    static const int names[] = {EGL_CONFIG_ID, EGL_BUFFER_SIZE, EGL_DEPTH_SIZE, EGL_STENCIL_SIZE, EGL_SAMPLES};
    for (int i = 0, value; i < COUNT(names); i++) {
        CHECK(eglGetConfigAttrib(egl, config, names[i], &value));
        take(value);
    }
}

int main(void)
{
    open_display();
    EGLDisplay egl = eglGetDisplay(display);
    EGLConfig configs[256];
    int count;
    CHECK(eglInitialize(egl, NULL, NULL));
    printf("%s|\n", glXQueryExtensionsString(display, 0));
    puts(eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS));
    puts(eglQueryString(egl, EGL_EXTENSIONS));
    puts(eglQueryString(egl, EGL_VERSION));
    printf("functions: %d %d %d\n", !!glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB"),
           !!eglGetProcAddress("eglCreateSync"), !!eglGetProcAddress("eglSwapBuffersWithDamageKHR"));

    GLXFBConfig *found = glXGetFBConfigs(display, 0, &count);
    for (int i = 0; i < count; i++)
        take_glx(found[i]);
    print_hash("GLX configs");
    CHECK(eglGetConfigs(egl, configs, COUNT(configs), &count));
    for (int i = 0; i < count; i++)
        take_egl(egl, configs[i]);
    print_hash("EGL configs");

    for (int bits = 0; bits < 128; bits++) {
        int *wanted = LIST(GLX_ALPHA_SIZE, bits & 1, GLX_DEPTH_SIZE, bits & 2, GLX_STENCIL_SIZE, bits & 4, GLX_SAMPLES,
                           bits >> 3 & 1, GLX_ACCUM_RED_SIZE, bits >> 4 & 1, GLX_DOUBLEBUFFER, bits >> 5 & 1,
                           GLX_RENDER_TYPE, bits >> 6 ? GLX_COLOR_INDEX_BIT : GLX_RGBA_BIT);
        found = glXChooseFBConfig(display, 0, wanted, &count);
        for (int i = 0; i < count; i++)
            take_glx(found[i]);
    }
    print_hash("GLX choices");
    for (int bits = 0; bits < 16; bits++) {
        EGLint wanted[] = {EGL_ALPHA_SIZE, bits & 1, EGL_DEPTH_SIZE, bits & 2, EGL_STENCIL_SIZE, bits & 4,
                           EGL_SAMPLES, bits >> 3, EGL_NONE};
        CHECK(eglChooseConfig(egl, wanted, configs, COUNT(configs), &count));
        for (int i = 0; i < count; i++)
            take_egl(egl, configs[i]);
    }
    print_hash("EGL choices");
    return 0;
}
