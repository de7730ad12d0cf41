/* Draws a large shadow map again and again, and uses it in a random way each time. It prints a hash
 * of what it reads, which must not depend on whether tiles were postponed or known to be blank. */
#include "random_frames.h"

enum { WIDTH = 700, HEIGHT = 530, PICTURE = 80 };

static GLuint map, map_framebuffer, copy;

static void draw_map(void)
{
    roll();
    glBindFramebuffer(GL_FRAMEBUFFER, map_framebuffer);
    glViewport(0, 0, WIDTH, HEIGHT);
    glDisable(GL_TEXTURE_2D);
    glEnable(GL_DEPTH_TEST);
    glClearDepth(r[0] % 4 ? 1 : 0.75);
    toggle(GL_SCISSOR_TEST, r[1] % 8 == 0);
    glScissor(r[2] % 300, r[3] % 300, 200, 150);
    if (r[4] % 8)
        glClear(GL_DEPTH_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
    draw_triangles(r[5] % 12, 0.4f);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, PICTURE, PICTURE);
    glDisable(GL_DEPTH_TEST);
}

static void sample(void)
{
    static uint32_t picture[PICTURE * PICTURE];
    roll();
    glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, PICK(0, GL_NEAREST, GL_LINEAR));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, PICK(1, GL_NEAREST, GL_LINEAR));
    for (int axis = 0; axis < 2; axis++)
        glTexParameteri(GL_TEXTURE_2D, axis ? GL_TEXTURE_WRAP_T : GL_TEXTURE_WRAP_S,
                        PICK(2 + axis, GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE,
                    PICK(4, GL_NONE, GL_COMPARE_R_TO_TEXTURE, GL_COMPARE_R_TO_TEXTURE));
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, r[5] % 5 ? 1 : 4);
    draw_triangles(40, 0.5f);
    glReadPixels(0, 0, PICTURE, PICTURE, GL_RGBA, GL_UNSIGNED_BYTE, picture);
    print_hash("sampled", picture, COUNT(picture));
}

static void get(void)
{
    static GLfloat depths[WIDTH * HEIGHT];
    glGetTexImage(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    print_hash("got", depths, COUNT(depths));
}

static void read_and_copy(void)
{
    static GLfloat depths[64 * 64];
    glBindFramebuffer(GL_READ_FRAMEBUFFER, map_framebuffer);
    if (r[1] % 2) {
        glReadPixels(300, 200, 64, 64, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    } else {
        glBindTexture(GL_TEXTURE_2D, copy);
        glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, 300, 200, 64, 64, 0);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
        glBindTexture(GL_TEXTURE_2D, map);
    }
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    print_hash("read", depths, COUNT(depths));
}

static void replace_some(void)
{
    glTexSubImage2D(GL_TEXTURE_2D, 0, r[1] % 600, r[2] % 500, 24, 24, GL_DEPTH_COMPONENT,
                    GL_UNSIGNED_BYTE, random_bytes());
}

int main(void)
{
    void (*const uses[])(void) = {sample, sample, sample, get, read_and_copy, replace_some};
    start_osmesa(OSMESA_RGBA, PICTURE, PICTURE);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glGenTextures(1, &copy);
    glGenTextures(1, &map);
    glBindTexture(GL_TEXTURE_2D, map);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, WIDTH, HEIGHT, 0, GL_DEPTH_COMPONENT,
                 GL_FLOAT, NULL);
    glGenFramebuffers(1, &map_framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, map_framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, map, 0);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    for (int frame = 0; frame < 150; frame++) {
        draw_map();
        for (int left = frame % 3; left > 0; left--) {
            roll();
            uses[r[0] % COUNT(uses)]();
        }
    }
    CHECK_ERROR(GL_NO_ERROR);
    return 0;
}
