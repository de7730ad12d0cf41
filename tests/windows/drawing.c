/* What reaches windows and bitmaps, as GDI sees it. */
#include "wgl.h"

enum { BITMAP_FLAGS = PFD_SUPPORT_OPENGL | PFD_DRAW_TO_BITMAP | PFD_SUPPORT_GDI };

/* A memory context with a DIB section. Its colour table or masks are `words`. */
static HDC open_bitmap(int bits, int height, const DWORD *words, int count, BYTE **pixels)
{
    struct {
        BITMAPINFOHEADER header;
        DWORD words[256];
    } info = {{sizeof info.header, SIZE_X, height, 1, bits, count == 3 ? BI_BITFIELDS : BI_RGB}};
    for (int i = 0; i < count; i++)
        info.words[i] = words[i];
    HDC dc = CreateCompatibleDC(NULL);
    CHECK(SelectObject(
        dc, CreateDIBSection(dc, (BITMAPINFO *)&info, DIB_RGB_COLORS, (void **)pixels, NULL, 0)));
    return dc;
}

static HPALETTE select_palette(HDC dc)
{
    struct {
        WORD version, count;
        PALETTEENTRY entries[256];
    } colors = {0x300, 256};
    for (int i = 0; i < 256; i++)
        colors.entries[i] = (PALETTEENTRY){i, 255 - i, 7};
    HPALETTE palette = CreatePalette((LOGPALETTE *)&colors);
    SelectPalette(dc, palette, FALSE);
    RealizePalette(dc);
    return palette;
}

CASE(a_swap_shows_the_back_buffer)
{
    HDC dc = start_window(SWAPPING);
    clear(0x102030);
    CHECK(SwapBuffers(dc));
    set_color(0xff8000);
    glRecti(0, 0, 10, 5);
    glFinish();
    CHECK_EQUAL(seen(dc, 9, 4), 0x102030);
    /* The program's clipping and mapping are not ours. */
    int saved = SaveDC(dc);
    SetViewportOrgEx(dc, 9, 9, NULL);
    IntersectClipRect(dc, 0, 0, 1, 1);
    CHECK(wglSwapLayerBuffers(dc, WGL_SWAP_MAIN_PLANE));
    RestoreDC(dc, saved);
    CHECK_EQUAL(seen(dc, 9, 4), 0xff8000);
    CHECK_EQUAL(seen(dc, 10, 4), 0x102030);
    CHECK_EQUAL(seen(dc, 9, 5), 0x102030);
    glReadBuffer(GL_FRONT);
    CHECK_EQUAL(read_pixel(9, 4), 0xff8000ff);
}

CASE(buffers_follow_the_size_of_the_window)
{
    for (int flags = WINDOW; flags <= SWAPPING; flags += PFD_DOUBLEBUFFER) {
        HDC dc = start_window(flags);
        clear(0x111111);
        SwapBuffers(dc);
        MoveWindow(WindowFromDC(dc), 20, 30, 200, 100, FALSE);
        pixel_view(200, 100);
        clear(0x224466);
        SwapBuffers(dc);
        CHECK_EQUAL(GetPixel(dc, 199, 99), 0x664422);
        CHECK_EQUAL(read_pixel(199, 99), 0x224466ff);
        DestroyWindow(WindowFromDC(dc));
    }
}

CASE(a_rubber_band_comes_and_goes_on_the_front_buffer)
{
    HDC dc = start_window(SWAPPING);
    clear(0x336699);
    SwapBuffers(dc);
    paint(dc, 15, 15, 20, 20, 0xabcdef);
    glDrawBuffer(GL_FRONT);
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    for (int pass = 0; pass < 2; pass++) {
        glRectf(5.5, 5.5, 40.5, 30.5);
        glFlush();
        CHECK_EQUAL(seen(dc, 20, 5), pass ? 0x336699 : 0xcc9966);
        CHECK_EQUAL(seen(dc, 16, 16), 0xabcdef);
    }
}

/* GL and GDI take turns, with colours that every depth holds. */
static void take_turns(HDC dc)
{
    paint(dc, 0, 0, SIZE_X, SIZE_Y, 0x0000ff);
    start(dc);
    set_color(0xff0000);
    glRecti(2, 2, 8, 8);
    glFinish();
    paint(dc, 20, 20, 30, 30, 0x00ff00);
    CHECK_EQUAL(read_pixel(21, 21) >> 8, 0x00ff00);
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    set_color(0xffffff);
    glRecti(4, 4, 6, 6);
    glRecti(25, 25, 40, 40);
    glFinish();
    CHECK_EQUAL(seen(dc, 2, 2), 0xff0000);
    CHECK_EQUAL(seen(dc, 4, 4), 0x00ffff);
    CHECK_EQUAL(seen(dc, 12, 12), 0x0000ff);
    CHECK_EQUAL(seen(dc, 21, 21), 0x00ff00);
    CHECK_EQUAL(seen(dc, 26, 26), 0xff00ff);
    CHECK_EQUAL(seen(dc, 35, 35), 0xffff00);
    CHECK_ERROR(GL_NO_ERROR);
}

