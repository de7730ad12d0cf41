/* Scenes of textures. */
#include "bench.h"

#include <math.h>

/* textured: 108 tilted, bilinear, mipmapped panels in no depth order. */

static GLuint textures[16];

static void textured_setup(void)
{
    solid_setup(1, 60);
    for (int i = 0; i < 8; i++)
        textures[i] = make_texture(256, GL_RGB8, GL_LINEAR_MIPMAP_NEAREST, masonry, i);
    gl.Enable(GL_TEXTURE_2D);
}

static void textured_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    for (int i = 0; i < 108; i++) {
        float z = 6 + 14 * uniform(i, 0), size = 0.1f * z, repeat = 0.17f * (1 << i % 5);
        gl.BindTexture(GL_TEXTURE_2D, textures[i % 8]);
        gl.LoadIdentity();
        gl.Translatef(z * 0.115f * (i % 12 - 5.5f), z * 0.085f * (i / 12 - 4), -z);
        gl.Rotatef(40 * sinf(0.2f * n + i), uniform(i, 1) - 0.5f, uniform(i, 2) - 0.5f, 0.2f);
        gl.Begin(GL_QUADS);
        for (int v = 0; v < 4; v++) {
            int s = v == 1 || v == 2, t = v / 2;
            gl.Color3f(1 - 0.3f * s, 1 - 0.3f * t, 1);
            gl.TexCoord2f(s * repeat, t * repeat);
            gl.Vertex3f(size * (2 * s - 1), size * (2 * t - 1), 0);
        }
        gl.End();
    }
}

/* lightmap: a pillared hall of polygons, each a base texture times a lightmap, in fog. */

static struct wall {
    float corner[3], across[3], up[3];
    int texture;
} walls[1024];
static int wall_count;

static struct rgba lightmap_texel(int x, int y, int seed)
{
    int level = 175 + 55 * sinf(0.5f * x + seed) * cosf(0.37f * y) + hash(x, y) % 24;
    return (struct rgba){level, level, level * 7 / 8, 255};
}

static void add_wall(struct wall wall) { walls[wall_count++] = wall; }

static void lightmap_setup(void)
{
    float haze[] = {0.35f, 0.3f, 0.25f, 1};
    solid_setup(0.5f, 80);
    gl.Fogi(GL_FOG_MODE, GL_LINEAR);
    gl.Fogf(GL_FOG_START, 2);
    gl.Fogf(GL_FOG_END, 45);
    gl.Fogfv(GL_FOG_COLOR, haze);
    gl.Enable(GL_FOG);
    gl.ActiveTexture(GL_TEXTURE1);
    make_texture(128, GL_RGB8, GL_LINEAR, lightmap_texel, 0);
    gl.Enable(GL_TEXTURE_2D);
    gl.ActiveTexture(GL_TEXTURE0);
    for (int i = 0; i < 4; i++)
        textures[i] = make_texture(128, GL_RGB8, GL_LINEAR_MIPMAP_NEAREST, masonry, 20 + i);
    gl.TexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    gl.Enable(GL_TEXTURE_2D);
    add_wall((struct wall){{-9, -3, -39}, {18, 0, 0}, {0, 6, 0}, 2});
    for (int z = 0; z >= -40; z -= 2) {
        for (int x = -8; x < 8; x += 2) {
            add_wall((struct wall){{x, -2, z}, {2, 0, 0}, {0, 0, 2}, 0});
            add_wall((struct wall){{x, 2, z}, {2, 0, 0}, {0, 0, 2}, 1});
        }
        for (int y = -2; y < 2; y += 2)
            for (int side = -1; side <= 1; side += 2) {
                add_wall((struct wall){{8 * side, y, z}, {0, 0, 2}, {0, 2, 0}, 2});
                if (z % 4 == 0 && z < 0) {
                    add_wall((struct wall){{2 * side, y, z}, {1.5f * side, 0, 0}, {0, 2, 0}, 3});
                    add_wall((struct wall){{2 * side, y, z}, {0, 0, -1.5f}, {0, 2, 0}, 3});
                }
            }
    }
}

