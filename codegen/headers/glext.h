/* This names all of OpenGL, so that programs which choose their features at run time compile.
 * relicgl implements the version and the extensions that glGetString reports.
 * Define GL_GLEXT_PROTOTYPES to declare the functions. */
#ifndef __gl_glext_h_
#define __gl_glext_h_ 1

#include <GL/gl.h>
#include <KHR/khrplatform.h>
#include <stddef.h>
#include <stdint.h>

#define GL_GLEXT_VERSION 20220530

typedef char GLchar, GLcharARB;
typedef unsigned short GLhalf, GLhalfARB, GLhalfNV;
typedef int GLfixed;
typedef unsigned int GLhandleARB;
typedef ptrdiff_t GLintptr, GLintptrARB, GLsizeiptr, GLsizeiptrARB, GLvdpauSurfaceNV;
typedef int64_t GLint64, GLint64EXT;
typedef uint64_t GLuint64, GLuint64EXT;
typedef void *GLeglImageOES, *GLeglClientBufferEXT;
typedef struct __GLsync *GLsync;
struct _cl_context;
struct _cl_event;
typedef void (GLAPIENTRY *GLDEBUGPROC)(GLenum source, GLenum type, GLuint id, GLenum severity,
                                       GLsizei length, const GLchar *message, const void *userParam);
typedef GLDEBUGPROC GLDEBUGPROCARB;
typedef void (GLAPIENTRY *GLDEBUGPROCAMD)(GLuint id, GLenum category, GLenum severity, GLsizei length,
                                          const GLchar *message, void *userParam);
typedef void (*GLVULKANPROCNV)(void);

@DECLARATIONS@
#endif
