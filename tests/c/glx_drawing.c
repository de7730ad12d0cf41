/* What GLX shows. The colours here are exact on screens of depth 8, 16 and 24. */
#include "glx_setup.h"

#include <pthread.h>
#include <unistd.h>

static void swap_shows_the_back_buffer(void)
{
    Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    draw_picture();
    glFinish();
    CHECK_EQUAL(shown(window, 8, 23), BLACK);
    glXSwapBuffers(display, window);
    check_picture(window);
    CHECK_EQUAL(read_color(8, 23), MAGENTA);
    clear(BLUE);
    glReadBuffer(GL_FRONT);
    CHECK_EQUAL(read_color(8, 23), MAGENTA);
}

static void flush_shows_a_single_buffer(void)
{
    Window window = start_window(LIST(GLX_RGBA));
    draw_picture();
    glFlush();
    check_picture(window);
}

/* After the pause, the workers get the large draw whole, before anyone knows what it covers. */
static void a_swap_shows_what_the_workers_have_only_begun(void)
{
    static GLfloat points[4000][2];
    for (size_t i = 0; i < COUNT(points); i++)
        points[i][0] = points[i][1] = (float)SIZE * i / COUNT(points);
    Window window = start_window(LIST(GLX_RGBA));
    glVertexPointer(2, GL_FLOAT, 0, points);
    glEnableClientState(GL_VERTEX_ARRAY);
    GLuint list = glGenLists(1);
    glNewList(list, GL_COMPILE);
    glDrawArrays(GL_POINTS, 0, COUNT(points));
    glEndList();
    for (int frame = 0; frame < 20; frame++) {
        unsigned color = frame % 2 ? YELLOW : BLUE;
        clear(BLACK);
        usleep(2000);
        glColor3ub(color >> 16, color >> 8, color);
        glCallList(list);
        glXSwapBuffers(display, window);
        CHECK_EQUAL(shown(window, 40, 40), color);
    }
}

static void draw_band(void)
{
    xor_color(WHITE);
    glBegin(GL_LINE_LOOP);
    glVertex2f(10.5f, 10.5f);
    glVertex2f(50.5f, 10.5f);
    glVertex2f(50.5f, 50.5f);
    glVertex2f(10.5f, 50.5f);
    glEnd();
    glFlush();
}

static void rubber_band_disturbs_nothing_else(void)
{
    Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    draw_picture();
    glXSwapBuffers(display, window);
    clear(GREEN);
    x_square(window, visual->blue_mask, 30, 34);
    glDrawBuffer(GL_FRONT);
    draw_band();
    CHECK_EQUAL(shown(window, 10, 20), GREEN);
    CHECK_EQUAL(shown(window, 50, 20), BLUE);
    CHECK_EQUAL(shown(window, 31, 31), BLUE);
    draw_band();
    CHECK_EQUAL(shown(window, 10, 20), MAGENTA);
    CHECK_EQUAL(shown(window, 50, 20), YELLOW);
    CHECK_EQUAL(shown(window, 31, 31), BLUE);
}

/* The library cannot see what another connection draws. */
static void x_square_from_elsewhere(Drawable drawable, unsigned long pixel, int low, int high)
{
    Display *first = display;
    XSync(first, False);
    open_display();
    x_square(drawable, pixel, low, high);
    XCloseDisplay(display);
    display = first;
}

static void only_changed_pixels_are_sent(void)
{
    Window window = start_window(LIST(GLX_RGBA));
    clear(YELLOW);
    glFinish();
    x_square_from_elsewhere(window, visual->blue_mask, 30, 34);
    draw_band();
    CHECK_EQUAL(shown(window, 10, 20), BLUE);
    CHECK_EQUAL(shown(window, 31, 31), BLUE);
}

static void redrawing_the_same_picture_repairs_the_window(void)
{
    Window window = start_window(LIST(GLX_RGBA));
    glColor3f(1, 0, 0);
    for (int i = 0; i < 2; i++) {
        x_square_from_elsewhere(window, 0, 0, SIZE);
        glRecti(8, 8, 24, 24);
        glFlush();
        CHECK_EQUAL(shown(window, 10, 10), RED);
    }
}

