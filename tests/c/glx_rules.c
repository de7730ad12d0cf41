/* The configs, queries and errors of GLX 1.4, on a screen of depth 24. */
#include "glx_setup.h"

#include <pthread.h>
#include <time.h>

enum { BAD_CONTEXT, BAD_CONTEXT_STATE, BAD_DRAWABLE, BAD_PIXMAP };
enum { BAD_FB_CONFIG = 9, BAD_PBUFFER, BAD_WINDOW = 12, BAD_PROFILE };
enum { NOTHING = 0x7654321 };

static int last_error;

static int note_error(Display *from, XErrorEvent *event)
{
    last_error = event->error_code;
    return 0;
}

static int glx_error(int offset)
{
    int base = -1;
    CHECK(glXQueryExtension(display, &base, NULL));
    return base ? base + offset : BadMatch;
}

#define REFUSED(call, error) (last_error = 0, (call), CHECK_EQUAL(last_error, error))

static void set_up(void)
{
    open_display();
    XSetErrorHandler(note_error);
}

static int attribute(GLXFBConfig config, int name)
{
    int value = -1;
    CHECK_EQUAL(glXGetFBConfigAttrib(display, config, name, &value), Success);
    return value;
}

static unsigned query(GLXDrawable drawable, int name)
{
    unsigned value = NOTHING;
    glXQueryDrawable(display, drawable, name, &value);
    return value;
}

