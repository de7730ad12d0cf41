/* For --debug and --gl: prints the version, then makes one error and one call that needs 1.1. */
#include "check.h"

int main(void)
{
    start_osmesa(OSMESA_RGBA, 1, 1);
    printf("%.3s\n", glGetString(GL_VERSION));
    glBegin(GL_POINTS);
    glLogicOp(GL_XOR);
    glEnd();
    CHECK_ERROR(GL_INVALID_OPERATION);
    glEnable(GL_COLOR_LOGIC_OP);
    puts(glGetError() == GL_INVALID_ENUM ? "refused" : "accepted");
    return 0;
}
