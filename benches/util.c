/* Small pieces that scenes share: repeatable randomness, views, lights and textures. */
#include "bench.h"

#include <stdlib.h>
#include <string.h>

void *allocate(size_t bytes)
{
    void *memory = aligned_alloc(64, (bytes + 63) / 64 * 64);
    if (!memory)
        abort();
    return memset(memory, 0, bytes);
}

uint32_t hash(uint32_t a, uint32_t b)
{
    uint64_t x = ((uint64_t)a << 32 | b) + 1;
    for (int i = 0; i < 3; i++)
        x = (x ^ x >> 29) * 0x9e3779b97f4a7c15u;
    return x >> 32;
}

float uniform(uint32_t a, uint32_t b) { return (hash(a, b) >> 8) / 16777216.0f; }

/* No channel is zero, so XOR with this colour always shows. */
void hashed_colour(uint32_t a, uint32_t b)
{
    uint32_t h = hash(a, b) | 0x01010101;
    gl.Color4ub(h, h >> 8, h >> 16, h >> 24);
}

void bright_colour(uint32_t seed, float rgb[3])
{
    for (int c = 0; c < 3; c++)
        rgb[c] = 0.25f + 0.75f * uniform(seed, 900 + c);
    rgb[seed % 3] = 1;
}

/* One unit is one pixel, and z from 0 to 1 is the depth value. */
void pixel_view(void)
{
    gl.MatrixMode(GL_PROJECTION);
    gl.LoadIdentity();
    gl.Ortho(0, width, 0, height, 0, -1);
    gl.MatrixMode(GL_MODELVIEW);
    gl.LoadIdentity();
}

/* Shows the same view at every window size. */
void perspective_view(float near, float far)
{
    gl.MatrixMode(GL_PROJECTION);
    gl.LoadIdentity();
    gl.Frustum(-0.8 * near, 0.8 * near, -0.45 * near, 0.45 * near, near, far);
    gl.MatrixMode(GL_MODELVIEW);
    gl.LoadIdentity();
}

void solid_setup(float near, float far)
{
    perspective_view(near, far);
    gl.ClearColor(0.08f, 0.12f, 0.2f, 1);
    gl.Enable(GL_DEPTH_TEST);
}

void light(GLenum which, float x, float y, float z, float w, float r, float g, float b)
{
    gl.Lightfv(which, GL_POSITION, (float[]){x, y, z, w});
    gl.Lightfv(which, GL_DIFFUSE, (float[]){r, g, b, 1});
    gl.Lightfv(which, GL_SPECULAR, (float[]){r, g, b, 1});
    gl.Enable(which);
    gl.Enable(GL_LIGHTING);
}

/* A patchwork for logic ops to act on. Needs pixel_view(); leaves the logic op enabled. */
void draw_backdrop(void)
{
    enum { COLUMNS = 23, ROWS = 13 };
    gl.Disable(GL_COLOR_LOGIC_OP);
    gl.ColorMask(1, 1, 1, 1);
    for (int y = 0; y < ROWS; y++)
        for (int x = 0; x < COLUMNS; x++) {
            hashed_colour(x, 7000 + y);
            gl.Recti(x * width / COLUMNS, y * height / ROWS, (x + 1) * width / COLUMNS,
                     (y + 1) * height / ROWS);
        }
    gl.Enable(GL_COLOR_LOGIC_OP);
}

/* Bricks with a grain: hard edges show the filter, the grain shows the mipmap level. */
struct rgba masonry(int x, int y, int seed)
{
    int row = y / 16, shifted = x + row % 2 * 16;
    bool joint = y % 16 < 2 || shifted % 32 < 2;
    float rgb[3], shade = joint ? 40 : 130 + hash(shifted / 32 % 4, row) % 50;
    shade += hash(x + 4096 * y, seed) % 72;
    bright_colour(seed, rgb);
    return (struct rgba){shade * rgb[0], shade * rgb[1], shade * rgb[2], 255};
}

struct rgba *make_image(int w, int h, texel_fn *texel, int seed)
{
    struct rgba *image = allocate(sizeof *image * w * h);
    for (int i = 0; i < w * h; i++)
        image[i] = texel(i % w, i / w, seed);
    return image;
}

static void halve_image(uint8_t *image, int size)
{
    uint8_t *out = image;
    for (int y = 0; y < size; y += 2)
        for (int x = 0; x < size; x += 2)
            for (int c = 0; c < 4; c++) {
                const uint8_t *in = image + 4 * (y * size + x) + c;
                *out++ = (in[0] + in[4] + in[4 * size] + in[4 * size + 4] + 2) / 4;
            }
}

/* A square texture, left bound, with mipmaps if the filter needs them. */
GLuint make_texture(int size, GLenum format, GLenum min_filter, texel_fn *texel, int seed)
{
    struct rgba *image = make_image(size, size, texel, seed);
    GLuint name;
    gl.GenTextures(1, &name);
    gl.BindTexture(GL_TEXTURE_2D, name);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, min_filter);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER,
                     min_filter == GL_NEAREST ? GL_NEAREST : GL_LINEAR);
    for (int level = 0;; level++, size /= 2) {
        gl.TexImage2D(GL_TEXTURE_2D, level, format, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                      image);
        if (size == 1 || min_filter == GL_NEAREST || min_filter == GL_LINEAR)
            break;
        halve_image((uint8_t *)image, size);
    }
    free(image);
    return name;
}
