/* This names all extensions of GLX, so that programs which look for them at run time compile.
 * Define GLX_GLXEXT_PROTOTYPES to declare the functions. */
@DEFERENCE@
#ifndef __glx_glxext_h_
#define __glx_glxext_h_ 1

#include <GL/glx.h>
#include <GL/glext.h>

#define GLX_GLXEXT_VERSION 20220530

typedef XID GLXPbufferSGIX, GLXVideoCaptureDeviceNV, GLXVideoSourceSGIX;
typedef unsigned int GLXVideoDeviceNV;
typedef struct __GLXFBConfigRec *GLXFBConfigSGIX;

typedef struct {
    int type;
    unsigned long serial;
    Bool send_event;
    Display *display;
    int extension, evtype;
    GLXDrawable window;
    Bool stereo_tree;
} GLXStereoNotifyEventEXT;

typedef struct {
    char pipeName[80];
    int networkId;
} GLXHyperpipeNetworkSGIX;

typedef struct {
    char pipeName[80];
    int channel;
    unsigned int participationType;
    int timeSlice;
} GLXHyperpipeConfigSGIX;

typedef struct {
    char pipeName[80];
    int srcXOrigin, srcYOrigin, srcWidth, srcHeight;
    int destXOrigin, destYOrigin, destWidth, destHeight;
} GLXPipeRect;

typedef struct {
    char pipeName[80];
    int XOrigin, YOrigin, maxHeight, maxWidth;
} GLXPipeRectLimits;

@DECLARATIONS@
#endif
