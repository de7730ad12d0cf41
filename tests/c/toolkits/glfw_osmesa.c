/* On a resize, GLFW frees its OSMesa buffer before it binds the next. */
#include "check.h"

#include <GLFW/glfw3.h>
#include <malloc.h>

int main(void)
{
    /* A freed buffer is unmapped, so a write to it is a crash. */
    mallopt(M_MMAP_THRESHOLD, 4096);
    CHECK(glfwInit());
    glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_OSMESA_CONTEXT_API);
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    GLFWwindow *window = glfwCreateWindow(600, 600, "", NULL, NULL);
    CHECK(window);
    for (int side = 500; side > 0; side -= 200) {
        glfwMakeContextCurrent(window);
        glRecti(-1, -1, 1, 1);
        glfwSetWindowSize(window, side, side);
    }
    CHECK_EQUAL(read_pixel(0, 0), 0xFFFFFFFF);
    glfwTerminate();
    return 0;
}
