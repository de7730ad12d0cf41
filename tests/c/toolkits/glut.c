/* freeglut and GLEW. With the argument "index", a GLUT_INDEX window with its own palette. It asks
 * for a version that we lack, and freeglut would end it on a refusal. */
#include <GL/glew.h>

#include "screen.h"

#include <GL/freeglut.h>
#include <GL/glx.h>

static void finish(void)
{
    glutSwapBuffers();
    display = glXGetCurrentDisplay();
    check_picture(glXGetCurrentDrawable());
    glutLeaveMainLoop();
}

static void draw_rgba(void)
{
    CHECK_EQUAL(glewInit(), GLEW_OK);
    CHECK(GLEW_VERSION_2_1 && GLEW_ARB_framebuffer_object && !GLEW_VERSION_3_0);
    draw_picture();
    /* These two go through GLEW's pointers. */
    glBlendEquation(GL_MAX);
    glWindowPos2i(1, 1);
    finish();
}

static void draw_index(void)
{
    glutSetColor(5, 1, 1, 0);
    glutSetColor(6, 1, 0, 1);
    glutSetColor(7, 0, 0, 1);
    pixel_view(SIZE, SIZE);
    glClearIndex(5);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_INDEX_LOGIC_OP);
    glLogicOp(GL_XOR);
    glIndexi(3);
    glRecti(8, 8, 24, 24);
    finish();
}

int main(int argc, char **argv)
{
    glutInit(&argc, argv);
    glutInitDisplayMode(GLUT_DOUBLE | GLUT_DEPTH | (argc > 1 ? GLUT_INDEX : GLUT_RGBA));
    glutInitContextVersion(3, 0);
    glutInitWindowSize(SIZE, SIZE);
    glutCreateWindow("freeglut");
    glutDisplayFunc(argc > 1 ? draw_index : draw_rgba);
    glutMainLoop();
    return 0;
}
