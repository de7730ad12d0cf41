#ifndef GLX_H
#define GLX_H

#include <GL/gl.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>

typedef XID GLXContextID, GLXDrawable, GLXFBConfigID, GLXPbuffer, GLXPixmap, GLXWindow;
typedef struct __GLXcontextRec *GLXContext;
typedef struct __GLXFBConfigRec *GLXFBConfig;
typedef void (*__GLXextFuncPtr)(void);

typedef struct {
    int event_type;
    int draw_type;
    unsigned long serial;
    Bool send_event;
    Display *display;
    GLXDrawable drawable;
    unsigned int buffer_mask;
    unsigned int aux_buffer;
    int x, y;
    int width, height;
    int count;
} GLXPbufferClobberEvent;

typedef union __GLXEvent {
    GLXPbufferClobberEvent glxpbufferclobber;
    long pad[24];
} GLXEvent;

@DECLARATIONS@
/* The system's header names other extensions, for programs that look for them at run time. */
#if !defined(GLX_GLXEXT_LEGACY) && !defined(GL_GLEXT_LEGACY) && defined(__has_include)
#if __has_include(<GL/glxext.h>)
#include <GL/glxext.h>
#endif
#endif

#endif
