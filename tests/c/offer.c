/* Draws one frame that depends on every byte of the version's number and of the extension string,
 * as a program's choice of drawing code may. The frames in cli/tests come from this file. */
#include "check.h"

int main(void)
{
    start_osmesa(OSMESA_RGBA, 32, 1);
    const GLubyte *version = glGetString(GL_VERSION), *extensions = glGetString(GL_EXTENSIONS);
    printf("%.3s", version);
    unsigned hash = version[0] << 8 | version[2];
    for (; *extensions; extensions++)
        hash = hash * 31 + *extensions;
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_INVERT);
    for (int bit = 0; bit < 32; bit++)
        if (hash >> bit & 1)
            glRecti(bit, 0, bit + 1, 1);
    glFinish();
    return 0;
}
