/* A libOSMesa that draws nothing, and misbehaves in glLineWidth as MOCK_FAULT says. */
#define _POSIX_C_SOURCE 200809L
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { VENDOR = 0x1F00, RENDERER, VERSION, EXTENSIONS, INVALID_ENUM = 0x0500 };

static unsigned error;

static int fault_is(const char *name)
{
    const char *fault = getenv("MOCK_FAULT");
    return fault && strcmp(fault, name) == 0;
}

static const char *get_string(unsigned name)
{
    switch (name) {
    case VENDOR:
        return "\"><img src=x onerror=alert(1)> & ]]> \xff";
    case RENDERER:
        return "</title><script>document.title='owned'</script>\033[31m\001";
    case VERSION:
        return "1.1 <b>mock</b>";
    case EXTENSIONS:
        return "GL_ARB_sync_but_longer";
    default:
        error = INVALID_ENUM;
        return NULL;
    }
}

static unsigned get_error(void)
{
    unsigned result = error;
    error = 0;
    return result;
}

static void line_width(float width)
{
    (void)width;
    fputs("</pre></system-out><script>alert(2)</script>\033]0;title\007\n", stderr);
    /* The first signal only removes the handler that Rust has for stack overflows. */
    while (fault_is("crash"))
        raise(SIGSEGV);
    if (fault_is("exit"))
        exit(0);
    while (fault_is("flood"))
        puts("on and on");
    if (fault_is("hang")) {
        close(STDOUT_FILENO);
        close(STDERR_FILENO);
        for (;;)
            pause();
    }
}

static long nothing(void)
{
    return 0;
}

typedef void (*Entry)(void);

Entry OSMesaGetProcAddress(const char *name)
{
    if (strcmp(name, "glGetString") == 0)
        return (Entry)get_string;
    if (strcmp(name, "glGetError") == 0)
        return (Entry)get_error;
    if (strcmp(name, "glLineWidth") == 0)
        return (Entry)line_width;
    return strcmp(name, "glRects") == 0 ? NULL : (Entry)nothing;
}

void *OSMesaCreateContextExt(unsigned format, int depth, int stencil, int accum, void *share)
{
    (void)depth, (void)stencil, (void)accum, (void)share;
    if (fault_is("start"))
        abort();
    return format == 0x1908 /* RGBA */ ? &error : NULL;
}

unsigned char OSMesaMakeCurrent(void *context, void *buffer, unsigned type, int width, int height)
{
    (void)buffer, (void)type, (void)width, (void)height;
    return context != NULL;
}

void OSMesaDestroyContext(void *context)
{
    (void)context;
}
