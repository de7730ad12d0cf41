/* The window system's types, as EGL names them. The system's header is used if there is one. */
#if defined(__has_include) && defined(__has_include_next)
#if __has_include_next(<EGL/eglplatform.h>)
#pragma GCC system_header
#include_next <EGL/eglplatform.h>
#endif
#endif

#ifndef __eglplatform_h_
#define __eglplatform_h_

#include <KHR/khrplatform.h>

#define EGLAPI extern
#define EGLAPIENTRY
#define EGLAPIENTRYP *
#ifdef __cplusplus
#define EGL_CAST(type, value) (static_cast<type>(value))
#else
#define EGL_CAST(type, value) ((type)(value))
#endif

typedef khronos_int32_t EGLint;

#if defined(WL_EGL_PLATFORM)
typedef struct wl_display *EGLNativeDisplayType;
typedef struct wl_egl_pixmap *EGLNativePixmapType;
typedef struct wl_egl_window *EGLNativeWindowType;
#else
typedef void *EGLNativeDisplayType;
typedef khronos_uintptr_t EGLNativePixmapType, EGLNativeWindowType;
#endif
typedef EGLNativeDisplayType NativeDisplayType;
typedef EGLNativePixmapType NativePixmapType;
typedef EGLNativeWindowType NativeWindowType;

#endif