static void draw_wall(int i)
{
    const struct wall *w = &walls[i];
    gl.Begin(GL_POLYGON);
    for (int v = 0; v < 4; v++) {
        float s = v == 1 || v == 2, t = v / 2, p[3];
        for (int c = 0; c < 3; c++)
            p[c] = w->corner[c] + s * w->across[c] + t * w->up[c];
        gl.MultiTexCoord2f(GL_TEXTURE0, s, t);
        gl.MultiTexCoord2f(GL_TEXTURE1, (i % 16 * 8 + 0.5f + 7 * s) / 128,
                           (i / 16 % 16 * 8 + 0.5f + 7 * t) / 128);
        gl.Vertex3fv(p);
    }
    gl.End();
}

static void lightmap_frame(int n)
{
    gl.Clear(GL_DEPTH_BUFFER_BIT); /* the walls cover every pixel */
    gl.LoadIdentity();
    gl.Rotatef(12 * sinf(0.5f * n), 0, 1, 0.1f);
    gl.Translatef(0, 0.4f, 0.5f * sinf(0.3f * n) - 0.5f);
    for (int texture = 0; texture < 4; texture++) {
        gl.BindTexture(GL_TEXTURE_2D, textures[texture]);
        for (int i = 0; i < wall_count; i++)
            if (walls[i].texture == texture)
                draw_wall(i);
    }
}

/* particles: 3,200 bilinear, alpha-blended, tinted quads from 32 emitters. */

enum { EMITTERS = 32, PER_EMITTER = 100 };
static struct particle_vertex {
    float position[2], st[2];
    struct rgba colour;
} particles[EMITTERS * PER_EMITTER * 4];

static struct rgba puff_texel(int x, int y, int seed)
{
    float falloff = fmaxf(0, 1 - hypotf(x - 7.5f, y - 7.5f) / 7.5f);
    int grey = 120 + hash(x + 16 * y, seed) % 136;
    return (struct rgba){grey, grey, grey, 255 * sqrtf(falloff)};
}

static void particles_setup(void)
{
    pixel_view();
    gl.ClearColor(0.08f, 0.12f, 0.2f, 1);
    make_texture(16, GL_RGBA8, GL_LINEAR, puff_texel, 0);
    gl.Enable(GL_TEXTURE_2D);
    gl.BlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    gl.Enable(GL_BLEND);
    for (int i = 0; i < COUNT(particles); i++) {
        int id = i / 4, s = i % 4 == 1 || i % 4 == 2, t = i % 4 / 2;
        float angle = TAU * uniform(id, 0), away = 0.16f * height * sqrtf(uniform(id, 1));
        float size = height * (0.03f + 0.04f * uniform(id, 2)), rgb[3];
        bright_colour(id, rgb);
        particles[i] = (struct particle_vertex){
            {away * cosf(angle) + size * (s - 0.5f), away * sinf(angle) + size * (t - 0.5f)},
            {s, t},
            {255 * rgb[0], 255 * rgb[1], 255 * rgb[2], 90 + hash(id, 3) % 120}};
    }
    gl.VertexPointer(2, GL_FLOAT, sizeof *particles, particles->position);
    gl.TexCoordPointer(2, GL_FLOAT, sizeof *particles, particles->st);
    gl.ColorPointer(4, GL_UNSIGNED_BYTE, sizeof *particles, &particles->colour);
    gl.EnableClientState(GL_VERTEX_ARRAY);
    gl.EnableClientState(GL_TEXTURE_COORD_ARRAY);
    gl.EnableClientState(GL_COLOR_ARRAY);
}

