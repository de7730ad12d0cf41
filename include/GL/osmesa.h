/* Off-screen rendering into the caller's memory, with the interface of Mesa's OSMesa. */
#ifndef OSMESA_H
#define OSMESA_H

#include <GL/gl.h>

/* The release of the interface, which programs test to learn what is declared. */
#define OSMESA_MAJOR_VERSION 11
#define OSMESA_MINOR_VERSION 2
#define OSMESA_PATCH_VERSION 0

/* Formats of the colour buffer, by the order of the components in memory. */
#define OSMESA_RGBA GL_RGBA
#define OSMESA_BGRA 0x1
#define OSMESA_ARGB 0x2
#define OSMESA_RGB GL_RGB
#define OSMESA_BGR 0x4
#define OSMESA_RGB_565 0x5
#define OSMESA_COLOR_INDEX GL_COLOR_INDEX

/* For OSMesaPixelStore and OSMesaGetIntegerv. */
#define OSMESA_ROW_LENGTH 0x10 /* in pixels; 0, the default, means the width */
#define OSMESA_Y_UP 0x11       /* 1, the default, puts the bottom row first */

/* For OSMesaGetIntegerv. */
#define OSMESA_WIDTH 0x20
#define OSMESA_HEIGHT 0x21
#define OSMESA_FORMAT 0x22
#define OSMESA_TYPE 0x23
#define OSMESA_MAX_WIDTH 0x24
#define OSMESA_MAX_HEIGHT 0x25

/* For OSMesaCreateContextAttribs, with OSMESA_FORMAT. */
#define OSMESA_DEPTH_BITS 0x30
#define OSMESA_STENCIL_BITS 0x31
#define OSMESA_ACCUM_BITS 0x32
#define OSMESA_PROFILE 0x33
#define OSMESA_CORE_PROFILE 0x34
#define OSMESA_COMPAT_PROFILE 0x35
#define OSMESA_CONTEXT_MAJOR_VERSION 0x36
#define OSMESA_CONTEXT_MINOR_VERSION 0x37

#ifdef __cplusplus
extern "C" {
#endif

typedef struct osmesa_context *OSMesaContext;
typedef void (*OSMESAproc)(void);

/* Each returns NULL on failure. The new context shares lists and objects with `share`, if given. */
OSMesaContext GLAPIENTRY OSMesaCreateContext(GLenum format, OSMesaContext share);
OSMesaContext GLAPIENTRY OSMesaCreateContextExt(GLenum format, GLint depth_bits, GLint stencil_bits,
                                                GLint accum_bits, OSMesaContext share);
/* `attributes` holds pairs of a name and a value, and ends with 0. */
OSMesaContext GLAPIENTRY OSMesaCreateContextAttribs(const int *attributes, OSMesaContext share);

void GLAPIENTRY OSMesaDestroyContext(OSMesaContext context);

/* Makes `buffer` the colour buffer. It is up to date after glFinish or glFlush.
 * `type` is GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT or GL_FLOAT, or GL_UNSIGNED_SHORT_5_6_5 for
 * OSMESA_RGB_565. A null context and buffer release the current context. */
GLboolean GLAPIENTRY OSMesaMakeCurrent(OSMesaContext context, void *buffer, GLenum type, GLsizei width,
                                       GLsizei height);
OSMesaContext GLAPIENTRY OSMesaGetCurrentContext(void);

void GLAPIENTRY OSMesaPixelStore(GLint name, GLint value);
void GLAPIENTRY OSMesaGetIntegerv(GLint name, GLint *value);

GLboolean GLAPIENTRY OSMesaGetColorBuffer(OSMesaContext context, GLint *width, GLint *height, GLint *format,
                                          void **buffer);
GLboolean GLAPIENTRY OSMesaGetDepthBuffer(OSMesaContext context, GLint *width, GLint *height,
                                          GLint *bytes_per_value, void **buffer);

/* Returns NULL for a function that is not implemented. */
OSMESAproc GLAPIENTRY OSMesaGetProcAddress(const char *name);

/* Chooses whether fragment colours are clamped to [0, 1]. */
void GLAPIENTRY OSMesaColorClamp(GLboolean enable);

/* Mesa's post-processing filters. relicgl has none. */
void GLAPIENTRY OSMesaPostprocess(OSMesaContext context, const char *filter, unsigned enable);

#ifdef __cplusplus
}
#endif

#endif
