/* Pixel formats and contexts: what is allowed, and the errors for what is not. */
#include "wgl.h"

CASE(a_window_has_one_pixel_format_for_life)
{
    HWND window = open_window();
    HDC dc = GetDC(window);
    int count = DescribePixelFormat(dc, 0, 0, NULL);
    CHECK_FAILS(GetPixelFormat(dc), ERROR_INVALID_PIXEL_FORMAT);
    CHECK_FAILS(wglCreateContext(dc), ERROR_INVALID_PIXEL_FORMAT);
    CHECK_FAILS(SetPixelFormat(dc, count + 1, NULL), ERROR_INVALID_PIXEL_FORMAT);
    /* The last is for bitmaps only, and the first for windows only. */
    CHECK_FAILS(SetPixelFormat(dc, count, NULL), ERROR_INVALID_PIXEL_FORMAT);
    CHECK_FAILS(SetPixelFormat(CreateCompatibleDC(dc), 1, NULL), ERROR_INVALID_PIXEL_FORMAT);
    CHECK(SetPixelFormat(dc, 1, NULL) && SetPixelFormat(dc, 1, NULL));
    CHECK_FAILS(SetPixelFormat(dc, 2, NULL), ERROR_INVALID_PIXEL_FORMAT);
    CHECK_EQUAL(GetPixelFormat(GetWindowDC(window)), 1);
    start(dc);
    HDC invented = (HDC)0x1234;
    CHECK_FAILS(DescribePixelFormat(invented, 0, 0, NULL), ERROR_INVALID_HANDLE);
    CHECK_FAILS(ChoosePixelFormat(dc, NULL), ERROR_INVALID_PARAMETER);
    CHECK_FAILS(wglCreateContext(invented), ERROR_INVALID_HANDLE);
    CHECK_FAILS(wglCreateLayerContext(dc, 1), ERROR_INVALID_PARAMETER);
}

CASE(descriptors_and_attributes_agree_and_find_their_format)
{
    HDC dc = start_window(SWAPPING);
    LOAD(PFNWGLGETPIXELFORMATATTRIBIVARBPROC, wglGetPixelFormatAttribivARB);
    LOAD(PFNWGLCHOOSEPIXELFORMATARBPROC, wglChoosePixelFormatARB);
    int names[] = {WGL_COLOR_BITS_ARB,  WGL_GREEN_SHIFT_ARB,   WGL_ALPHA_BITS_ARB,
                   WGL_ACCUM_BITS_ARB,  WGL_DEPTH_BITS_ARB,    WGL_STENCIL_BITS_ARB,
                   WGL_AUX_BUFFERS_ARB, WGL_DOUBLE_BUFFER_ARB, WGL_SAMPLES_ARB};
    int values[COUNT(names)];
    for (int number = DescribePixelFormat(dc, 0, 0, NULL); number > 0; number--) {
        PIXELFORMATDESCRIPTOR it, found;
        CHECK(DescribePixelFormat(dc, number, sizeof it, &it));
        CHECK(wglGetPixelFormatAttribivARB(dc, number, 0, COUNT(names), names, values));
        int described[] = {it.cColorBits,  it.cGreenShift, it.cAlphaBits,
                           it.cAccumBits,  it.cDepthBits,  it.cStencilBits,
                           it.cAuxBuffers, it.dwFlags & PFD_DOUBLEBUFFER};
        CHECK(memcmp(values, described, sizeof described) == 0);
        CHECK(DescribePixelFormat(dc, ChoosePixelFormat(dc, &it), sizeof found, &found));
        CHECK(it.cDepthBits > 24 || it.cColorBits == 16 || memcmp(&it, &found, sizeof it) == 0);
    }
    int number;
    UINT count;
    float floats[] = {WGL_STENCIL_BITS_ARB, 9, 0};
    CHECK(wglChoosePixelFormatARB(dc, NULL, floats, 1, &number, &count) && count == 0);
    CHECK_FAILS(wglChoosePixelFormatARB(dc, (int[]){1, 1, 0}, NULL, 1, &number, &count),
                ERROR_INVALID_PARAMETER);
    CHECK_FAILS(wglGetPixelFormatAttribivARB(dc, 0, 0, 1, names, values),
                ERROR_INVALID_PIXEL_FORMAT);
}

static DWORD WINAPI find_busy(void *context)
{
    CHECK_FAILS(wglDeleteContext(context), ERROR_BUSY);
    return 0;
}

static HDC shared_dc;

static DWORD WINAPI draw_and_end(void *context)
{
    CHECK(wglMakeCurrent(shared_dc, context));
    clear(0x778899);
    glFinish();
    return 0;
}

