/* Draws with XOR through the system's libglvnd, over GLX and then EGL. Extension functions make the
 * objects and core functions use them, which works only if libglvnd has been told of them. */
#include "check.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glx.h>

#define GLX(name) ((void *(*)())glXGetProcAddress((const GLubyte *)"glX" name))

static void draw(void)
{
    GLubyte pixel[3];
    CHECK(!strcmp((const char *)glGetString(GL_RENDERER), "relicgl"));
    glClearColor(1, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    glColor3ub(0x0F, 0xFF, 0x55);
    glRecti(-1, -1, 1, 1);
    glReadPixels(0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, pixel);
    CHECK(!memcmp(pixel, (GLubyte[]){0xF0, 0x00, 0x55}, 3));
}

static void through_glx(void)
{
    Display *display = XOpenDisplay(NULL);
    CHECK(display && glXQueryExtensionsString(display, 0));
    int wanted[] = {GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_RED_SIZE, 8, None}, count;
    GLXFBConfig *configs = GLX("ChooseFBConfigSGIX")(display, 0, wanted, &count);
    CHECK(configs && glXGetVisualFromFBConfig(display, *configs));
    GLXContext context =
        GLX("CreateContextWithConfigSGIX")(display, *configs, GLX_RGBA_TYPE, NULL, True);
    XID pbuffer = (XID)GLX("CreateGLXPbufferSGIX")(display, *configs, 4, 4, NULL);
    GLX("MakeCurrentReadSGI")(display, pbuffer, pbuffer, context);
    CHECK(context && glXGetCurrentContext() == context);
    draw();
    CHECK(glXMakeCurrent(display, None, NULL));
    GLX("DestroyGLXPbufferSGIX")(display, pbuffer);
    glXDestroyContext(display, context);
    XCloseDisplay(display);
}

static void through_egl(EGLDisplay display)
{
    EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                       EGL_RED_SIZE, 8, EGL_NONE};
    EGLint size[] = {EGL_WIDTH, 4, EGL_HEIGHT, 4, EGL_NONE}, count;
    EGLConfig config;
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    CHECK(eglChooseConfig(display, wanted, &config, 1, &count) && count);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    CHECK(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    draw();
    CHECK(eglReleaseThread() && eglTerminate(display));
}

int main(void)
{
    CHECK(strstr(eglQueryString(EGL_NO_DISPLAY, EGL_VERSION), "libglvnd"));
    through_glx();
    through_egl(eglGetDisplay(EGL_DEFAULT_DISPLAY));

    EGLDeviceEXT device;
    EGLint count;
    CHECK(((PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT"))(1, &device, &count));
    PFNEGLQUERYDEVICESTRINGEXTPROC describe = (void *)eglGetProcAddress("eglQueryDeviceStringEXT");
    CHECK(describe(device, EGL_EXTENSIONS));
    CHECK(!describe(NULL, EGL_EXTENSIONS) && eglGetError() == EGL_BAD_DEVICE_EXT);
    through_egl(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL));
    return 0;
}
