#ifndef __egl_h_
#define __egl_h_ 1

#include <EGL/eglplatform.h>
#include <stdint.h>

#ifndef EGL_EGL_PROTOTYPES
#define EGL_EGL_PROTOTYPES 1
#endif

typedef unsigned int EGLBoolean, EGLenum;
typedef intptr_t EGLAttrib;
typedef uint64_t EGLTime;
typedef void *EGLClientBuffer, *EGLConfig, *EGLContext, *EGLDisplay, *EGLImage, *EGLSurface, *EGLSync;
typedef void (*__eglMustCastToProperFunctionPointerType)(void);

@DECLARATIONS@
#endif
