/* Compiled only. FIRST and SECOND name two headers that must get along, in that order. */
#define GL_GLEXT_PROTOTYPES
#include FIRST
#include SECOND
#include <GL/gl.h>

void use_the_headers(GLsizeiptr size)
{
    PFNGLACTIVETEXTUREARBPROC active_texture = glActiveTextureARB;
    active_texture(GL_TEXTURE1);
    glLogicOp(GL_XOR);
    glBlendEquation(GL_LOGIC_OP);
    glBufferData(GL_ARRAY_BUFFER, size, 0, GL_STATIC_DRAW);
    glBindFramebufferEXT(GL_FRAMEBUFFER_EXT, 0);
    /* Not implemented, but a program that tests for it at run time must compile. */
    glUseProgram(glCreateShader(GL_FRAGMENT_SHADER));
}
