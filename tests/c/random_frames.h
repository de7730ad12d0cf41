/* For the tests that draw frames, use each in a random way, and print what they read. */
#ifndef RANDOM_FRAMES_H
#define RANDOM_FRAMES_H

#include "random_calls.h"

static void print_hash(const char *what, const void *words, int count)
{
    uint64_t hash = 0;
    for (int i = 0; i < count; i++) {
        hash = (hash ^ ((const uint32_t *)words)[i]) * 0x9e3779b97f4a7c15u;
        hash ^= hash >> 29;
    }
    printf("%s %016llx\n", what, (unsigned long long)hash);
}

static inline void draw_triangles(int count, float spread)
{
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < count; i++) {
        roll();
        float x = SIGNED(0), y = SIGNED(1), s = 0.6f * SIGNED(2) + 0.5f, t = 0.6f * SIGNED(3) + 0.5f;
        for (int corner = 0; corner < 3; corner++) {
            roll();
            glTexCoord3f(s + SIGNED(3) / 8, t + SIGNED(4) / 8, UNIT(5));
            glVertex3f(x + SIGNED(0) * spread, y + SIGNED(1) * spread, SIGNED(2));
        }
    }
    glEnd();
}

#endif