static void what_x_drew_is_the_destination(void)
{
    Window window = start_window(LIST(GLX_RGBA));
    clear(GREEN);
    glXWaitGL();
    x_square_from_elsewhere(window, visual->red_mask, 0, 20);
    glXWaitX();
    xor_square(CYAN, 10, 30);
    glXWaitGL();
    CHECK_EQUAL(shown(window, 5, 5), RED);
    CHECK_EQUAL(shown(window, 15, 15), WHITE);
    CHECK_EQUAL(shown(window, 25, 25), BLUE);
}

static void covered_pixels_survive_waiting_for_x(void)
{
    Window window = start_window(LIST(GLX_RGBA));
    draw_picture();
    glFinish();
    XMoveWindow(display, new_window(visual), 0, 0);
    XMoveWindow(display, window, -SIZE / 2, 0);
    glXWaitX();
    CHECK_EQUAL(read_color(8, 23), MAGENTA);
    CHECK_EQUAL(read_color(SIZE - 1, 0), YELLOW);
}

static void a_pixmap_keeps_what_x_drew(void)
{
    choose_visual(LIST(GLX_RGBA));
    Pixmap pixmap = XCreatePixmap(display, DefaultRootWindow(display), SIZE, SIZE, visual->depth);
    x_square(pixmap, visual->red_mask, 0, SIZE);
    bind(glXCreateGLXPixmap(display, visual, pixmap));
    xor_square(GREEN, 10, 30);
    glXMakeCurrent(display, None, NULL);
    CHECK_EQUAL(server_pixel(pixmap, 10, 29), visual->red_mask | visual->green_mask);
    CHECK_EQUAL(server_pixel(pixmap, 10, 30), visual->red_mask);
}

static void part_of_the_back_buffer_can_be_shown(void)
{
    Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    clear(YELLOW);
    glXSwapBuffers(display, window);
    clear(MAGENTA);
    glXCopySubBufferMESA(display, window, 8, -1000, 1000, 1024);
    check_picture(window);
}

static void each_buffer_is_its_own_destination(void)
{
    static const GLenum buffers[] = {GL_FRONT_LEFT, GL_BACK_LEFT, GL_FRONT_RIGHT, GL_BACK_RIGHT,
                                     GL_AUX0,       GL_AUX1,      GL_AUX2,        GL_AUX3};
    static const unsigned colors[] = {BLACK, BLUE, GREEN, CYAN, RED, MAGENTA, YELLOW, WHITE};
    Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STEREO, GLX_AUX_BUFFERS, 4));
    for (int i = 0; i < 8; i++) {
        glDrawBuffer(buffers[i]);
        clear(colors[i]);
    }
    glDrawBuffer(GL_FRONT_AND_BACK);
    xor_square(RED, 0, 8);
    glDrawBuffer(GL_RIGHT);
    xor_square(RED, 8, 16);
    glDrawBuffersARB(4, buffers + 4);
    xor_square(RED, 16, 24);
    for (int i = 0; i < 8; i++) {
        glReadBuffer(buffers[i]);
        CHECK_EQUAL(read_color(4, 4), colors[i] ^ (i < 4 ? RED : 0));
        CHECK_EQUAL(read_color(12, 12), colors[i] ^ (i == 2 || i == 3 ? RED : 0));
        CHECK_EQUAL(read_color(20, 20), colors[i] ^ (i >= 4 ? RED : 0));
    }
    glXSwapBuffers(display, window);
    CHECK_EQUAL(shown(window, 4, 4), MAGENTA);
    glReadBuffer(GL_FRONT_RIGHT);
    CHECK_EQUAL(read_color(12, 12), WHITE);
}

static void accumulation_returns_to_the_window(void)
{
    Window window = start_window(LIST(GLX_RGBA, GLX_ACCUM_RED_SIZE, 16));
    clear(RED);
    glAccum(GL_LOAD, 1);
    clear(BLUE);
    glAccum(GL_ACCUM, 1);
    glFlush();
    glAccum(GL_RETURN, 1);
    glFlush();
    CHECK_EQUAL(shown(window, 1, 1), MAGENTA);
}

static void logic_ops_work_on_each_sample(void)
{
    Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_SAMPLES, 2));
    clear(BLACK);
    xor_color(WHITE);
    glRectf(0, 0, 10.5f, SIZE);
    glXSwapBuffers(display, window);
    CHECK(shown(window, 10, 5) != BLACK && shown(window, 10, 5) != WHITE);
    glRectf(10.5f, 0, SIZE, SIZE);
    glXSwapBuffers(display, window);
    CHECK_EQUAL(shown(window, 10, 5), WHITE);
}

