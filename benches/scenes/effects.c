/* Scenes of the effects that games made with the fixed pipeline. */
#define GL_GLEXT_PROTOTYPES
#include "models.h"

#include <math.h>

static void lit_tori_setup(void)
{
    solid_setup(1, 40);
    light(GL_LIGHT0, 1, 2, 3, 0, 1, 1, 1);
    gl.Enable(GL_COLOR_MATERIAL);
    gl.Enable(GL_CULL_FACE);
    make_torus(48, 24);
}

static void generate_coordinates(int count, GLenum mode)
{
    for (int i = 0; i < count; i++) {
        LOOKUP(glTexGeni)(GL_S + i, GL_TEXTURE_GEN_MODE, mode);
        gl.Enable(GL_TEXTURE_GEN_S + i);
    }
}

static void tori_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    draw_tori(6, n);
}

/* stencil-shadows: an ambient pass, large shadow volumes in the stencil, and a lit pass. */

static void shadows_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH | GL_STENCIL_BUFFER_BIT);
    gl.PushAttrib(GL_ALL_ATTRIB_BITS);
    gl.Disable(GL_LIGHT0);
    draw_tori(6, n);
    gl.Enable(GL_STENCIL_TEST);
    gl.Disable(GL_CULL_FACE);
    gl.ColorMask(0, 0, 0, 0);
    gl.DepthMask(0);
    for (int i = 0; i < 48; i++) {
        LOOKUP(glStencilOp)(GL_KEEP, GL_KEEP, i % 2 ? GL_DECR : GL_INCR);
        gl.PushMatrix();
        gl.Translatef(5 * uniform(i / 2, n) - 2.5f, 3 * uniform(i / 2, 1) - 1.5f, -3 - i % 2);
        gl.Rotatef(20 * (i / 2), 0.2f, 0.2f, 1);
        LOOKUP(glScalef)(1.5f, 0.2f, 1);
        draw_square(1);
        gl.PopMatrix();
    }
    LOOKUP(glStencilOp)(GL_KEEP, GL_KEEP, GL_KEEP);
    gl.StencilFunc(GL_EQUAL, 0, ~0u);
    gl.DepthFunc(GL_EQUAL);
    gl.ColorMask(1, 1, 1, 1);
    gl.BlendFunc(GL_ONE, GL_ONE);
    gl.Enable(GL_BLEND);
    gl.Enable(GL_CULL_FACE);
    gl.Enable(GL_LIGHT0);
    draw_tori(6, n);
    gl.PopAttrib();
}

/* foliage: 600 alpha-tested, trilinear billboards over a floor, in exponential fog. */

static GLuint ground, leaves;

static struct rgba leaf_texel(int x, int y, int seed)
{
    struct rgba texel = masonry(x, y, seed);
    texel.a = hypotf(x - 64, y - 64) < 62 && sinf(0.25f * x) * cosf(0.2f * y) > -0.3f ? 255 : 0;
    return texel;
}

static void foliage_setup(void)
{
    solid_setup(1, 80);
    ground = make_texture(256, GL_RGB8, GL_LINEAR_MIPMAP_LINEAR, masonry, 4);
    leaves = make_texture(128, GL_RGBA8, GL_LINEAR_MIPMAP_LINEAR, leaf_texel, 1);
    gl.Enable(GL_TEXTURE_2D);
    gl.Fogi(GL_FOG_MODE, GL_EXP2);
    gl.Fogf(GL_FOG_DENSITY, 0.02f);
    gl.Enable(GL_FOG);
    gl.AlphaFunc(GL_GREATER, 0.5f);
}

static void foliage_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    gl.LoadIdentity();
    gl.Translatef(0.1f * (n % 9), -4, -40);
    gl.Rotatef(-80, 1, 0, 0);
    LOOKUP(glScalef)(60, 40, 1);
    gl.Disable(GL_ALPHA_TEST);
    gl.BindTexture(GL_TEXTURE_2D, ground);
    draw_square(12);
    gl.Enable(GL_ALPHA_TEST);
    gl.BindTexture(GL_TEXTURE_2D, leaves);
    for (int i = 0; i < 600; i++) {
        float z = 12 + 40 * uniform(i, 0);
        gl.LoadIdentity();
        gl.Translatef(z * (1.6f * uniform(i, 1) - 0.8f), z * (0.5f * uniform(i, 2) - 0.1f), -z);
        gl.Rotatef(5.0f * n + i, 0, 0, 1);
        draw_square(1);
    }
}