static int integer(GLenum name)
{
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

static void configs_are_sorted_by_the_rules(void)
{
    GLXFBConfig plain = choose_config(NULL);
    CHECK_EQUAL(attribute(plain, GLX_BUFFER_SIZE), 24);
    CHECK_EQUAL(attribute(plain, GLX_DOUBLEBUFFER), False);
    CHECK_EQUAL(attribute(plain, GLX_AUX_BUFFERS), 0);
    CHECK_EQUAL(attribute(plain, GLX_SAMPLES), 0);
    CHECK_EQUAL(attribute(choose_config(LIST(GLX_ALPHA_SIZE, 1)), GLX_ALPHA_SIZE), 8);
    CHECK_EQUAL(attribute(choose_config(LIST(GLX_DEPTH_SIZE, 1)), GLX_DEPTH_SIZE), 24);
    CHECK_EQUAL(attribute(choose_config(LIST(GLX_DEPTH_SIZE, 1)), GLX_STENCIL_SIZE), 0);
    CHECK_EQUAL(attribute(choose_config(LIST(GLX_RENDER_TYPE, GLX_DONT_CARE)), GLX_RED_SIZE), 8);
    int id = attribute(plain, GLX_FBCONFIG_ID), count = -1;
    CHECK(choose_config(LIST(GLX_FBCONFIG_ID, id, GLX_LEVEL, 7)) == plain);
    CHECK(!glXChooseFBConfig(display, 0, LIST(GLX_LEVEL, 1), &count) && count == 0);
    CHECK(!glXChooseFBConfig(display, 0, LIST(NOTHING, 1), &count));
    CHECK(!glXChooseFBConfig(display, 9, NULL, &count));
    CHECK_EQUAL(glXGetFBConfigAttrib(display, plain, NOTHING, &count), GLX_BAD_ATTRIBUTE);
}

static void visuals_remember_their_configs(void)
{
    XVisualInfo *single = glXChooseVisual(display, 0, LIST(GLX_RGBA));
    choose_visual(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    XVisualInfo copy = *visual;
    int value = -1;
    CHECK(glXGetConfig(display, single, GLX_DOUBLEBUFFER, &value) == Success && !value);
    CHECK(glXGetConfig(display, &copy, GLX_DOUBLEBUFFER, &value) == Success && value);
    copy.visualid = NOTHING;
    CHECK(glXGetConfig(display, &copy, GLX_USE_GL, &value) == Success && !value);
    CHECK_EQUAL(glXGetConfig(display, &copy, GLX_RGBA, &value), GLX_BAD_VISUAL);
    REFUSED(glXCreateContext(display, &copy, NULL, True), BadValue);
}

static void drawables_check_their_arguments(void)
{
    GLXFBConfig config = choose_config(NULL), bad = (GLXFBConfig)&config;
    Window window = new_window(glXGetVisualFromFBConfig(display, config));
    REFUSED(glXCreateWindow(display, bad, window, NULL), glx_error(BAD_FB_CONFIG));
    REFUSED(glXCreateWindow(display, config, NOTHING, NULL), BadWindow);
    GLXWindow wrapped = glXCreateWindow(display, config, window, NULL);
    REFUSED(glXCreateWindow(display, config, window, NULL), BadAlloc);
    REFUSED(glXDestroyPbuffer(display, wrapped), glx_error(BAD_PBUFFER));
    REFUSED(glXDestroyPixmap(display, wrapped), glx_error(BAD_PIXMAP));
    REFUSED(glXDestroyWindow(display, NOTHING), glx_error(BAD_WINDOW));
    REFUSED(glXCreatePixmap(display, config, window, NULL), BadPixmap);
    Pixmap bitmap = XCreatePixmap(display, window, 8, 8, 1);
    REFUSED(glXCreatePixmap(display, config, bitmap, NULL), BadMatch);
    REFUSED(glXSwapBuffers(display, bitmap), glx_error(BAD_DRAWABLE));
    REFUSED(query(NOTHING, GLX_WIDTH), glx_error(BAD_DRAWABLE));
    unsigned long mask = 0;
    glXSelectEvent(display, wrapped, GLX_PBUFFER_CLOBBER_MASK);
    glXGetSelectedEvent(display, wrapped, &mask);
    CHECK_EQUAL(mask, GLX_PBUFFER_CLOBBER_MASK);
    XDestroyWindow(display, window);
    REFUSED(glXDestroyWindow(display, wrapped), glx_error(BAD_WINDOW));
}

static void pbuffers_can_settle_for_less(void)
{
    GLXFBConfig config = choose_config(NULL);
    REFUSED(glXCreatePbuffer(display, config, LIST(GLX_PBUFFER_WIDTH, 1 << 20)), BadAlloc);
    int *huge = LIST(GLX_PBUFFER_WIDTH, 1 << 20, GLX_PBUFFER_HEIGHT, 3, GLX_LARGEST_PBUFFER, True);
    GLXPbuffer pbuffer = glXCreatePbuffer(display, config, huge);
    CHECK_EQUAL(query(pbuffer, GLX_WIDTH), attribute(config, GLX_MAX_PBUFFER_WIDTH));
    CHECK_EQUAL(query(pbuffer, GLX_HEIGHT), 3);
    CHECK_EQUAL(query(pbuffer, GLX_PRESERVED_CONTENTS), True);
}

static void a_pbuffer_is_known_to_other_connections(void)
{
    GLXFBConfig config = choose_config(NULL);
    GLXPbuffer pbuffer = glXCreatePbuffer(display, config, LIST(GLX_PBUFFER_WIDTH, 5));
    open_display();
    CHECK_EQUAL(query(pbuffer, GLX_WIDTH), 5);
    glXDestroyPbuffer(display, pbuffer);
    REFUSED(query(pbuffer, GLX_WIDTH), glx_error(BAD_DRAWABLE));
}

static void *bind_elsewhere(void *window)
{
    return (void *)(long)glXMakeCurrent(display, *(Window *)window, context);
}

static int binds_on_another_thread(Window window)
{
    pthread_t thread;
    void *bound;
    pthread_create(&thread, NULL, bind_elsewhere, &window);
    pthread_join(thread, &bound);
    return bound != NULL;
}

static void a_failed_binding_changes_nothing(void)
{
    Window window = start_window(LIST(GLX_RGBA));
    GLXContext other = glXCreateContext(display, visual, NULL, True);
    REFUSED(glXMakeCurrent(display, window, NULL), BadMatch);
    REFUSED(glXMakeCurrent(display, None, other), BadMatch);
    REFUSED(glXMakeCurrent(display, NOTHING, other), glx_error(BAD_DRAWABLE));
    REFUSED(glXMakeCurrent(display, window, (GLXContext)&other), glx_error(BAD_CONTEXT));
    REFUSED(binds_on_another_thread(window), BadAccess);
    GLXFBConfig index = choose_config(LIST(GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT));
    GLXContext indexed = glXCreateNewContext(display, index, GLX_COLOR_INDEX_TYPE, NULL, True);
    REFUSED(glXMakeCurrent(display, window, indexed), BadMatch);
    GLuint hits[8];
    glSelectBuffer(8, hits);
    glRenderMode(GL_SELECT);
    REFUSED(glXMakeCurrent(display, window, other), glx_error(BAD_CONTEXT_STATE));
    CHECK(glXGetCurrentContext() == context && glXGetCurrentDrawable() == window);
}

static void a_thread_that_ends_lets_go(void)
{
    choose_visual(LIST(GLX_RGBA));
    Window window = new_window(visual);
    CHECK(binds_on_another_thread(window));
    bind(window);
}

static pthread_barrier_t turn;

static void *draw_between_frames(void *window)
{
    CHECK(glXMakeCurrent(display, *(Window *)window, context));
    CHECK_EQUAL(integer(GL_LOGIC_OP_MODE), GL_NOR);
    pthread_barrier_wait(&turn);
    pthread_barrier_wait(&turn);
    CHECK_EQUAL(integer(GL_LOGIC_OP_MODE), GL_NOR);
    glLogicOp(GL_NAND);
    glXSwapBuffers(display, *(Window *)window);
    pthread_barrier_wait(&turn);
    pthread_barrier_wait(&turn);
    return NULL;
}

static void a_context_changes_threads_only_between_frames(void)
{
    Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    glXSwapBuffers(display, window);
    glColor3f(1, 0, 0);
    REFUSED(binds_on_another_thread(window), BadAccess);
    glLogicOp(GL_NOR);
    glXSwapBuffers(display, window);
    CHECK(glXMakeCurrent(display, window, context));

    pthread_t thread;
    pthread_barrier_init(&turn, NULL, 2);
    pthread_create(&thread, NULL, draw_between_frames, &window);
    pthread_barrier_wait(&turn);
    glLogicOp(GL_SET);
    REFUSED(glXMakeCurrent(display, window, context), BadAccess);
    pthread_barrier_wait(&turn);
    pthread_barrier_wait(&turn);
    CHECK_EQUAL(integer(GL_LOGIC_OP_MODE), GL_NAND);
    pthread_barrier_wait(&turn);
    pthread_join(thread, NULL);
    REFUSED(binds_on_another_thread(window), BadAccess);
}

static void a_destroyed_context_lasts_while_current(void)
{
    Window window = start_window(LIST(GLX_RGBA));
    glXDestroyContext(display, context);
    draw_picture();
    CHECK(glXMakeCurrent(display, None, NULL));
    check_picture(window);
    REFUSED(glXMakeCurrent(display, window, context), glx_error(BAD_CONTEXT));
}

static void state_is_copied_by_group(void)
{
    Window window = start_window(LIST(GLX_RGBA));
    GLXContext other = glXCreateContext(display, visual, NULL, True);
    glLogicOp(GL_NOR);
    glDepthFunc(GL_NEVER);
    REFUSED(glXCopyContext(display, other, context, GL_ALL_ATTRIB_BITS), BadAccess);
    glXCopyContext(display, context, other, GL_COLOR_BUFFER_BIT);
    CHECK(glXMakeCurrent(display, window, other));
    CHECK_EQUAL(integer(GL_LOGIC_OP_MODE), GL_NOR);
    CHECK_EQUAL(integer(GL_DEPTH_FUNC), GL_LESS);
}

static void fonts_check_their_arguments(void)
{
    start_window(LIST(GLX_RGBA));
    REFUSED(glXUseXFont(NOTHING, 0, 1, 1), BadFont);
    Font font = XLoadFont(display, "fixed");
    glXUseXFont(font, 70000, 1, 5);
    CHECK(glIsList(5));
    glNewList(1, GL_COMPILE);
    REFUSED(glXUseXFont(font, 0, 1, 2), glx_error(BAD_CONTEXT_STATE));
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

static void a_swap_interval_holds_frames_back(void)
{
    CHECK_EQUAL(glXSwapIntervalSGI(1), GLX_BAD_CONTEXT);
    choose_visual(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    Window window = new_window(visual);
    REFUSED(glXSwapIntervalEXT(display, window, -1), BadValue);
    glXSwapIntervalEXT(display, window, 2);
    bind(window);
    CHECK_EQUAL(glXSwapIntervalSGI(0), GLX_BAD_VALUE);
    CHECK_EQUAL(glXGetSwapIntervalMESA(), 2);
    double start = seconds();
    for (int frame = 0; frame < 4; frame++)
        glXSwapBuffers(display, window);
    CHECK(seconds() - start > 3 * 2 / 61.0);
}

static void versions_are_checked(void)
{
    GLXFBConfig config = choose_config(NULL);
    int offered = !getenv("RELICGL_CREATE_CONTEXT");
    CHECK_EQUAL(!!strstr(glXGetClientString(display, GLX_EXTENSIONS), "create_context"), offered);
    CHECK_EQUAL(!!glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB"), offered);
#define CREATE(...) glXCreateContextAttribsARB(display, config, NULL, True, LIST(__VA_ARGS__))
    CHECK(CREATE(GLX_CONTEXT_MINOR_VERSION_ARB, 5));
    REFUSED(CREATE(GLX_CONTEXT_MINOR_VERSION_ARB, 6), BadMatch);
    REFUSED(CREATE(GLX_CONTEXT_MAJOR_VERSION_ARB, 3), glx_error(BAD_FB_CONFIG));
    CHECK(CREATE(GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_MINOR_VERSION_ARB, 1));
    REFUSED(CREATE(GLX_CONTEXT_PROFILE_MASK_ARB, 3), glx_error(BAD_PROFILE));
    REFUSED(CREATE(NOTHING, 0), BadValue);
    context = CREATE(GLX_CONTEXT_FLAGS_ARB, GLX_CONTEXT_DEBUG_BIT_ARB);
    bind(new_window(glXGetVisualFromFBConfig(display, config)));
    CHECK(glIsEnabled(GL_DEBUG_OUTPUT));
}

int main(void)
{
    static const Case cases[] = {
        CASE(configs_are_sorted_by_the_rules),
        CASE(visuals_remember_their_configs),
        CASE(drawables_check_their_arguments),
        CASE(pbuffers_can_settle_for_less),
        CASE(a_pbuffer_is_known_to_other_connections),
        CASE(a_failed_binding_changes_nothing),
        CASE(a_thread_that_ends_lets_go),
        CASE(a_context_changes_threads_only_between_frames),
        CASE(a_destroyed_context_lasts_while_current),
        CASE(state_is_copied_by_group),
        CASE(fonts_check_their_arguments),
        CASE(a_swap_interval_holds_frames_back),
        CASE(versions_are_checked),
    };
    XInitThreads();
    return run_cases(set_up, cases, COUNT(cases));
}