CASE(gdi_and_gl_share_a_window)
{
    HDC dc = GetDC(open_window());
    set_format(dc, WINDOW | PFD_SUPPORT_GDI, PFD_TYPE_RGBA, 24);
    take_turns(dc);
}

CASE(gdi_and_gl_share_bitmaps_of_every_depth)
{
    DWORD table[256];
    for (int i = 0; i < 256; i++)
        table[i] = (i & 7) * 255 / 7 << 16 | (i >> 3 & 7) * 255 / 7 << 8 | (i >> 6) * 85;
    const struct {
        int bits, green_bits, count;
        const DWORD *words;
        DWORD orange;
    } kinds[] = {{8, 3, 256, table, 0x27},
                 {16, 5, 0, NULL, 0x7e40},
                 {16, 6, 3, (DWORD[]){0xf800, 0x7e0, 0x1f}, 0xfc80},
                 {24, 8, 0, NULL, 0xff9100},
                 {32, 8, 0, NULL, 0xff9100}};
    for (int i = 0; i < 2 * COUNT(kinds); i++) {
        int bytes = kinds[i / 2].bits / 8, top_down = i % 2;
        BYTE *pixels;
        HDC dc = open_bitmap(8 * bytes, top_down ? -SIZE_Y : SIZE_Y, kinds[i / 2].words,
                             kinds[i / 2].count, &pixels);
        PIXELFORMATDESCRIPTOR format = set_format(dc, BITMAP_FLAGS, PFD_TYPE_RGBA, 8 * bytes);
        CHECK_EQUAL(format.cColorBits, 8 * bytes);
        CHECK_EQUAL(format.cGreenBits, kinds[i / 2].green_bits);
        take_turns(dc);

        /* The bitmap's own memory, in both directions. */
        BYTE *corner = pixels + (top_down ? SIZE_Y - 1 : 0) * SIZE_X * bytes;
        memset(corner + bytes, 0xff, bytes);
        glDisable(GL_COLOR_LOGIC_OP);
        glDisable(GL_DITHER);
        set_color(0xff9100);
        glRecti(0, 0, 1, 1);
        glFinish();
        DWORD found = 0;
        memcpy(&found, corner, bytes);
        CHECK_EQUAL(found, kinds[i / 2].orange);
        CHECK_EQUAL(read_pixel(1, 0), 0xffffffff);
    }
}

CASE(a_bitmap_may_go_while_its_context_is_current)
{
    BYTE *pixels;
    HDC dc = open_bitmap(32, SIZE_Y, NULL, 0, &pixels);
    set_format(dc, BITMAP_FLAGS, PFD_TYPE_RGBA, 32);
    HGLRC context = start(dc);
    clear(0x123456);
    HGDIOBJ bitmap = GetCurrentObject(dc, OBJ_BITMAP);
    CHECK(DeleteDC(dc) && DeleteObject(bitmap));
    glFinish();
    CHECK_ERROR(GL_NO_ERROR);
    CHECK_FAILS(SwapBuffers(dc), ERROR_INVALID_HANDLE);
    CHECK(wglDeleteContext(context));
}

CASE(indices_go_through_the_palette)
{
    BYTE *pixels;
    HDC window = GetDC(open_window()), bitmap = open_bitmap(24, SIZE_Y, NULL, 0, &pixels);
    set_format(window, SWAPPING, PFD_TYPE_COLORINDEX, 8);
    set_format(bitmap, BITMAP_FLAGS, PFD_TYPE_COLORINDEX, 8);
    HPALETTE palette = NULL;
    for (HDC *dc = (HDC[]){bitmap, window, NULL}; *dc; dc++) {
        palette = select_palette(*dc);
        start(*dc);
        glClearIndex(0x35);
        glClear(GL_COLOR_BUFFER_BIT);
        glEnable(GL_INDEX_LOGIC_OP);
        glLogicOp(GL_XOR);
        glIndexi(0x0f);
        glRecti(0, 0, 8, 8);
        SwapBuffers(*dc);
        CHECK_EQUAL(seen(*dc, 8, 8), 0x35ca07);
        CHECK_EQUAL(seen(*dc, 7, 7), 0x3ac507);
    }
    SetPaletteEntries(palette, 0x35, 1, &(PALETTEENTRY){1, 2, 3});
    SwapBuffers(window);
    CHECK_EQUAL(seen(window, 8, 8), 0x010203);
}

CASE(indices_stay_indices_in_a_bitmap_of_8_bits)
{
    /* All colours of its table are the same. */
    BYTE *pixels;
    HDC dc = open_bitmap(8, SIZE_Y, NULL, 0, &pixels);
    set_format(dc, BITMAP_FLAGS, PFD_TYPE_COLORINDEX, 8);
    start(dc);
    pixels[1] = 0xc3;
    glEnable(GL_INDEX_LOGIC_OP);
    glLogicOp(GL_XOR);
    glIndexi(0x0f);
    glRecti(0, 0, 2, 1);
    glFinish();
    CHECK(memcmp(pixels, "\x0f\xcc", 3) == 0);
    CHECK_EQUAL(seen(dc, 1, 0), 0);
}

