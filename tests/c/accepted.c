/* Prints what a program can choose its drawing code by: the version, the extensions, the queries
 * and capabilities that are accepted, and which of the functions in its arguments are found. */
#include "check.h"

static void get(GLenum name)
{
    static GLdouble values[64];
    glGetDoublev(name, values);
}

static void is_enabled(GLenum name) { glIsEnabled(name); }
static void get_string(GLenum name) { glGetString(name); }
static void hint(GLenum name) { glHint(name, GL_NICEST); }
static void point_parameter(GLenum name) { glPointParameteri(name, GL_LOWER_LEFT); }

/* Consecutive values are given as a range. */
static void print_accepted(const char *label, void (*command)(GLenum))
{
    printf("%s:", label);
    for (GLenum name = 0, run = 0; name <= 0x10000; name++) {
        command(name);
        /* Every level takes these two, which change no picture: PyOpenGL sets them unasked. */
        int is_of_debugging = name == GL_DEBUG_OUTPUT || name == GL_DEBUG_OUTPUT_SYNCHRONOUS;
        if (glGetError() == GL_NO_ERROR && !is_of_debugging) {
            if (run++ == 0)
                printf(" %X", name);
            continue;
        }
        if (run > 1)
            printf("-%X", name - 1);
        run = 0;
    }
    printf("\n");
}

int main(int count, char **arguments)
{
    start_osmesa(OSMESA_RGBA, 1, 1);
    printf("%.3s\n\"%s\"\n", glGetString(GL_VERSION), glGetString(GL_EXTENSIONS));
    print_accepted("glGet", get);
    print_accepted("glIsEnabled", is_enabled);
    print_accepted("glGetString", get_string);
    print_accepted("glHint", hint);
    print_accepted("glPointParameter", point_parameter);
    print_accepted("glMatrixMode", glMatrixMode);
    print_accepted("glActiveTexture", glActiveTexture);
    printf("functions:");
    for (int i = 1; i < count; i++)
        if (OSMesaGetProcAddress(arguments[i]))
            printf(" %s", arguments[i] + 2);
    printf("\n");
    return 0;
}
