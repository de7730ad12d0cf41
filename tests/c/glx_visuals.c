/* What a visual stands for, on a screen of depth 24. */
#include "glx_setup.h"

static XVisualInfo *visuals;
static int visual_count;

static void set_up(void)
{
    open_display();
    visuals = XGetVisualInfo(display, 0, NULL, &visual_count);
}

static int of_visual(XVisualInfo *info, int name)
{
    int value = -1;
    CHECK_EQUAL(glXGetConfig(display, info, name, &value), Success);
    return value;
}

static int of_config(GLXFBConfig config, int name)
{
    int value = -1;
    CHECK_EQUAL(glXGetFBConfigAttrib(display, config, name, &value), Success);
    return value;
}

static int integer(GLenum name)
{
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

static void draw_on(XVisualInfo *info)
{
    context = glXCreateContext(display, info, NULL, True);
    bind(new_window(info));
}

static void each_visual_has_a_config(void)
{
    int count;
    GLXFBConfig *configs = glXGetFBConfigs(display, 0, &count);
    for (XVisualInfo *info = visuals; info < visuals + visual_count; info++) {
        int found = 0;
        CHECK(of_visual(info, GLX_USE_GL));
        while (found < count && of_config(configs[found], GLX_VISUAL_ID) != info->visualid)
            found++;
        CHECK(found < count);
        if (of_visual(info, GLX_RGBA))
            CHECK_EQUAL(of_visual(info, GLX_FBCONFIG_ID), of_config(configs[found], GLX_FBCONFIG_ID));
    }
}

static void a_visual_stays_what_it_was_said_to_be(void)
{
    int first = of_visual(visuals, GLX_FBCONFIG_ID), count;
    GLXFBConfig *configs = glXGetFBConfigs(display, 0, &count);
    for (int i = 0; i < count; i++) {
        XVisualInfo *chosen = glXGetVisualFromFBConfig(display, configs[i]);
        CHECK_EQUAL(of_visual(chosen, GLX_FBCONFIG_ID), of_config(configs[i], GLX_FBCONFIG_ID));
        XFree(chosen);
        XVisualInfo *fetched = XGetVisualInfo(display, VisualIDMask, visuals, &(int){0});
        CHECK_EQUAL(of_visual(fetched, GLX_FBCONFIG_ID), first);
        XFree(fetched);
    }
    draw_on(visuals);
    CHECK_EQUAL(integer(GL_DOUBLEBUFFER), of_visual(visuals, GLX_DOUBLEBUFFER));
    CHECK_EQUAL(integer(GL_DEPTH_BITS), of_visual(visuals, GLX_DEPTH_SIZE));
}

/* As SDL does, after a library has looked at every visual. */
static void a_choice_holds_for_a_visual_fetched_anew(void)
{
    for (int i = 0; i < visual_count; i++)
        of_visual(&visuals[i], GLX_RGBA);
    XVisualInfo *chosen = glXChooseVisual(display, 0, LIST(GLX_RGBA));
    draw_on(XGetVisualInfo(display, VisualIDMask, chosen, &(int){0}));
    CHECK(!integer(GL_DOUBLEBUFFER));
}

static void direct_color_is_rgba_unless_said_otherwise(void)
{
    XVisualInfo *first = XGetVisualInfo(display, VisualClassMask, &(XVisualInfo){.class = DirectColor}, &visual_count);
    for (XVisualInfo *info = first; info < first + visual_count; info += visual_count > 1 ? visual_count - 1 : 1) {
        of_visual(info, GLX_USE_GL);
        draw_on(info);
        draw_picture();
        glXSwapBuffers(display, glXGetCurrentDrawable());
        CHECK_EQUAL(server_pixel(glXGetCurrentDrawable(), 8, 8), MAGENTA);
    }
}

static void index_mode_can_be_searched_for(void)
{
    XVisualInfo *info = visuals;
    while (of_visual(info, GLX_RGBA))
        CHECK(++info < visuals + visual_count);
    draw_on(info);
    CHECK(integer(GL_INDEX_MODE));
}

static void index_mode_can_be_chosen(void)
{
    XVisualInfo *chosen = glXChooseVisual(display, 0, LIST(GLX_BUFFER_SIZE, 8));
    draw_on(XGetVisualInfo(display, VisualIDMask, chosen, &(int){0}));
    CHECK(integer(GL_INDEX_MODE));
}

static void special_buffers_come_when_asked_for(void)
{
    for (int wanted = 0; wanted < 8; wanted++) {
        int depth = wanted & 1 ? 32 : 24, samples = wanted & 2 ? 8 : 0, srgb = wanted >> 2;
        Window window = start_window(LIST(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, depth, GLX_SAMPLES, samples,
                                          GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, srgb ? True : GLX_DONT_CARE));
        CHECK(integer(GL_DEPTH_BITS) == depth && integer(GL_SAMPLES) == samples);
        draw_picture();
        glXSwapBuffers(display, window);
        check_picture(window);
        glEnable(GL_FRAMEBUFFER_SRGB);
        clear(0x33);
        glXSwapBuffers(display, window);
        CHECK_EQUAL(shown(window, 0, 0), srgb ? 0x7C : 0x33);
    }
}

int main(void)
{
    static const Case cases[] = {
        CASE(each_visual_has_a_config),
        CASE(a_visual_stays_what_it_was_said_to_be),
        CASE(a_choice_holds_for_a_visual_fetched_anew),
        CASE(direct_color_is_rgba_unless_said_otherwise),
        CASE(index_mode_can_be_searched_for),
        CASE(index_mode_can_be_chosen),
        CASE(special_buffers_come_when_asked_for),
    };
    return run_cases(set_up, cases, COUNT(cases));
}