CASE(a_context_is_current_to_one_living_thread)
{
    shared_dc = start_window(SWAPPING);
    HGLRC context = wglGetCurrentContext();
    WaitForSingleObject(CreateThread(NULL, 0, find_busy, context, 0, NULL), INFINITE);
    CHECK(wglMakeCurrent(NULL, NULL));
    CHECK_FAILS(wglMakeCurrent(NULL, NULL), ERROR_INVALID_HANDLE);
    CHECK_ERROR(GL_INVALID_OPERATION);
    WaitForSingleObject(CreateThread(NULL, 0, draw_and_end, context, 0, NULL), INFINITE);
    CHECK(wglMakeCurrent(shared_dc, context));
    CHECK_EQUAL(read_pixel(0, 0), 0x778899ff);

    HDC other = GetDC(open_window());
    set_format(other, WINDOW, PFD_TYPE_COLORINDEX, 8);
    CHECK_FAILS(wglMakeCurrent(other, context), ERROR_INVALID_PIXEL_FORMAT);
    CHECK(wglGetCurrentContext() == context && wglGetCurrentDC() == shared_dc);
    CHECK(wglDeleteContext(context));
    CHECK(!wglGetCurrentContext() && !wglGetCurrentDC());
    CHECK_FAILS(wglMakeCurrent(shared_dc, context), ERROR_INVALID_HANDLE);
}

CASE(lists_are_shared_after_creation_and_state_is_copied)
{
    HDC dc = start_window(SWAPPING);
    HGLRC first = wglGetCurrentContext();
    glNewList(5, GL_COMPILE);
    clear(0x445566);
    glEndList();
    glLogicOp(GL_NAND);
    glLineWidth(3);
    HGLRC second = start(dc);
    glCallList(5);
    CHECK_FAILS(wglShareLists(second, first), ERROR_INVALID_OPERATION);
    CHECK(wglShareLists(first, second));
    glCallList(5);
    CHECK_EQUAL(read_pixel(0, 0), 0x445566ff);
    CHECK_FAILS(wglShareLists(wglCreateContext(dc), second), ERROR_INVALID_OPERATION);
    CHECK_FAILS(wglShareLists(first, NULL), ERROR_INVALID_HANDLE);

    HGLRC third = wglCreateContext(dc);
    CHECK(wglShareLists(second, third) && wglCopyContext(first, third, GL_COLOR_BUFFER_BIT));
    CHECK(wglDeleteContext(first) && wglDeleteContext(second) && wglMakeCurrent(dc, third));
    CHECK(glIsList(5));
    GLint operation, width;
    glGetIntegerv(GL_LOGIC_OP_MODE, &operation);
    glGetIntegerv(GL_LINE_WIDTH, &width);
    CHECK(operation == GL_NAND && width == 1);
}

static void APIENTRY count_message(GLenum source, GLenum type, GLuint id, GLenum severity,
                                   GLsizei length, const GLchar *text, const void *count)
{
    ++*(int *)count;
}

CASE(extensions_need_a_context_and_check_their_arguments)
{
    CHECK(!wglGetProcAddress("glActiveTexture"));
    HDC dc = start_window(SWAPPING);
    CHECK(wglGetProcAddress("glActiveTexture") && wglGetProcAddress("glCreateShader"));
    CHECK_FAILS(wglGetProcAddress("glBindTexture"), ERROR_PROC_NOT_FOUND);
    CHECK_FAILS(wglGetProcAddress("glDispatchCompute"), ERROR_PROC_NOT_FOUND);
    CHECK(!GetProcAddress(GetModuleHandleA("opengl32"), "glDispatchCompute"));
    LOAD(PFNWGLGETEXTENSIONSSTRINGARBPROC, wglGetExtensionsStringARB);
    LOAD(PFNWGLCREATECONTEXTATTRIBSARBPROC, wglCreateContextAttribsARB);
    LOAD(PFNWGLSWAPINTERVALEXTPROC, wglSwapIntervalEXT);
    LOAD(PFNWGLGETSWAPINTERVALEXTPROC, wglGetSwapIntervalEXT);
    CHECK(strstr(wglGetExtensionsStringARB(dc), "WGL_ARB_create_context "));
    CHECK_EQUAL(wglGetSwapIntervalEXT(), 1);
    CHECK(wglSwapIntervalEXT(2) && wglGetSwapIntervalEXT() == 2);
    CHECK_FAILS(wglSwapIntervalEXT(-1), ERROR_INVALID_DATA);

    int version[] = {WGL_CONTEXT_MAJOR_VERSION_ARB, 3, WGL_CONTEXT_MINOR_VERSION_ARB, 1, 0};
    CHECK_FAILS(wglCreateContextAttribsARB(dc, NULL, version), ERROR_INVALID_VERSION_ARB);
    CHECK_FAILS(wglCreateContextAttribsARB(dc, (HGLRC)4, NULL), ERROR_INVALID_OPERATION);
    CHECK_FAILS(wglCreateContextAttribsARB(dc, NULL, (int[]){1, 1, 0}), ERROR_INVALID_PARAMETER);
    GLuint list = glGenLists(1);
    version[1] = 2;
    CHECK(wglMakeCurrent(dc, wglCreateContextAttribsARB(dc, wglGetCurrentContext(), version)));
    CHECK(glIsList(list) && !glIsEnabled(GL_DEBUG_OUTPUT));
    int debug[] = {WGL_CONTEXT_FLAGS_ARB, WGL_CONTEXT_DEBUG_BIT_ARB, 0};
    CHECK(wglMakeCurrent(dc, wglCreateContextAttribsARB(dc, NULL, debug)));
    LOAD(PFNGLDEBUGMESSAGECALLBACKPROC, glDebugMessageCallback);
    int errors = 0;
    glDebugMessageCallback(count_message, &errors);
    glLogicOp(0);
    CHECK_EQUAL(errors, 1);
}
