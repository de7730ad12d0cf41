/* Living beside the program's own use of Xlib: its lock, its error handlers and its threads. */
#include "glx_setup.h"

#define USE_X11
#include <EGL/egl.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>

static Window window;
static EGLDisplay egl;
static EGLSurface surface;

static void start_double(void) { window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER)); }
static void start_single(void) { window = start_window(LIST(GLX_RGBA)); }

static void start_paced(void)
{
    start_double();
    glXSwapIntervalMESA(1);
}

static void start_egl(void)
{
    EGLConfig config;
    EGLint count;
    window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, SIZE, SIZE, 0, 0, 0);
    egl = eglGetDisplay(display);
    CHECK(eglInitialize(egl, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    CHECK(eglChooseConfig(egl, NULL, &config, 1, &count));
    surface = eglCreateWindowSurface(egl, config, window, NULL);
    CHECK(eglMakeCurrent(egl, surface, surface, eglCreateContext(egl, config, NULL, NULL)));
}

static void swap(void) { glXSwapBuffers(display, window); }
static void swap_egl(void) { eglSwapBuffers(egl, surface); }

/* Ways to show a frame. */
static const struct Loop {
    void (*start)(void), (*show)(void);
} loops[] = {
    {start_double, swap},      {start_paced, swap},   {start_single, glFlush}, {start_single, glFinish},
    {start_single, glXWaitGL}, {start_single, glXWaitX}, {start_egl, swap_egl},
};

static void in_each_loop(void (*test)(const struct Loop *))
{
    for (int i = 0; i < COUNT(loops); i++) {
        int status = -1;
        if (fork() == 0) {
            alarm(100);
            open_display();
            test(&loops[i]);
            exit(0);
        }
        wait(&status);
        CHECK_EQUAL(status << 8 | i, i);
    }
}

static atomic_int frames;

static void *draw_for_ever(void *argument)
{
    const struct Loop *loop = argument;
    loop->start();
    for (;; frames++) {
        clear(RED);
        loop->show();
    }
    return NULL;
}

static void await_frames(int count)
{
    while (frames < count)
        usleep(1000);
}

static void cancel_the_thread(const struct Loop *loop)
{
    pthread_t thread;
    void *result;
    pthread_create(&thread, NULL, draw_for_ever, (void *)loop);
    await_frames(3);
    pthread_cancel(thread);
    pthread_join(thread, &result);
    CHECK(result == PTHREAD_CANCELED);
    /* It has left no lock behind. */
    start_single();
    draw_picture();
    glFinish();
    check_picture(window);
}

static void a_cancelled_thread_ends_between_frames(void) { in_each_loop(cancel_the_thread); }

static void *start_when_cancelled(void *started)
{
    pthread_cancel(pthread_self());
    visual = glXChooseVisual(display, 0, LIST(GLX_RGBA));
    context = glXCreateContext(display, visual, NULL, True);
    bind(window);
    draw_picture();
    *(int *)started = read_color(8, 8) == MAGENTA;
    glFlush();
    return NULL;
}

static void a_cancellation_waits_while_we_start(void)
{
    pthread_t thread;
    void *result;
    int started = 0;
    open_display();
    window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, SIZE, SIZE, 0, 0, 0);
    pthread_create(&thread, NULL, start_when_cancelled, &started);
    pthread_join(thread, &result);
    CHECK(started && result == PTHREAD_CANCELED);
}

static void lock_the_display(const struct Loop *loop)
{
    pthread_t thread;
    pthread_create(&thread, NULL, draw_for_ever, (void *)loop);
    await_frames(1);
    for (int round = 0; round < 10; round++) {
        XLockDisplay(display);
        XNoOp(display);
        /* The other thread comes to wait for the display, inside its call. */
        usleep(3000);
        if (egl) {
            EGLint width;
            CHECK(eglQuerySurface(egl, surface, EGL_WIDTH, &width) && width == SIZE);
        } else {
            GLXContext own = glXCreateContext(display, visual, NULL, True);
            CHECK(glXMakeCurrent(display, new_window(visual), own));
            glXSwapIntervalEXT(display, window, 0);
            glXQueryDrawable(display, window, GLX_WIDTH, &(unsigned){0});
            glXSwapBuffers(display, glXGetCurrentDrawable());
        }
        XUnlockDisplay(display);
        await_frames(frames + 1);
    }
    _exit(0);
}

static void the_program_may_hold_the_display(void) { in_each_loop(lock_the_display); }

static int losses;

static void tidy_up(void)
{
    glXMakeCurrent(display, None, NULL);
    glXDestroyContext(display, context);
    eglTerminate(egl);
    _exit(losses != 1);
}

/* Xlib calls exit when this returns. */
static int note_loss(Display *lost) { return ++losses; }

static void lose_the_connection(const struct Loop *loop)
{
    Display *manager = XOpenDisplay(NULL);
    XSetIOErrorHandler(note_loss);
    loop->start();
    atexit(tidy_up);
    for (int frame = 0; frame < 10; frame++) {
        clear(RED);
        loop->show();
        if (frame == 1) {
            XKillClient(manager, window);
            XSync(manager, False);
        }
    }
    _exit(2);
}

static void a_lost_connection_reaches_the_handler(void) { in_each_loop(lose_the_connection); }

/* An EGL display outlasts its X display until the next eglInitialize at which its context is not
 * current, or at which its address is used again. So one or two may be left, unless they go first. */
static size_t bytes_in_use(const struct Loop *loop)
{
    if (loop->start == start_egl)
        CHECK(eglReleaseThread() && eglInitialize(eglGetDisplay(EGL_DEFAULT_DISPLAY), NULL, NULL));
    return mallinfo2().uordblks;
}

static void open_and_close_displays(const struct Loop *loop)
{
    enum { WARM_UP = 5, ROUNDS = 20 };
    size_t before = 0;
    for (int round = -WARM_UP; round < ROUNDS; round++) {
        if (round == 0)
            before = bytes_in_use(loop);
        loop->start();
        clear(RED);
        loop->show();
        XFree(visual);
        /* Keep the next display from this one's address. */
        XCloseDisplay(display);
        CHECK(malloc(2048));
        open_display();
    }
    CHECK(bytes_in_use(loop) < before + ROUNDS * (2048 + 256));
}

static void a_closed_display_frees_what_it_had(void) { in_each_loop(open_and_close_displays); }

int main(void)
{
    static const Case cases[] = {
        CASE(a_cancelled_thread_ends_between_frames),
        CASE(a_cancellation_waits_while_we_start),
        CASE(the_program_may_hold_the_display),
        CASE(a_lost_connection_reaches_the_handler),
        CASE(a_closed_display_frees_what_it_had),
    };
    XInitThreads();
    return run_cases(NULL, cases, COUNT(cases));
}
