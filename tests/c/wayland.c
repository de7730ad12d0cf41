/* EGL on Wayland. The compositor's output is a window on the X server that DISPLAY names. */
#include "cases.h"
#include "screen.h"
#include "wayland_window.h"

#include <wayland-egl.h>

#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <sys/socket.h>

#define LIST(...) ((EGLint[]){__VA_ARGS__, EGL_NONE})
#define REFUSED(call, error) (CHECK(!(call)), CHECK_EQUAL(eglGetError(), error))

enum { PRESENT_OPAQUE = 0x31DF };

static struct wl_display *connection;
static struct wl_egl_window *window;
static EGLDisplay egl;
static EGLConfig config;
static EGLSurface surface;

static void set_up(void)
{
    open_display();
    connection = connect_to_compositor();
    egl = eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, connection, NULL);
    CHECK(egl == eglGetDisplay((EGLNativeDisplayType)connection));
    CHECK(eglInitialize(egl, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
}

static void start_on(struct wl_surface *native, const EGLint *wanted, const EGLint *attributes)
{
    EGLint count = 0;
    CHECK(eglChooseConfig(egl, wanted, &config, 1, &count) && count);
    window = wl_egl_window_create(native, SIZE, SIZE);
    surface = eglCreatePlatformWindowSurfaceEXT(egl, config, window, attributes);
    CHECK(eglMakeCurrent(egl, surface, surface, eglCreateContext(egl, config, NULL, NULL)));
}

static void start(void) { start_on(new_top_level(connection), NULL, NULL); }

static void swap(void) { CHECK(eglSwapBuffers(egl, surface)); }

typedef struct {
    int left, bottom, width, height, count;
} Patch;

/* The pixels of a colour on the compositor's output, and the box around them. */
static Patch find(unsigned color)
{
    enum { WIDTH = 513, HEIGHT = 385 };
    XImage *image = XGetImage(display, DefaultRootWindow(display), 0, 0, WIDTH, HEIGHT, 0xFFFFFF, ZPixmap);
    int left = WIDTH, bottom = HEIGHT, right = 0, top = 0, count = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            if (XGetPixel(image, x, HEIGHT - 1 - y) == color) {
                left = x < left ? x : left, right = x > right ? x : right;
                bottom = y < bottom ? y : bottom, top = y;
                count++;
            }
    XDestroyImage(image);
    return (Patch){left, bottom, right - left + 1, top - bottom + 1, count};
}

static Patch await(unsigned color, int count)
{
    Patch patch = find(color);
    for (int tries = 0; patch.count != count && tries < 3000; tries++) {
        usleep(10000);
        patch = find(color);
    }
    CHECK_EQUAL(patch.count, count);
    return patch;
}

static void await_picture(void)
{
    Patch square = await(MAGENTA, 16 * 16), ground = await(YELLOW, SIZE * SIZE - 16 * 16);
    CHECK(ground.width == SIZE && square.width == 16);
    CHECK(square.left == ground.left + 8 && square.bottom == ground.bottom + 8);
}

static void a_swap_shows_the_picture(void)
{
    start();
    REFUSED(eglCreateWindowSurface(egl, config, (EGLNativeWindowType)window, NULL), EGL_BAD_ALLOC);
    REFUSED(eglCreatePlatformWindowSurface(egl, config, NULL, NULL), EGL_BAD_NATIVE_WINDOW);
    draw_picture();
    swap();
    await_picture();
}

static void samples_are_resolved_and_alpha_can_be_hidden(void)
{
    start_on(new_top_level(connection), LIST(EGL_SAMPLES, 8, EGL_ALPHA_SIZE, 8), LIST(PRESENT_OPAQUE, EGL_TRUE));
    draw_picture();
    swap();
    await_picture();
    glReadBuffer(GL_FRONT);
    CHECK_EQUAL(read_pixel(8, 8), (unsigned)MAGENTA << 8);
}

static void a_resize_holds_from_the_next_frame(void)
{
    int width, height;
    start();
    clear(RED);
    wl_egl_window_resize(window, 30, 20, 0, 0);
    swap();
    await(RED, SIZE * SIZE);
    clear(GREEN);
    swap();
    CHECK_EQUAL(await(GREEN, 30 * 20).width, 30);
    glViewport(0, 0, 50, 40);
    wl_egl_window_resize(window, 50, 40, 0, 0);
    CHECK(eglQuerySurface(egl, surface, EGL_WIDTH, &width) && width == 50);
    clear(BLUE);
    swap();
    CHECK_EQUAL(await(BLUE, 50 * 40).width, 50);
    wl_egl_window_get_attached_size(window, &width, &height);
    CHECK(width == 50 && height == 40);
}

static void xor_goes_into_the_front_buffer(void)
{
    start();
    pixel_view(SIZE, SIZE);
    clear(YELLOW);
    swap();
    glDrawBuffer(GL_FRONT);
    for (int pass = 0; pass < 6; pass++) {
        xor_square(BLUE, 30, 50);
        glFlush();
    }
    xor_square(CYAN, 8, 24);
    glFlush();
    await_picture();
}

static void only_the_damage_is_repainted(void)
{
    start();
    pixel_view(SIZE, SIZE);
    clear(YELLOW);
    swap();
    await(YELLOW, SIZE * SIZE);
    clear(MAGENTA);
    REFUSED(eglSwapBuffersWithDamageKHR(egl, surface, NULL, 1), EGL_BAD_PARAMETER);
    CHECK(eglSwapBuffersWithDamageKHR(egl, surface, (EGLint[]){8, 8, 16, 16}, 1));
    await_picture();
}

/* Each of the compositor's buffers has the background of an earlier frame. */
static void a_moving_square_leaves_no_trace(void)
{
    enum { WIDTH = 150, HEIGHT = 130 };
    start();
    wl_egl_window_resize(window, WIDTH, HEIGHT, 0, 0);
    pixel_view(WIDTH, HEIGHT);
    for (int frame = 0; frame < 12; frame++) {
        unsigned ground = frame / 5 % 2 ? YELLOW : CYAN;
        int side = 10 + frame;
        clear(ground);
        xor_square(ground ^ RED, 9 * frame, 9 * frame + side);
        swap();
        await(RED, side * side);
        await(ground, WIDTH * HEIGHT - side * side);
    }
}

static int our_mappings(void)
{
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[512];
    int count = 0;
    while (fgets(line, sizeof line, maps))
        count += strstr(line, "memfd:relicgl") != NULL;
    fclose(maps);
    return count;
}

static void buffers_are_used_again_and_freed(void)
{
    start();
    CHECK(eglSwapInterval(egl, 0));
    for (int frame = 0; frame < 300; frame++) {
        wl_egl_window_resize(window, 10 + frame / 20, 10, 0, 0);
        clear(frame == 299 ? CYAN : RED);
        swap();
        CHECK(our_mappings() <= 4);
    }
    await(CYAN, 24 * 10);
    CHECK(eglDestroySurface(egl, surface));
    CHECK_EQUAL(our_mappings(), 0);
}

static int frames_shown;

static void count_frame(void *data, struct wl_callback *callback, uint32_t time)
{
    frames_shown++;
}

static void a_swap_waits_for_the_last_frame_and_leaves_our_events_alone(void)
{
    static const struct wl_callback_listener listener = {count_frame};
    struct wl_surface *native = new_top_level(connection);
    start_on(native, NULL, NULL);
    int waited = 0;
    /* On a busy machine, a swap may run out of patience. */
    for (int frame = 0; frame < 10; frame++) {
        int before = frames_shown;
        wl_callback_add_listener(wl_surface_frame(native), &listener, NULL);
        swap();
        swap();
        CHECK_EQUAL(frames_shown, before);
        wl_display_dispatch_pending(connection);
        waited += frames_shown > before;
    }
    CHECK(waited >= 5);
}

static void a_hidden_window_goes_on(void)
{
    start_on(wl_compositor_create_surface(compositor), NULL, NULL);
    for (int frame = 0; frame < 3; frame++)
        swap();
}

static void a_lost_compositor_gives_an_error(void)
{
    start();
    swap();
    shutdown(wl_display_get_fd(connection), SHUT_RDWR);
    for (int frame = 0; eglSwapBuffers(egl, surface); frame++)
        CHECK(frame < 5);
    CHECK_EQUAL(eglGetError(), EGL_BAD_NATIVE_WINDOW);
    CHECK(eglTerminate(egl));
}

static void the_window_and_the_connection_may_end_first(void)
{
    start();
    swap();
    wl_egl_window_destroy(window);
    REFUSED(eglSwapBuffers(egl, surface), EGL_BAD_NATIVE_WINDOW);
    CHECK(eglDestroySurface(egl, surface));
    wl_display_disconnect(connection);
    glDrawBuffer(GL_FRONT);
    draw_picture();
    CHECK(eglTerminate(egl) && eglReleaseThread());
}

int main(void)
{
    static const Case cases[] = {
        CASE(a_swap_shows_the_picture),
        CASE(a_resize_holds_from_the_next_frame),
        CASE(samples_are_resolved_and_alpha_can_be_hidden),
        CASE(buffers_are_used_again_and_freed),
        CASE(xor_goes_into_the_front_buffer),
        CASE(a_swap_waits_for_the_last_frame_and_leaves_our_events_alone),
        CASE(a_hidden_window_goes_on),
        CASE(only_the_damage_is_repainted),
        CASE(a_moving_square_leaves_no_trace),
        CASE(a_lost_compositor_gives_an_error),
        CASE(the_window_and_the_connection_may_end_first),
    };
    return run_cases(set_up, cases, COUNT(cases));
}