/* sphere-map, cube-map: lit tori that reflect their surroundings. */

static void sphere_map_setup(void)
{
    lit_tori_setup();
    make_texture(256, GL_RGB8, GL_LINEAR, masonry, 3);
    gl.Enable(GL_TEXTURE_2D);
    generate_coordinates(2, GL_SPHERE_MAP);
}

static void cube_map_setup(void)
{
    lit_tori_setup();
    for (int face = 0; face < 6; face++)
        gl.TexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGB8, 64, 64, 0, GL_RGBA,
                      GL_UNSIGNED_BYTE, make_image(64, 64, masonry, face));
    gl.TexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    gl.TexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    gl.TexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    gl.Enable(GL_TEXTURE_CUBE_MAP);
    generate_coordinates(3, GL_REFLECTION_MAP);
}

/* bump-map: a dot product with a normal map, times a second texture, over the whole screen. */

static struct rgba normal_texel(int x, int y, int seed)
{
    return (struct rgba){128 + 80 * sinf(0.2f * x + seed), 128 + 80 * cosf(0.2f * y), 220, 255};
}

static void bump_setup(void)
{
    gl.ActiveTexture(GL_TEXTURE1);
    make_texture(256, GL_RGB8, GL_LINEAR, masonry, 7);
    gl.TexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    gl.TexEnvi(GL_TEXTURE_ENV, GL_RGB_SCALE, 2);
    gl.Enable(GL_TEXTURE_2D);
    generate_coordinates(2, GL_OBJECT_LINEAR);
    gl.ActiveTexture(GL_TEXTURE0);
    make_texture(128, GL_RGB8, GL_LINEAR, normal_texel, 0);
    gl.TexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    gl.TexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_DOT3_RGB);
    gl.Enable(GL_TEXTURE_2D);
}

static void bump_frame(int n)
{
    gl.Color3f(0.5f + 0.3f * sinf(n), 0.5f + 0.3f * cosf(n), 0.85f);
    draw_square(3);
}

/* shadow-map: depth from the light's view, copied to a texture and compared on a wall. */

static void shadow_map_setup(void)
{
    lit_tori_setup();
    gl.TexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, 512, 512, 0, GL_DEPTH_COMPONENT,
                  GL_FLOAT, NULL);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE);
    generate_coordinates(3, GL_OBJECT_LINEAR);
    LOOKUP(glTexGenfv)(GL_S, GL_OBJECT_PLANE, (float[]){0.49f, 0, 0, 0.5f});
    LOOKUP(glTexGenfv)(GL_T, GL_OBJECT_PLANE, (float[]){0, 0.49f, 0, 0.5f});
    LOOKUP(glTexGenfv)(GL_R, GL_OBJECT_PLANE, (float[]){0, 0, 0, 0.9f});
}

static void shadow_map_frame(int n)
{
    int side = height < 512 ? height : 512;
    gl.Viewport(0, 0, side, side);
    gl.ColorMask(0, 0, 0, 0);
    tori_frame(n + 3);
    LOOKUP(glCopyTexSubImage2D)(GL_TEXTURE_2D, 0, 0, 0, 0, 0, side, side);
    gl.ColorMask(1, 1, 1, 1);
    gl.Viewport(0, 0, width, height);
    tori_frame(n);
    gl.PushMatrix();
    gl.Translatef(0, 0, -10);
    LOOKUP(glScalef)(8, 4.5f, 1);
    gl.Enable(GL_TEXTURE_2D);
    draw_square(1);
    gl.Disable(GL_TEXTURE_2D);
    gl.PopMatrix();
}

/* sprites: 20,000 textured points that add up. */

static float sparks[20000][3];