static void particles_frame(int n)
{
    gl.Clear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < EMITTERS; i++) {
        gl.LoadIdentity();
        gl.Translatef(width * (i % 8 + 0.5f) / 8, height * (i / 8 + 0.5f) / 4, 0);
        gl.Rotatef(11.0f * n + i, 0, 0, 1);
        gl.DrawArrays(GL_QUADS, i * PER_EMITTER * 4, PER_EMITTER * 4);
    }
}

/* state-changes: 2,304 quads of 8x8 pixels, with new state before each one. */

static struct rgba icon_texel(int x, int y, int seed)
{
    uint32_t h = hash(x / 2 + 8 * (y / 2), seed);
    return (struct rgba){h | 128, h >> 8 | 64, h >> 16 | 64, h >> 24 & 1 ? 230 : 60};
}

static void set_enabled(GLenum capability, bool on) { (on ? gl.Enable : gl.Disable)(capability); }

static void state_setup(void)
{
    pixel_view();
    gl.ClearColor(0.08f, 0.12f, 0.2f, 1);
    for (int i = 0; i < 16; i++)
        textures[i] = make_texture(8, GL_RGBA8, GL_NEAREST, icon_texel, i);
    gl.AlphaFunc(GL_GREATER, 0.3f);
}

static void state_frame(int n)
{
    gl.Clear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < 64 * 36; i++) {
        uint32_t h = hash(n, i);
        set_enabled(GL_TEXTURE_2D, h & 3);
        set_enabled(GL_BLEND, h & 4);
        set_enabled(GL_ALPHA_TEST, h & 8);
        gl.BlendFunc(GL_SRC_ALPHA, h & 16 ? GL_ONE : GL_ONE_MINUS_SRC_ALPHA);
        gl.TexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, h & 32 ? GL_MODULATE : GL_REPLACE);
        gl.BindTexture(GL_TEXTURE_2D, textures[h >> 6 & 15]);
        gl.Color4ub(h >> 8 | 128, h >> 16 | 128, h >> 24 | 128, 200);
        gl.PushMatrix();
        gl.Translatef(i % 64 * width / 64 + n % 3, i / 64 * height / 36, 0);
        gl.Begin(GL_QUADS);
        for (int v = 0; v < 4; v++) {
            int s = v == 1 || v == 2, t = v / 2;
            gl.TexCoord2f(s, t);
            gl.Vertex2f(8 * s, 8 * t);
        }
        gl.End();
        gl.PopMatrix();
    }
}

/* upload-readback: a new 1024x512 video frame, stretched over the screen and read back. */

static struct rgba *video;

static void video_setup(void)
{
    pixel_view();
    video = make_image(1024, 1024, masonry, 1);
    readback = allocate((size_t)width * height * 4);
    make_texture(1024, GL_RGBA8, GL_LINEAR, masonry, 2);
    gl.TexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    gl.Enable(GL_TEXTURE_2D);
}

static void video_frame(int n)
{
    gl.TexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1024, 512, GL_RGBA, GL_UNSIGNED_BYTE,
                     video + 1024 * (n * 5 % 512));
    gl.Begin(GL_QUADS);
    for (int v = 0; v < 4; v++) {
        int s = v == 1 || v == 2, t = v / 2;
        gl.TexCoord2f((0.5f + 1023 * s) / 1024, (0.5f + 511 * t) / 1024);
        gl.Vertex2f(width * s, height * t);
    }
    gl.End();
    gl.ReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, readback);
}

const struct scene texture_scenes[] = {
    {"textured", "general", "1.1", textured_setup, textured_frame, 2, {8, 0, 3}},
    {"lightmap", "general", "1.3", lightmap_setup, lightmap_frame, 2, {8, 0, 3}},
    {"particles", "general", "1.1", particles_setup, particles_frame, 2, {8, 0, 0.5}},
    {"state-changes", "general", "1.1", state_setup, state_frame, 2, {3, 0, 0.05}},
    {"upload-readback", "general", "1.1", video_setup, video_frame, 2, {6, 0, 0.1}},
    {0},
};