CASE(swap_hints_limit_one_swap)
{
    typedef void(WINAPI * AddHint)(GLint, GLint, GLsizei, GLsizei);
    HDC dc = start_window(SWAPPING);
    CHECK(strstr((const char *)glGetString(GL_EXTENSIONS), " GL_WIN_swap_hint "));
    LOAD(AddHint, glAddSwapHintRectWIN);
    clear(0x111111);
    SwapBuffers(dc);
    clear(0x222222);
    glAddSwapHintRectWIN(-5, -5, 10, 10);
    glAddSwapHintRectWIN(30, 30, INT_MAX, INT_MAX);
    SwapBuffers(dc);
    CHECK_EQUAL(seen(dc, 4, 4), 0x222222);
    CHECK_EQUAL(seen(dc, 20, 20), 0x111111);
    CHECK_EQUAL(seen(dc, 30, 30), 0x222222);
    SwapBuffers(dc);
    CHECK_EQUAL(seen(dc, 20, 20), 0x222222);
    glAddSwapHintRectWIN(0, 0, -1, 1);
    CHECK_ERROR(GL_INVALID_VALUE);
}

CASE(samples_are_resolved_on_the_way_to_the_window)
{
    HDC first = start_window(SWAPPING);
    LOAD(PFNWGLCHOOSEPIXELFORMATARBPROC, wglChoosePixelFormatARB);
    int wanted[] = {WGL_DRAW_TO_WINDOW_ARB, 1, WGL_SAMPLES_ARB, 2, 0}, number;
    UINT count;
    CHECK(wglChoosePixelFormatARB(first, wanted, NULL, 1, &number, &count) && count == 1);
    DestroyWindow(WindowFromDC(first));
    HDC dc = GetDC(open_window());
    CHECK(SetPixelFormat(dc, number, NULL));
    start(dc);
    clear(0);
    glRectf(0, 0, 4.5, 8);
    SwapBuffers(dc);
    CHECK_EQUAL(seen(dc, 4, 4), 0x808080);
}

CASE(a_pbuffer_is_drawn_into_and_read_from)
{
    HDC window = start_window(SWAPPING);
    HGLRC context = wglGetCurrentContext();
    LOAD(PFNWGLCREATEPBUFFERARBPROC, wglCreatePbufferARB);
    LOAD(PFNWGLGETPBUFFERDCARBPROC, wglGetPbufferDCARB);
    LOAD(PFNWGLQUERYPBUFFERARBPROC, wglQueryPbufferARB);
    LOAD(PFNWGLRELEASEPBUFFERDCARBPROC, wglReleasePbufferDCARB);
    LOAD(PFNWGLDESTROYPBUFFERARBPROC, wglDestroyPbufferARB);
    LOAD(PFNWGLMAKECONTEXTCURRENTARBPROC, wglMakeContextCurrentARB);
    LOAD(PFNWGLGETCURRENTREADDCARBPROC, wglGetCurrentReadDCARB);
    int format = GetPixelFormat(window), width;
    CHECK_FAILS(wglCreatePbufferARB(window, 0, 8, 8, NULL), ERROR_INVALID_PIXEL_FORMAT);
    CHECK_FAILS(wglCreatePbufferARB(window, format, 0, 8, NULL), ERROR_INVALID_DATA);
    CHECK_FAILS(wglCreatePbufferARB(window, format, INT_MAX, 8, NULL), ERROR_NO_SYSTEM_RESOURCES);
    int largest[] = {WGL_PBUFFER_LARGEST_ARB, 1, 0};
    HPBUFFERARB pbuffer = wglCreatePbufferARB(window, format, INT_MAX, 8, largest);
    CHECK(wglQueryPbufferARB(pbuffer, WGL_PBUFFER_WIDTH_ARB, &width));
    CHECK_EQUAL(width, 16384);
    HDC dc = wglGetPbufferDCARB(pbuffer);
    CHECK_EQUAL(GetPixelFormat(dc), format);
    CHECK(wglMakeCurrent(dc, context));
    clear(0x445566);
    CHECK(wglMakeContextCurrentARB(window, dc, context));
    CHECK(wglGetCurrentDC() == window && wglGetCurrentReadDCARB() == dc);
    CHECK(wglReleasePbufferDCARB(pbuffer, dc) && wglDestroyPbufferARB(pbuffer));
    CHECK_FAILS(wglDestroyPbufferARB(pbuffer), ERROR_INVALID_HANDLE);
    glRasterPos2i(0, 0);
    glCopyPixels(0, 0, 8, 8, GL_COLOR);
    SwapBuffers(window);
    CHECK_EQUAL(seen(window, 7, 7), 0x445566);
}
