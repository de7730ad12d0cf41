#ifndef __gl_h_
#define __gl_h_

#if defined(_WIN32) && !defined(GLAPIENTRY)
#define GLAPIENTRY __stdcall
#endif
#if defined(_WIN32) && !defined(APIENTRY)
#include <windows.h>
#endif

#ifndef GLAPI
#define GLAPI extern
#endif
#ifndef GLAPIENTRY
#define GLAPIENTRY
#endif
#ifndef APIENTRY
#define APIENTRY GLAPIENTRY
#endif
#ifndef GLAPIENTRYP
#define GLAPIENTRYP GLAPIENTRY *
#endif
#ifndef APIENTRYP
#define APIENTRYP APIENTRY *
#endif

typedef void GLvoid;
typedef unsigned char GLboolean;
typedef signed char GLbyte;
typedef unsigned char GLubyte;
typedef short GLshort;
typedef unsigned short GLushort;
typedef int GLint;
typedef unsigned int GLuint;
typedef int GLsizei;
typedef unsigned int GLenum;
typedef unsigned int GLbitfield;
typedef float GLfloat;
typedef float GLclampf;
typedef double GLdouble;
typedef double GLclampd;

#define GL_ALL_CLIENT_ATTRIB_BITS 0xFFFFFFFF

/* As on other Linux systems, OpenGL 1.4 and later are in glext.h. */
@DECLARATIONS@
#ifndef GL_GLEXT_LEGACY
#include <GL/glext.h>
#endif

#endif
