/* This names all extensions of EGL, so that programs which look for them at run time compile.
 * Define EGL_EGLEXT_PROTOTYPES to declare the functions. */
@DEFERENCE@
#ifndef __eglext_h_
#define __eglext_h_ 1

#include <EGL/egl.h>

#define EGL_EGLEXT_VERSION 20211210

typedef void *EGLDeviceEXT, *EGLImageKHR, *EGLLabelKHR, *EGLObjectKHR, *EGLOutputLayerEXT;
typedef void *EGLOutputPortEXT, *EGLStreamKHR, *EGLSyncKHR, *EGLSyncNV;
typedef intptr_t EGLAttribKHR;
typedef khronos_uint64_t EGLTimeKHR, EGLTimeNV, EGLuint64KHR, EGLuint64NV;
typedef khronos_int64_t EGLnsecsANDROID;
typedef khronos_ssize_t EGLsizeiANDROID;
typedef int EGLNativeFileDescriptorKHR;
typedef void (*EGLDEBUGPROCKHR)(EGLenum error, const char *command, EGLint messageType,
                                EGLLabelKHR threadLabel, EGLLabelKHR objectLabel, const char *message);
typedef void (*EGLSetBlobFuncANDROID)(const void *key, EGLsizeiANDROID keySize, const void *value,
                                      EGLsizeiANDROID valueSize);
typedef EGLsizeiANDROID (*EGLGetBlobFuncANDROID)(const void *key, EGLsizeiANDROID keySize, void *value,
                                                 EGLsizeiANDROID valueSize);
struct AHardwareBuffer;
struct wl_buffer;
struct wl_display;
struct wl_resource;
struct EGLClientPixmapHI {
    void *pData;
    EGLint iWidth, iHeight, iStride;
};

#define PFNEGLBINDWAYLANDDISPLAYWL PFNEGLBINDWAYLANDDISPLAYWLPROC
#define PFNEGLUNBINDWAYLANDDISPLAYWL PFNEGLUNBINDWAYLANDDISPLAYWLPROC
#define PFNEGLQUERYWAYLANDBUFFERWL PFNEGLQUERYWAYLANDBUFFERWLPROC
#define PFNEGLCREATEWAYLANDBUFFERFROMIMAGEWL PFNEGLCREATEWAYLANDBUFFERFROMIMAGEWLPROC

@DECLARATIONS@
#endif
