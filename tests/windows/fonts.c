/* wglUseFontBitmaps and wglUseFontOutlines, against what GDI draws. */
#include "wgl.h"

#include <math.h>

static HDC start_with_font(HGDIOBJ font)
{
    HDC dc = start_window(SWAPPING);
    SelectObject(dc, font);
    SetTextColor(dc, 0xffffff);
    SetBkMode(dc, TRANSPARENT);
    SetTextAlign(dc, TA_BASELINE);
    paint(dc, 0, 0, SIZE_X, SIZE_Y, 0);
    clear(0);
    return dc;
}

static HFONT scalable_font(int em)
{
    return CreateFontA(-em, 0, 0, 0, FW_BOLD, 0, 0, 0, DEFAULT_CHARSET, OUT_TT_ONLY_PRECIS, 0,
                       NONANTIALIASED_QUALITY, 0, "Tahoma");
}

/* The share of GDI's pixels in the window by which the back buffer differs. */
static double difference(HDC dc)
{
    int lit = 0, wrong = 0;
    for (int y = 0; y < SIZE_Y; y++)
        for (int x = 0; x < SIZE_X; x++) {
            lit += seen(dc, x, y) != 0;
            wrong += seen(dc, x, y) != read_pixel(x, y) >> 8;
        }
    CHECK(lit > 50);
    return (double)wrong / lit;
}

CASE(bitmap_glyphs_are_those_of_gdi)
{
    HGDIOBJ fonts[] = {scalable_font(16), GetStockObject(SYSTEM_FONT)};
    for (int i = 0; i < 2 * COUNT(fonts); i++) {
        HDC dc = start_with_font(fonts[i / 2]);
        glPixelStorei(GL_UNPACK_ROW_LENGTH, 99);
        CHECK((i % 2 ? wglUseFontBitmapsW : wglUseFontBitmapsA)(dc, 0, 256, 0));
        glRasterPos2i(3, 20);
        glCallLists(5, GL_UNSIGNED_BYTE, "Ag \xe9W");
        TextOutW(dc, 3, SIZE_Y - 20, L"Ag \xe9W", 5);
        CHECK(difference(dc) == 0);
        CHECK_ERROR(GL_NO_ERROR);
        CHECK_FAILS(wglUseFontBitmapsA(dc, 0, -1, 1), ERROR_INVALID_PARAMETER);
        DestroyWindow(WindowFromDC(dc));
    }
    CHECK_FAILS(wglUseFontBitmapsA(NULL, 0, 1, 1), ERROR_INVALID_HANDLE);
}

CASE(outline_glyphs_are_closed_solids_of_the_right_shape)
{
    enum { EM = 44 };
    HDC dc = start_with_font(scalable_font(EM));
    GLYPHMETRICSFLOAT metrics[128];
    CHECK(wglUseFontOutlinesA(dc, 0, 128, 1000, 0, 0.25, WGL_FONT_POLYGONS, metrics));
    TextOutA(dc, 2, SIZE_Y - 12, "Bg", 2);
    glEnable(GL_CULL_FACE);
    glTranslatef(2, 12, 0);
    glScalef(EM, EM, 1);
    glListBase(1000);
    glPushMatrix();
    glCallLists(2, GL_UNSIGNED_BYTE, "Bg");
    /* GDI moves edges to fit the pixels. Blank glyphs or filled holes would differ by more. */
    CHECK(difference(dc) < 0.5);
    GLfloat matrix[16];
    glGetFloatv(GL_MODELVIEW_MATRIX, matrix);
    CHECK(fabs(matrix[12] - 2 - EM * (metrics['B'].gmfCellIncX + metrics['g'].gmfCellIncX)) < 0.01);
    glPopMatrix();

    /* From any side, each ray enters as often as it leaves, and lit faces look at the viewer. */
    clear(0);
    glRotatef(40, 1, 2, 0);
    glEnable(GL_STENCIL_TEST);
    glEnable(GL_NORMALIZE);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    for (int back = 1; back >= 0; back--) {
        glCullFace(back ? GL_FRONT : GL_BACK);
        glStencilOp(GL_KEEP, GL_KEEP, back ? GL_INCR : GL_DECR);
        glPushMatrix();
        glCallList(1000 + 'B');
        glPopMatrix();
    }
    GLubyte stencil[SIZE_X * SIZE_Y];
    glReadPixels(0, 0, SIZE_X, SIZE_Y, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, stencil);
    int bright = 0;
    for (int i = 0; i < COUNT(stencil); i++) {
        CHECK_EQUAL(stencil[i], 0);
        bright += read_pixel(i % SIZE_X, i / SIZE_X) >> 24 > 100;
    }
    CHECK(bright > 200);
}

CASE(outline_glyphs_come_as_lines_and_only_from_scalable_fonts)
{
    HDC dc = start_with_font(scalable_font(12));
    GLYPHMETRICSFLOAT metrics;
    CHECK(wglUseFontOutlinesW(dc, 'l', 1, 1, 0, 0, WGL_FONT_LINES, &metrics));
    GLfloat feedback[64];
    glFeedbackBuffer(COUNT(feedback), GL_2D, feedback);
    glRenderMode(GL_FEEDBACK);
    glCallList(1);
    /* This letter is a rectangle. */
    CHECK_EQUAL(glRenderMode(GL_RENDER), 4 * 5);
    float top = fmaxf(feedback[2], fmaxf(feedback[7], feedback[12]));
    CHECK(fabs(top - metrics.gmfptGlyphOrigin.y) < 0.01);
    CHECK_FAILS(wglUseFontOutlinesA(dc, 0, 1, 2, -1, 0, WGL_FONT_LINES, NULL),
                ERROR_INVALID_PARAMETER);
    SelectObject(dc, GetStockObject(SYSTEM_FONT));
    CHECK_FAILS(wglUseFontOutlinesA(dc, 'l', 1, 2, 0, 0, WGL_FONT_LINES, NULL), ERROR_INVALID_DATA);
    CHECK(!glIsList(2));
}
