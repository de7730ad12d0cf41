/* relicgl implements EGL 1.4. The names of 1.5 are here because the system's eglext.h needs them. */
#ifndef __egl_h_
#define __egl_h_ 1

#include <stdint.h>

#ifdef __has_include
#if __has_include(<EGL/eglplatform.h>)
#include <EGL/eglplatform.h>
#endif
#endif
#ifndef __eglplatform_h_
#define EGLAPI extern
#define EGLAPIENTRY
#define EGLAPIENTRYP *
#ifdef __cplusplus
#define EGL_CAST(type, value) (static_cast<type>(value))
#else
#define EGL_CAST(type, value) ((type)(value))
#endif
typedef int32_t EGLint;
typedef void *EGLNativeDisplayType;
typedef uintptr_t EGLNativePixmapType, EGLNativeWindowType;
#endif

typedef unsigned int EGLBoolean, EGLenum;
typedef intptr_t EGLAttrib;
typedef uint64_t EGLTime;
typedef void *EGLClientBuffer, *EGLConfig, *EGLContext, *EGLDisplay, *EGLImage, *EGLSurface, *EGLSync;
typedef void (*__eglMustCastToProperFunctionPointerType)(void);

@DECLARATIONS@
#endif
