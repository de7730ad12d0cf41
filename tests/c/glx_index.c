/* Colour index in a window, with a palette set through Xlib. */
#include "glx_setup.h"

static Colormap colormap;
static unsigned long cells[4];

static void store(int cell, unsigned color)
{
    XColor stored = {cells[cell], (color >> 16) * 0x101, (color >> 8 & 255) * 0x101,
                     (color & 255) * 0x101, DoRed | DoGreen | DoBlue};
    XStoreColor(display, colormap, &stored);
}

static Window start(int *attributes)
{
    static const unsigned palette[] = {BLACK, RED, CYAN, YELLOW};
    choose_visual(attributes);
    colormap = XCreateColormap(display, DefaultRootWindow(display), visual->visual, AllocNone);
    CHECK(XAllocColorCells(display, colormap, True, NULL, 0, cells, 4));
    for (int i = 0; i < 4; i++)
        store(i, palette[i]);
    Window window = window_with(visual, colormap);
    bind(window);
    glEnable(GL_INDEX_LOGIC_OP);
    glLogicOp(GL_XOR);
    return window;
}

static void clear_to_cell(int cell)
{
    glClearIndex(cells[cell]);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void xor_into_front_and_back(void)
{
    Window window = start(LIST(GLX_DOUBLEBUFFER, GLX_BUFFER_SIZE, 8));
    clear_to_cell(1);
    glXSwapBuffers(display, window);
    clear_to_cell(2);
    glDrawBuffer(GL_FRONT_AND_BACK);
    glIndexi(cells[1] ^ cells[2]);
    glRecti(8, 8, 24, 24);
    glFlush();
    CHECK_EQUAL(shown(window, 4, 4), RED);
    CHECK_EQUAL(shown(window, 10, 10), CYAN);
    glXSwapBuffers(display, window);
    CHECK_EQUAL(shown(window, 4, 4), CYAN);
    CHECK_EQUAL(shown(window, 10, 10), RED);
}

static void a_new_palette_needs_no_redrawing(void)
{
    Window window = start(LIST(GLX_USE_GL));
    clear_to_cell(3);
    glFlush();
    CHECK_EQUAL(shown(window, 4, 4), YELLOW);
    store(3, BLUE);
    glFlush();
    CHECK_EQUAL(shown(window, 4, 4), BLUE);
}

static void an_index_that_x_drew_is_the_destination(void)
{
    Window window = start(LIST(GLX_USE_GL));
    clear_to_cell(3);
    glXWaitGL();
    x_square(window, cells[1], 0, 20);
    glXWaitX();
    glIndexi(cells[1] ^ cells[2]);
    glRecti(10, 10, 20, 20);
    glXWaitGL();
    CHECK_EQUAL(shown(window, 15, 15), CYAN);
}

int main(void)
{
    static const Case cases[] = {
        CASE(xor_into_front_and_back),
        CASE(a_new_palette_needs_no_redrawing),
        CASE(an_index_that_x_drew_is_the_destination),
    };
    return run_cases(open_display, cases, COUNT(cases));
}
