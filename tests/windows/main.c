/* Runs the case that the argument names. Without one, it runs each in a process of its own. */
#include "wgl.h"

#include <process.h>

static struct {
    const char *name;
    void (*run)(void);
} cases[64];
static int case_count;

void add_case(const char *name, void (*run)(void))
{
    CHECK(case_count < COUNT(cases));
    cases[case_count].name = name;
    cases[case_count++].run = run;
}

HWND open_window(void)
{
    WNDCLASSA class = {.lpfnWndProc = DefWindowProcA, .lpszClassName = "test"};
    RegisterClassA(&class);
    HWND window = CreateWindowA("test", "", WS_POPUP | WS_VISIBLE, 20, 30, SIZE_X, SIZE_Y, NULL,
                                NULL, NULL, NULL);
    CHECK(window);
    return window;
}

PIXELFORMATDESCRIPTOR set_format(HDC dc, DWORD flags, BYTE type, BYTE bits)
{
    PIXELFORMATDESCRIPTOR format = {sizeof format, 1, flags, type, bits, .cDepthBits = 24,
                                    .cStencilBits = 8};
    int number = ChoosePixelFormat(dc, &format);
    CHECK(SetPixelFormat(dc, number, &format));
    CHECK(DescribePixelFormat(dc, number, sizeof format, &format));
    CHECK_EQUAL(format.dwFlags & flags, flags);
    CHECK_EQUAL(format.iPixelType, type);
    return format;
}

HGLRC start(HDC dc)
{
    HGLRC context = wglCreateContext(dc);
    CHECK(wglMakeCurrent(dc, context));
    /* Wine prefers its own opengl32.dll, and says nothing. */
    CHECK(strcmp((const char *)glGetString(GL_RENDERER), "relicgl") == 0);
    pixel_view(SIZE_X, SIZE_Y);
    return context;
}

HDC start_window(DWORD flags)
{
    HDC dc = GetDC(open_window());
    set_format(dc, flags, PFD_TYPE_RGBA, 24);
    start(dc);
    return dc;
}

unsigned seen(HDC dc, int x, int y)
{
    COLORREF color = GetPixel(dc, x, SIZE_Y - 1 - y);
    return GetRValue(color) << 16 | GetGValue(color) << 8 | GetBValue(color);
}

void paint(HDC dc, int x0, int y0, int x1, int y1, unsigned rgb)
{
    HBRUSH brush = CreateSolidBrush(RGB(rgb >> 16, rgb >> 8, rgb));
    FillRect(dc, &(RECT){x0, SIZE_Y - y1, x1, SIZE_Y - y0}, brush);
    DeleteObject(brush);
    GdiFlush();
}

void set_color(unsigned rgb) { glColor3ub(rgb >> 16, rgb >> 8, rgb); }

void clear(unsigned rgb)
{
    glClearColor((rgb >> 16) / 255.f, (rgb >> 8 & 255) / 255.f, (rgb & 255) / 255.f, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

int main(int argc, char **argv)
{
    int failed = 0;
    for (int i = 0; i < case_count; i++) {
        if (argc == 1 && _spawnl(_P_WAIT, _pgmptr, "test", cases[i].name, NULL) != 0) {
            fprintf(stderr, "%s failed\n", cases[i].name);
            failed++;
        } else if (argc > 1 && strcmp(argv[1], cases[i].name) == 0) {
            cases[i].run();
            return 0;
        }
    }
    CHECK(argc == 1);
    printf("%d passed, %d failed\n", case_count - failed, failed);
    return failed != 0;
}
