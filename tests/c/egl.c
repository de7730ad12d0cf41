/* EGL 1.5. With DISPLAY set it tests windows and pixmaps, and without it all the rest. */
#include "cases.h"
#include "screen.h"

#define EGL_EGLEXT_PROTOTYPES
#define USE_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <pthread.h>
#include <sys/mman.h>

#define LIST(...) ((EGLint[]){__VA_ARGS__, EGL_NONE})
#define REFUSED(call, error) (CHECK(!(call)), CHECK_EQUAL(eglGetError(), error))

static EGLDisplay egl;
static EGLConfig config;
static EGLContext context;

static void start(EGLDisplay chosen, EGLint surface_type)
{
    EGLint major = 0, minor = 0, count = 0;
    egl = chosen;
    CHECK(eglInitialize(egl, &major, &minor) && major == 1 && minor == 5);
    CHECK(eglChooseConfig(egl, LIST(EGL_SURFACE_TYPE, surface_type), &config, 1, &count) && count);
    CHECK(eglBindAPI(EGL_OPENGL_API));
    context = eglCreateContext(egl, config, EGL_NO_CONTEXT, NULL);
    CHECK(context);
}

static EGLSurface start_pbuffer(EGLDisplay chosen)
{
    start(chosen, EGL_PBUFFER_BIT);
    EGLSurface surface = eglCreatePbufferSurface(egl, config, LIST(EGL_WIDTH, SIZE, EGL_HEIGHT, SIZE));
    CHECK(eglMakeCurrent(egl, surface, surface, context));
    return surface;
}

static EGLint query(EGLSurface surface, EGLint name)
{
    EGLint value = -1;
    CHECK(eglQuerySurface(egl, surface, name, &value));
    return value;
}

static void each_headless_platform_draws(void)
{
    EGLDeviceEXT device;
    EGLint count = 0;
    CHECK(eglQueryDevicesEXT(1, &device, &count) && count == 1);
    EGLDisplay displays[] = {
        eglGetDisplay(EGL_DEFAULT_DISPLAY),
        eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL),
        eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL),
    };
    for (int i = 0; i < COUNT(displays); i++) {
        EGLSurface surface = start_pbuffer(displays[i]);
        draw_picture();
        CHECK(eglSwapBuffers(egl, surface));
        CHECK_EQUAL(read_color(8, 23), MAGENTA);
        CHECK(eglGetCurrentDisplay() == displays[i] && eglGetCurrentSurface(EGL_READ) == surface);
    }
}

static void a_pbuffer_has_one_buffer_under_both_names(void)
{
    start_pbuffer(eglGetDisplay(EGL_DEFAULT_DISPLAY));
    glDrawBuffer(GL_FRONT_AND_BACK);
    draw_picture();
    glReadBuffer(GL_FRONT);
    CHECK_EQUAL(read_color(8, 23), MAGENTA);
}

