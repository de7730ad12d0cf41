// wxWidgets, which asks for 3.2 core and falls back.
#include <wx/app.h>
#include <wx/dcclient.h>
#include <wx/frame.h>
#include <wx/glcanvas.h>
#include <wx/log.h>

#include "picture.h"

struct Application : wxApp {
    bool OnInit() override
    {
        auto frame = new wxFrame(nullptr, wxID_ANY, "", {0, 0}, {SIZE, SIZE}, wxBORDER_NONE);
        auto canvas = new wxGLCanvas(frame);
        wxGLContextAttrs modern, legacy;
        modern.CoreProfile().OGLVersion(3, 2).EndList();
        legacy.CompatibilityProfile().OGLVersion(2, 1).EndList();
        wxLog::EnableLogging(false);
        CHECK(!wxGLContext(canvas, nullptr, &modern).IsOK());
        auto context = new wxGLContext(canvas, nullptr, &legacy);
        canvas->Bind(wxEVT_PAINT, [=](wxPaintEvent &) {
            wxPaintDC painting(canvas);
            CHECK(canvas->SetCurrent(*context));
            draw_picture();
            canvas->SwapBuffers();
        });
        return frame->Show();
    }
};

wxIMPLEMENT_APP(Application);