/* The frames are mostly background, which a swap sends only where it is new. */
static void every_swap_shows_the_whole_back_buffer(void)
{
    enum { WIDTH = 230, HEIGHT = 170 };
    static unsigned drawn[HEIGHT][WIDTH];
    if (DefaultDepth(display, DefaultScreen(display)) != 24)
        return;
    for (int samples = 0; samples <= 4; samples += 4) {
        Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_SAMPLES, samples));
        XMoveResizeWindow(display, window, 0, 0, WIDTH, HEIGHT);
        pixel_view(WIDTH, HEIGHT);
        for (int frame = 0; frame < 60; frame++) {
            clear(frame / 7 % 2 ? BLUE : BLACK);
            xor_color(RED);
            glRectf(frame * 37 % WIDTH, frame * 23 % HEIGHT, 100.5f, 90.5f);
            glReadPixels(0, 0, WIDTH, HEIGHT, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, drawn);
            glXSwapBuffers(display, window);
            XImage *image = XGetImage(display, window, 0, 0, WIDTH, HEIGHT, AllPlanes, ZPixmap);
            for (int y = 0; y < HEIGHT; y++)
                for (int x = 0; x < WIDTH; x++)
                    CHECK_EQUAL(XGetPixel(image, x, HEIGHT - 1 - y), drawn[y][x] & WHITE);
            XDestroyImage(image);
            if (frame % 5 == 1) {
                x_square(window, GREEN, 4, 40);
                glXWaitX();
            }
            if (frame % 5 == 1 || frame % 5 == 3) {
                glDrawBuffer(GL_FRONT);
                xor_square(CYAN, 120, 160);
                glFlush();
                glDrawBuffer(GL_BACK);
            }
        }
    }
}

static void buffers_follow_the_window(void)
{
    Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 1));
    for (int size = 760; size > 30; size /= 4) {
        XResizeWindow(display, window, size + 1, size);
        pixel_view(size + 1, size);
        clear(YELLOW);
        xor_square(CYAN, 8, 24);
        glXSwapBuffers(display, window);
        check_picture(window);
        CHECK_EQUAL(shown(window, size, size - 1), YELLOW);
    }
    /* With no call of glViewport, a swap finds out. */
    XResizeWindow(display, window, 120, 120);
    for (int frame = 0; frame < 3; frame++) {
        clear(RED);
        glXSwapBuffers(display, window);
    }
    CHECK_EQUAL(shown(window, 119, 0), RED);
    /* So does a flush of the front buffer. */
    XResizeWindow(display, window, 140, 140);
    glDrawBuffer(GL_FRONT);
    for (int frame = 0; frame < 2; frame++) {
        clear(GREEN);
        glFlush();
    }
    CHECK_EQUAL(shown(window, 139, 0), GREEN);
}

static void reading_and_drawing_can_differ(void)
{
    Window window = start_window(LIST(GLX_RGBA));
    GLXFBConfig config = choose_config(LIST(GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT));
    GLXPbuffer pbuffer =
        glXCreatePbuffer(display, config, LIST(GLX_PBUFFER_WIDTH, SIZE, GLX_PBUFFER_HEIGHT, SIZE));
    clear(YELLOW);
    bind(pbuffer);
    clear(CYAN);
    CHECK(glXMakeContextCurrent(display, window, pbuffer, context));
    CHECK_EQUAL(glXGetCurrentReadDrawable(), pbuffer);
    xor_color(BLACK);
    glRasterPos2i(8, 8);
    glCopyPixels(0, 0, 16, 16, GL_COLOR);
    glFlush();
    check_picture(window);
}

static void fonts_match_xlib(void)
{
    Window window = start_window(LIST(GLX_RGBA)), reference = new_window(visual);
    XGCValues values = {.foreground = visual->red_mask, .font = XLoadFont(display, "fixed")};
    GC gc = XCreateGC(display, reference, GCForeground | GCFont, &values);
    XDrawString(display, reference, gc, 2, SIZE - 6, "Fg |_", 5);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 99);
    glXUseXFont(values.font, ' ', 96, 1000 + ' ');
    clear(BLACK);
    glColor3f(1, 0, 0);
    glRasterPos2i(2, 6);
    glListBase(1000);
    glCallLists(5, GL_UNSIGNED_BYTE, "Fg |_");
    glFinish();
    int inked = 0;
    for (int y = 0; y < 20; y++)
        for (int x = 0; x < 36; x++) {
            unsigned long pixel = server_pixel(reference, x, y);
            CHECK_EQUAL(server_pixel(window, x, y), pixel);
            inked += pixel != 0;
        }
    CHECK(inked > 20);
}

