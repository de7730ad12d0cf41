// FLTK, whose text in a GL window comes from glXUseXFont or from textures.
#include "screen.h"

#include <FL/Fl.H>
#include <FL/Fl_Gl_Window.H>
#include <FL/gl.h>
#include <FL/x.H>

struct Canvas : Fl_Gl_Window {
    bool drawn = false;

    Canvas() : Fl_Gl_Window(SIZE, SIZE) {}

    void draw() override
    {
        draw_picture();
        gl_font(FL_HELVETICA, 14);
        gl_draw("MMM", 26, 30);
        drawn = true;
    }
};

int main()
{
    Canvas canvas;
    canvas.show();
    while (!canvas.drawn)
        Fl::wait(0.01);
    display = fl_display;
    check_picture(fl_xid(&canvas));
    int inked = 0;
    for (int x = 26; x < SIZE; x++)
        inked += shown(fl_xid(&canvas), x, 34) == MAGENTA;
    CHECK(inked >= 6);
    return 0;
}
