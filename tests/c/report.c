/* Prints the extensions. Given the values of glGet names in hexadecimal, prints those instead. */
#include "check.h"

int main(int count, char **arguments)
{
    start_osmesa(OSMESA_RGBA, 1, 1);
    if (count == 1)
        puts((const char *)glGetString(GL_EXTENSIONS));
    for (int i = 1; i < count; i++) {
        GLfloat values[2] = {-1, -1};
        glGetFloatv(strtol(arguments[i], NULL, 16), values);
        CHECK_ERROR(GL_NO_ERROR);
        printf(values[1] < 0 ? "%g\n" : "%g, %g\n", values[0], values[1]);
    }
    return 0;
}