static void *draw_frames(void *window)
{
    GLXContext own = glXCreateContext(display, visual, context, True);
    CHECK(glXMakeCurrent(display, *(Window *)window, own));
    for (int frame = 0; frame < 30; frame++) {
        glCallList(1);
        glXSwapBuffers(display, *(Window *)window);
    }
    return NULL;
}

static void threads_draw_a_shared_list_at_once(void)
{
    Window windows[4];
    pthread_t threads[4];
    start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    glNewList(1, GL_COMPILE);
    draw_picture();
    glEndList();
    for (int i = 0; i < 4; i++) {
        windows[i] = new_window(visual);
        pthread_create(&threads[i], NULL, draw_frames, &windows[i]);
    }
    for (int i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
        check_picture(windows[i]);
    }
}

enum { HALF = 128 };

struct Half {
    Window window;
    int x;
};

/* Each read has the other thread's clears written too. */
static void *draw_in_own_half(void *half)
{
    const struct Half *own = half;
    CHECK(glXMakeCurrent(display, own->window, glXCreateContext(display, visual, NULL, True)));
    pixel_view(2 * HALF, 2 * HALF);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_SCISSOR_TEST);
    glScissor(own->x, 0, HALF, 2 * HALF);
    for (int frame = 0; frame < 300; frame++) {
        static _Thread_local GLubyte depths[2 * HALF][HALF];
        glClear(GL_DEPTH_BUFFER_BIT);
        glRecti(0, 0, 2 * HALF, HALF + frame % HALF);
        glReadPixels(own->x, 0, HALF, 2 * HALF, GL_DEPTH_COMPONENT, GL_UNSIGNED_BYTE, depths);
        for (int y = 0; y < 2 * HALF; y++)
            CHECK_EQUAL(depths[y][y % HALF] == 255, y >= HALF + frame % HALF);
    }
    return NULL;
}

static void threads_share_the_depths_of_a_window(void)
{
    Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 24));
    XResizeWindow(display, window, 2 * HALF, 2 * HALF);
    XSync(display, False);
    glViewport(0, 0, 2 * HALF, 2 * HALF);
    pthread_t thread;
    pthread_create(&thread, NULL, draw_in_own_half, &(struct Half){window, HALF});
    draw_in_own_half(&(struct Half){window, 0});
    pthread_join(thread, NULL);
}

static void closing_things_is_harmless(void)
{
    Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    glDrawBuffer(GL_FRONT_AND_BACK);
    XDestroyWindow(display, window);
    draw_picture();
    glXWaitX();
    glXSwapBuffers(display, window);
    bind(new_window(visual));
    XCloseDisplay(display);
    draw_picture();
    glFinish();
    CHECK_EQUAL(read_color(8, 23), MAGENTA);
    CHECK(!glXGetCurrentDisplay());
    CHECK(glXMakeCurrent(display, None, NULL));
    glXDestroyContext(display, context);
    open_display();
    flush_shows_a_single_buffer();
}

int main(void)
{
    static const Case cases[] = {
        CASE(swap_shows_the_back_buffer),
        CASE(flush_shows_a_single_buffer),
        CASE(a_swap_shows_what_the_workers_have_only_begun),
        CASE(rubber_band_disturbs_nothing_else),
        CASE(only_changed_pixels_are_sent),
        CASE(redrawing_the_same_picture_repairs_the_window),
        CASE(what_x_drew_is_the_destination),
        CASE(covered_pixels_survive_waiting_for_x),
        CASE(a_pixmap_keeps_what_x_drew),
        CASE(part_of_the_back_buffer_can_be_shown),
        CASE(each_buffer_is_its_own_destination),
        CASE(accumulation_returns_to_the_window),
        CASE(logic_ops_work_on_each_sample),
        CASE(every_swap_shows_the_whole_back_buffer),
        CASE(buffers_follow_the_window),
        CASE(reading_and_drawing_can_differ),
        CASE(fonts_match_xlib),
        CASE(threads_draw_a_shared_list_at_once),
        CASE(threads_share_the_depths_of_a_window),
        CASE(closing_things_is_harmless),
    };
    XInitThreads();
    return run_cases(open_display, cases, COUNT(cases));
}
