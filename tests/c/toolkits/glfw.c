/* GLFW asking for 2.1, over GLX or, with the argument "egl", over EGL. */
#include "screen.h"

#define GLFW_EXPOSE_NATIVE_X11
#include <GLFW/glfw3.h>
#include <GLFW/glfw3native.h>

int main(int argc, char **argv)
{
    CHECK(glfwInit());
    if (argc > 1)
        glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 2);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 1);
    GLFWwindow *window = glfwCreateWindow(SIZE, SIZE, "GLFW", NULL, NULL);
    CHECK(window);
    glfwMakeContextCurrent(window);
    draw_picture();
    glfwSwapBuffers(window);
    display = glfwGetX11Display();
    check_picture(glfwGetX11Window(window));
    glfwTerminate();
    return 0;
}