static void a_context_needs_no_surface(void)
{
    start(eglGetDisplay(EGL_DEFAULT_DISPLAY), 0);
    CHECK(eglMakeCurrent(egl, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    CHECK_EQUAL(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
    glClear(GL_COLOR_BUFFER_BIT);
    CHECK_ERROR(GL_INVALID_FRAMEBUFFER_OPERATION);
    GLuint framebuffer, color;
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &color);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, color);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIZE, SIZE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    draw_picture();
    CHECK_EQUAL(read_color(8, 23), MAGENTA);
}

static void only_the_default_kind_of_es_config_is_granted(void)
{
    start(eglGetDisplay(EGL_DEFAULT_DISPLAY), 0);
    EGLint count = -1, wanted[] = {EGL_RENDERABLE_TYPE, 0, EGL_SURFACE_TYPE, 0, EGL_NONE};
    wanted[1] = EGL_OPENGL_ES_BIT;
    CHECK(eglChooseConfig(egl, wanted, NULL, 0, &count) && count > 0);
    wanted[1] = EGL_OPENGL_ES2_BIT;
    CHECK(eglChooseConfig(egl, wanted, NULL, 0, &count) && count == 0);
}

static void mistakes_get_their_errors(void)
{
    EGLDisplay fresh = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    EGLint count;
    REFUSED(eglInitialize(&fresh, NULL, NULL), EGL_BAD_DISPLAY);
    REFUSED(eglGetConfigs(fresh, NULL, 0, &count), EGL_NOT_INITIALIZED);
    REFUSED(eglBindAPI(EGL_OPENGL_ES_API), EGL_BAD_PARAMETER);
    EGLSurface surface = start_pbuffer(fresh);
    REFUSED(eglGetConfigs(egl, NULL, 0, NULL), EGL_BAD_PARAMETER);
    REFUSED(eglChooseConfig(egl, LIST(EGL_WIDTH, 1), NULL, 0, &count), EGL_BAD_ATTRIBUTE);
    REFUSED(eglChooseConfig(egl, LIST(EGL_RED_SIZE, -2), NULL, 0, &count), EGL_BAD_ATTRIBUTE);
    REFUSED(eglCreatePbufferSurface(egl, &config, NULL), EGL_BAD_CONFIG);
    REFUSED(eglCreatePbufferSurface(egl, config, LIST(EGL_WIDTH, -1)), EGL_BAD_PARAMETER);
    REFUSED(eglCreatePbufferSurface(egl, config, LIST(EGL_WIDTH, 1 << 20)), EGL_BAD_ALLOC);
    REFUSED(eglCreateWindowSurface(egl, NULL, 1, NULL), EGL_BAD_NATIVE_WINDOW);
    REFUSED(eglCreateContext(egl, config, NULL, LIST(EGL_CONTEXT_CLIENT_VERSION, 3)), EGL_BAD_MATCH);
    REFUSED(eglMakeCurrent(egl, surface, EGL_NO_SURFACE, context), EGL_BAD_MATCH);
    REFUSED(eglMakeCurrent(egl, surface, surface, &context), EGL_BAD_CONTEXT);
    REFUSED(eglSwapBuffers(egl, eglCreatePbufferSurface(egl, config, NULL)), EGL_BAD_SURFACE);
    CHECK_EQUAL(eglGetError(), EGL_SUCCESS);
}

/* Some programs end their lists with 0. */
static void a_list_is_not_read_past_a_bad_name(void)
{
    long page = sysconf(_SC_PAGESIZE);
    char *memory = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(mprotect(memory + page, page, PROT_NONE) == 0);
    EGLint count, *zeroes = (EGLint *)memory;
    start(eglGetDisplay(EGL_DEFAULT_DISPLAY), 0);
    REFUSED(eglChooseConfig(egl, zeroes, NULL, 0, &count), EGL_BAD_ATTRIBUTE);
    REFUSED(eglCreateContext(egl, config, NULL, zeroes), EGL_BAD_ATTRIBUTE);
    REFUSED(eglCreatePbufferSurface(egl, config, zeroes), EGL_BAD_ATTRIBUTE);
}

static void *take_from_another_thread(void *surface)
{
    eglBindAPI(EGL_OPENGL_API);
    EGLContext own = eglCreateContext(egl, config, context, NULL);
    REFUSED(eglMakeCurrent(egl, NULL, NULL, context), EGL_BAD_ACCESS);
    REFUSED(eglMakeCurrent(egl, surface, surface, own), EGL_BAD_ACCESS);
    return NULL;
}

static void what_is_current_belongs_to_one_thread(void)
{
    pthread_t thread;
    EGLSurface surface = start_pbuffer(eglGetDisplay(EGL_DEFAULT_DISPLAY));
    pthread_create(&thread, NULL, take_from_another_thread, surface);
    pthread_join(thread, NULL);
}

static void what_is_current_outlasts_termination(void)
{
    EGLSurface surface = start_pbuffer(eglGetDisplay(EGL_DEFAULT_DISPLAY));
    CHECK(eglTerminate(egl) && eglInitialize(egl, NULL, NULL));
    REFUSED(eglDestroySurface(egl, surface), EGL_BAD_SURFACE);
    REFUSED(eglDestroyContext(egl, context), EGL_BAD_CONTEXT);
    draw_picture();
    CHECK_EQUAL(read_color(8, 23), MAGENTA);
    CHECK(eglReleaseThread() && !eglGetCurrentContext());
}

#define WIDE_LIST(...) ((EGLAttrib[]){__VA_ARGS__, EGL_NONE})

static void contexts_take_the_attributes_of_1_5(void)
{
    EGLSurface surface = start_pbuffer(eglGetDisplay(EGL_DEFAULT_DISPLAY));
    CHECK(!strcmp(eglQueryString(EGL_NO_DISPLAY, EGL_VERSION), "1.5"));
    CHECK(!glIsEnabled(GL_DEBUG_OUTPUT));
#define CREATE(...) eglCreateContext(egl, config, NULL, LIST(__VA_ARGS__))
    REFUSED(CREATE(EGL_CONTEXT_OPENGL_ROBUST_ACCESS, EGL_TRUE), EGL_BAD_MATCH);
    REFUSED(CREATE(EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, EGL_TRUE), EGL_BAD_MATCH);
    context = CREATE(EGL_CONTEXT_MAJOR_VERSION, 2, EGL_CONTEXT_MINOR_VERSION, 1,
                     EGL_CONTEXT_OPENGL_DEBUG, EGL_TRUE);
    CHECK(eglMakeCurrent(egl, surface, surface, context) && glIsEnabled(GL_DEBUG_OUTPUT));
}

static void a_surface_may_be_srgb(void)
{
    start(eglGetDisplay(EGL_DEFAULT_DISPLAY), EGL_PBUFFER_BIT);
    const EGLint spaces[] = {EGL_GL_COLORSPACE_LINEAR, EGL_GL_COLORSPACE_SRGB};
    for (int i = 0; i < COUNT(spaces); i++) {
        EGLint *wanted = LIST(EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_GL_COLORSPACE, spaces[i]);
        EGLSurface surface = eglCreatePbufferSurface(egl, config, wanted);
        CHECK_EQUAL(query(surface, EGL_GL_COLORSPACE), spaces[i]);
        CHECK(eglMakeCurrent(egl, surface, surface, context));
        glEnable(GL_FRAMEBUFFER_SRGB);
        clear(0x33);
        CHECK_EQUAL(read_color(0, 0), i ? 0x7C : 0x33);
    }
}

static void a_fence_is_signalled(void)
{
    start_pbuffer(eglGetDisplay(EGL_DEFAULT_DISPLAY));
    REFUSED(eglCreateSync(egl, EGL_NONE, NULL), EGL_BAD_PARAMETER);
    REFUSED(eglCreateSync(egl, EGL_SYNC_FENCE, WIDE_LIST(EGL_WIDTH, 1)), EGL_BAD_ATTRIBUTE);
    EGLSync sync = eglCreateSync(egl, EGL_SYNC_FENCE, NULL);
    EGLAttrib value = -1;
    CHECK_EQUAL(eglClientWaitSync(egl, sync, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    CHECK(eglGetSyncAttrib(egl, sync, EGL_SYNC_STATUS, &value) && value == EGL_SIGNALED);
    CHECK(eglGetSyncAttrib(egl, sync, EGL_SYNC_TYPE, &value) && value == EGL_SYNC_FENCE);
    REFUSED(eglGetSyncAttrib(egl, sync, EGL_WIDTH, &value), EGL_BAD_ATTRIBUTE);
    CHECK(eglWaitSync(egl, sync, 0));
    REFUSED(eglWaitSync(egl, sync, 1), EGL_BAD_PARAMETER);
    CHECK(eglMakeCurrent(egl, NULL, NULL, NULL));
    REFUSED(eglWaitSync(egl, sync, 0), EGL_BAD_MATCH);
    REFUSED(eglCreateSync(egl, EGL_SYNC_FENCE, NULL), EGL_BAD_MATCH);
    CHECK(eglDestroySync(egl, sync));
    REFUSED(eglClientWaitSync(egl, sync, 0, 0), EGL_BAD_PARAMETER);
}

static void images_check_their_sources(void)
{
    start_pbuffer(eglGetDisplay(EGL_DEFAULT_DISPLAY));
#define IMAGE(kind, attributes) eglCreateImage(egl, context, kind, (EGLClientBuffer)7, attributes)
#define DEFINE(level, size) \
    glTexImage2D(GL_TEXTURE_2D, level, GL_RGB, size, size, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL)
    glBindTexture(GL_TEXTURE_2D, 7);
    REFUSED(IMAGE(EGL_GL_TEXTURE_2D, NULL), EGL_BAD_PARAMETER);
    DEFINE(0, 4);
    EGLImage image = IMAGE(EGL_GL_TEXTURE_2D, WIDE_LIST(EGL_IMAGE_PRESERVED, EGL_TRUE));
    CHECK(image);
    REFUSED(IMAGE(EGL_GL_TEXTURE_2D, NULL), EGL_BAD_ACCESS);
    REFUSED(IMAGE(EGL_GL_TEXTURE_3D, NULL), EGL_BAD_PARAMETER);
    REFUSED(IMAGE(EGL_GL_TEXTURE_2D, WIDE_LIST(EGL_GL_TEXTURE_ZOFFSET, 0)), EGL_BAD_MATCH);
    DEFINE(0, 2);
    CHECK(IMAGE(EGL_GL_TEXTURE_2D, NULL));
    DEFINE(1, 2);
    REFUSED(IMAGE(EGL_GL_TEXTURE_2D, WIDE_LIST(EGL_GL_TEXTURE_LEVEL, 1)), EGL_BAD_PARAMETER);
    DEFINE(1, 1);
    CHECK(IMAGE(EGL_GL_TEXTURE_2D, WIDE_LIST(EGL_GL_TEXTURE_LEVEL, 1)));
    REFUSED(IMAGE(EGL_GL_TEXTURE_2D, WIDE_LIST(EGL_GL_TEXTURE_LEVEL, -1)), EGL_BAD_MATCH);

    glBindRenderbufferEXT(GL_RENDERBUFFER, 7);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 4, 4);
    REFUSED(IMAGE(EGL_GL_RENDERBUFFER, NULL), EGL_BAD_PARAMETER);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4);
    CHECK(IMAGE(EGL_GL_RENDERBUFFER, NULL));
    context = EGL_NO_CONTEXT;
    REFUSED(IMAGE(EGL_GL_RENDERBUFFER, NULL), EGL_BAD_CONTEXT);
    CHECK(eglDestroyImage(egl, image));
    REFUSED(eglDestroyImage(egl, image), EGL_BAD_PARAMETER);
}

static EGLSurface start_window(Window *window, const EGLint *attributes)
{
    open_display();
    start(eglGetPlatformDisplayEXT(EGL_PLATFORM_X11_EXT, display, NULL), EGL_WINDOW_BIT);
    EGLint id = 0, count;
    eglGetConfigAttrib(egl, config, EGL_NATIVE_VISUAL_ID, &id);
    *window = new_window(XGetVisualInfo(display, VisualIDMask, &(XVisualInfo){.visualid = id}, &count));
    EGLSurface surface = eglCreatePlatformWindowSurfaceEXT(egl, config, window, attributes);
    CHECK(eglMakeCurrent(egl, surface, surface, context));
    return surface;
}

static void a_swap_shows_the_picture(void)
{
    Window window;
    EGLSurface surface = start_window(&window, NULL);
    REFUSED(eglCreateWindowSurface(egl, config, window, NULL), EGL_BAD_ALLOC);
    draw_picture();
    CHECK(eglWaitClient());
    CHECK_EQUAL(shown(window, 8, 23), BLACK);
    CHECK(eglSwapBuffers(egl, surface));
    check_picture(window);
    XResizeWindow(display, window, 99, 77);
    CHECK_EQUAL(query(surface, EGL_WIDTH), 99);
    CHECK_EQUAL(query(surface, EGL_HEIGHT), 77);
    clear(RED);
    CHECK(eglSwapBuffers(egl, surface));
    CHECK_EQUAL(shown(window, 98, 0), RED);
}

static void a_single_buffer_mixes_with_xlib(void)
{
    Window window;
    EGLSurface surface = start_window(&window, LIST(EGL_RENDER_BUFFER, EGL_SINGLE_BUFFER));
    CHECK_EQUAL(query(surface, EGL_RENDER_BUFFER), EGL_SINGLE_BUFFER);
    x_square(window, YELLOW, 0, SIZE);
    CHECK(eglWaitNative(EGL_CORE_NATIVE_ENGINE));
    pixel_view(SIZE, SIZE);
    xor_square(CYAN, 8, 24);
    CHECK(eglWaitClient());
    check_picture(window);
}

static void pixmaps_are_copied_to_and_drawn_on(void)
{
    Window window;
    EGLSurface surface = start_window(&window, NULL);
    Pixmap pixmap = XCreatePixmap(display, window, SIZE, SIZE, 24);
    draw_picture();
    REFUSED(eglCopyBuffers(egl, surface, XCreatePixmap(display, window, 1, 1, 24)), EGL_BAD_MATCH);
    CHECK(eglCopyBuffers(egl, surface, pixmap));
    surface = eglCreatePixmapSurface(egl, config, pixmap, NULL);
    CHECK(eglMakeCurrent(egl, surface, surface, context));
    xor_square(RED, 0, 16);
    CHECK(eglWaitClient());
    CHECK_EQUAL(server_pixel(pixmap, 4, 4), GREEN);
    CHECK_EQUAL(server_pixel(pixmap, 12, 12), BLUE);
}

static void closing_things_is_harmless(void)
{
    Window window;
    EGLSurface surface = start_window(&window, NULL);
    XDestroyWindow(display, window);
    eglSwapBuffers(egl, surface);
    REFUSED(eglSwapBuffers(egl, surface), EGL_BAD_NATIVE_WINDOW);
    XCloseDisplay(display);
    draw_picture();
    /* As a destructor may, that has kept only the X display. */
    CHECK(eglGetPlatformDisplayEXT(EGL_PLATFORM_X11_EXT, display, NULL) == egl);
    CHECK(eglTerminate(egl) && eglReleaseThread());
}

static void a_new_x_display_needs_no_termination_of_the_old(void)
{
    for (int round = 0; round < 4; round++) {
        open_display();
        CHECK(eglInitialize(eglGetDisplay(display), NULL, NULL));
        XCloseDisplay(display);
    }
}

static void a_closed_x_display_cannot_be_initialised(void)
{
    for (int was_initialised = 0; was_initialised < 2; was_initialised++) {
        open_display();
        EGLDisplay of_x[] = {eglGetDisplay(display),
                             eglGetPlatformDisplay(EGL_PLATFORM_X11_EXT, display,
                                                   (EGLAttrib[]){EGL_PLATFORM_X11_SCREEN_EXT, 0, EGL_NONE})};
        for (int i = 0; i < 2 && was_initialised; i++)
            CHECK(eglInitialize(of_x[i], NULL, NULL));
        XCloseDisplay(display);
        for (int i = 0; i < 2; i++)
            REFUSED(eglInitialize(of_x[i], NULL, NULL), EGL_NOT_INITIALIZED);
    }
    /* The next display may well have the same address. */
    Window window;
    EGLSurface surface = start_window(&window, NULL);
    draw_picture();
    CHECK(eglSwapBuffers(egl, surface));
    check_picture(window);
}

int main(void)
{
    static const Case headless[] = {
        CASE(each_headless_platform_draws),
        CASE(a_pbuffer_has_one_buffer_under_both_names),
        CASE(a_context_needs_no_surface),
        CASE(only_the_default_kind_of_es_config_is_granted),
        CASE(mistakes_get_their_errors),
        CASE(a_list_is_not_read_past_a_bad_name),
        CASE(what_is_current_belongs_to_one_thread),
        CASE(what_is_current_outlasts_termination),
        CASE(contexts_take_the_attributes_of_1_5),
        CASE(a_surface_may_be_srgb),
        CASE(a_fence_is_signalled),
        CASE(images_check_their_sources),
    };
    static const Case on_x[] = {
        CASE(a_swap_shows_the_picture),
        CASE(a_single_buffer_mixes_with_xlib),
        CASE(pixmaps_are_copied_to_and_drawn_on),
        CASE(closing_things_is_harmless),
        CASE(a_new_x_display_needs_no_termination_of_the_old),
        CASE(a_closed_x_display_cannot_be_initialised),
    };
    if (getenv("DISPLAY"))
        return run_cases(NULL, on_x, COUNT(on_x));
    return run_cases(NULL, headless, COUNT(headless));
}