static void sprites_setup(void)
{
    perspective_view(1, 40);
    make_texture(32, GL_RGB8, GL_LINEAR, masonry, 5);
    gl.Enable(GL_TEXTURE_2D);
    gl.TexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, GL_TRUE);
    gl.Enable(GL_POINT_SPRITE);
    LOOKUP(glPointSize)(8);
    gl.BlendFunc(GL_SRC_ALPHA, GL_ONE);
    gl.Enable(GL_BLEND);
    gl.Color4ub(255, 200, 150, 100);
    for (int i = 0; i < COUNT(sparks) * 3; i++)
        sparks[i / 3][i % 3] = (i % 3 == 1 ? 4 : 8) * (uniform(i, 0) - 0.5f);
    gl.VertexPointer(3, GL_FLOAT, 0, sparks);
    gl.EnableClientState(GL_VERTEX_ARRAY);
}

static void sprites_frame(int n)
{
    gl.Clear(GL_COLOR_BUFFER_BIT);
    gl.LoadIdentity();
    gl.Translatef(0, 0, -11);
    gl.Rotatef(3.0f * n, 0, 1, 0);
    gl.DrawArrays(GL_POINTS, 0, COUNT(sparks));
}

/* motion-blur: four pictures averaged in the accumulation buffer. */

static void blur_frame(int n)
{
    for (int i = 0; i < 4; i++) {
        tori_frame(n + i);
        LOOKUP(glAccum)(i ? GL_ACCUM : GL_LOAD, 0.25f);
    }
    LOOKUP(glAccum)(GL_RETURN, 1);
}

/* multisample, float-target: tori drawn into a framebuffer object, which is then blitted. */

static GLuint framebuffer;

static void offscreen_setup(GLenum format, int samples)
{
    GLuint buffers[2];
    lit_tori_setup();
    LOOKUP(glGenFramebuffers)(1, &framebuffer);
    LOOKUP(glBindFramebuffer)(GL_FRAMEBUFFER, framebuffer);
    LOOKUP(glGenRenderbuffers)(2, buffers);
    for (int i = 0; i < 2; i++) {
        LOOKUP(glBindRenderbuffer)(GL_RENDERBUFFER, buffers[i]);
        LOOKUP(glRenderbufferStorageMultisample)(
            GL_RENDERBUFFER, samples, i ? GL_DEPTH_COMPONENT24 : format, width, height);
        LOOKUP(glFramebufferRenderbuffer)(
            GL_FRAMEBUFFER, i ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
            buffers[i]);
    }
}

static void multisample_setup(void) { offscreen_setup(GL_RGBA8, 4); }
static void float_setup(void) { offscreen_setup(GL_RGBA16F, 0); }

static void offscreen_frame(int n)
{
    LOOKUP(glBindFramebuffer)(GL_FRAMEBUFFER, framebuffer);
    tori_frame(n);
    LOOKUP(glBindFramebuffer)(GL_DRAW_FRAMEBUFFER, 0);
    LOOKUP(glBlitFramebuffer)(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT,
                              GL_NEAREST);
}

const struct scene effect_scenes[] = {
    {"stencil-shadows", "features", "1.1", lit_tori_setup, shadows_frame, 2, {8, 0, 0.5}},
    {"foliage", "features", "1.1", foliage_setup, foliage_frame, 2, {16, 1, 3}},
    {"sphere-map", "features", "1.1", sphere_map_setup, tori_frame, 2, {12, 0, 1}},
    {"cube-map", "features", "1.3", cube_map_setup, tori_frame, 2, {12, 0, 1}},
    {"bump-map", "features", "1.3", bump_setup, bump_frame, 2, {10, 0, 1}},
    {"shadow-map", "features", "1.4", shadow_map_setup, shadow_map_frame, 2, {8, 0, 0.5}},
    {"sprites", "features", "1.5", sprites_setup, sprites_frame, 2, {12, 1, 3}},
    {"motion-blur", "features", "1.1", lit_tori_setup, blur_frame, 2, {8, 0, 0.5},
     .accum_bits = 16},
    {"multisample", "features", "1.5", multisample_setup, offscreen_frame, 2, {8, 0, 1.5}},
    {"float-target", "features", "1.5", float_setup, offscreen_frame, 2, {8, 0, 0.5}},
    {0},
};
