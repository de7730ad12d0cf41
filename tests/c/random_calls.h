/* Seeded random streams of valid commands, for the tests that compare pixels between runs.
 *
 * The stream must be the same on every machine and in every floating-point mode. So all arithmetic
 * here is exact, and each step draws its numbers beforehand: C leaves the order of arguments open. */
#ifndef RANDOM_CALLS_H
#define RANDOM_CALLS_H

#include "check.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

static uint64_t generator;
static uint32_t r[16];

static uint32_t next_random(void)
{
    generator = generator * 6364136223846793005u + 1442695040888963407u;
    return generator >> 33;
}

static void roll(void)
{
    for (int i = 0; i < COUNT(r); i++)
        r[i] = next_random();
}

#define PICK(i, ...) ((GLenum[]){__VA_ARGS__})[r[i] % (sizeof((GLenum[]){__VA_ARGS__}) / 4)]
#define UNIT(i) ((float)(r[i] % 1025) / 1024)
#define SIGNED(i) ((float)((int)(r[i] % 8193) - 4096) / 4096)
/* From -1 to 1, with more bits than a float holds. */
#define FINE(i) ((double)((int)r[i] - (1 << 30)) / (1 << 30))
/* Now and then a value on which processors disagree, unless they are guarded. */
#define OR_ODD(i, value) \
    (r[i] % 97 ? (value) : (double[]){NAN, -INFINITY, FLT_MAX, -4e9, 1e-42, -0.0}[r[i] / 97 % 6])
#define COLOR(i) ((GLfloat[]){UNIT(i), UNIT(i + 1), UNIT(i + 2), UNIT(i + 3)})
#define FACE(i) PICK(i, GL_FRONT, GL_BACK, GL_FRONT_AND_BACK)
/* GL_NEVER would leave little to compare. */
#define COMPARE(i) (GL_LESS + r[i] % 7)

static void toggle(GLenum capability, int on) { (on ? glEnable : glDisable)(capability); }

static const void *random_bytes(void)
{
    static GLubyte bytes[32 * 32 * 8];
    for (int i = 0; i < COUNT(bytes); i++)
        bytes[i] = next_random();
    return bytes;
}

static void random_attributes(void)
{
    roll();
    switch (r[0] % 5) {
    case 0: glColor4ub(r[1], r[2], r[3], r[4]); break;
    case 1: glColor4fv(COLOR(1)); break;
    case 2: glColor4d(OR_ODD(5, FINE(1)), UNIT(2), FINE(3), 0.7); break;
    case 3: glColor3us(r[1], r[2], r[3]); break;
    default: glColor3i(r[1], r[2], r[3]);
    }
    glIndexf(UNIT(1) * 255);
    glSecondaryColor3f(UNIT(4) / 4, UNIT(5) / 4, UNIT(6) / 4);
    glNormal3b(r[5], r[6], r[7]);
    glFogCoordd(OR_ODD(3, FINE(7)));
    glEdgeFlag(r[8] % 4);
    glTexCoord3d(OR_ODD(4, FINE(9) * 2), FINE(10) * 2, FINE(11));
    glMultiTexCoord4f(GL_TEXTURE1, SIGNED(12), SIGNED(13), SIGNED(14), 1 + UNIT(15));
    if (r[15] % 32 == 0)
        glMaterialfv(FACE(8), GL_DIFFUSE, COLOR(10));
}

static void draw_immediate(void)
{
    int count = 3 + r[1] % 10, flat = r[2] % 4 == 0;
    double x = SIGNED(3), y = SIGNED(4), spread = 2.0 / (1 << r[5] % 6);
    glBegin(r[6] % 10);
    for (int i = 0; i < count; i++) {
        if (i == 0 || !flat)
            random_attributes();
        roll();
        glVertex3d(OR_ODD(3, x + FINE(0) * spread), y + FINE(1) * spread, FINE(2) * 1.25);
    }
    glEnd();
}

/* A grid with enough triangles for several threads. */
static void draw_grid(void)
{
    enum { SIDE = 40 };
    static GLfloat positions[SIDE * SIDE][3];
    static GLushort indices[SIDE * SIDE * 6];
    static const int corners[] = {0, 1, SIDE + 1, 0, SIDE + 1, SIDE};
    GLenum mode = PICK(1, GL_TRIANGLES, GL_TRIANGLES, GL_LINES, GL_TRIANGLE_STRIP, GL_POINTS);
    int count = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        roll();
        positions[i][0] = (float)(i % SIDE - SIDE / 2) / 32 + SIGNED(0) / 64;
        positions[i][1] = (float)(i / SIDE - SIDE / 2) / 32 + SIGNED(1) / 64;
        positions[i][2] = SIGNED(2) / 2;
        for (int k = 0; k < 6 && i % SIDE < SIDE - 1 && i / SIDE < SIDE - 1; k++)
            indices[count++] = i + corners[k];
    }
    const void *bytes = random_bytes();
    glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
    glInterleavedArrays(GL_V3F, 0, positions);
    glTexCoordPointer(3, GL_FLOAT, 0, positions);
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, bytes);
    glIndexPointer(GL_UNSIGNED_BYTE, 0, bytes);
    glNormalPointer(GL_BYTE, 0, bytes);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glEnableClientState(GL_INDEX_ARRAY);
    glEnableClientState(GL_NORMAL_ARRAY);
    glDrawElements(mode, count, GL_UNSIGNED_SHORT, indices);
    glPopClientAttrib();
}

/* An upright rectangle of one colour, as user interfaces draw them. */
static void draw_sprite(void)
{
    float x = SIGNED(1), y = SIGNED(2), size = UNIT(3), repeat = 1 << r[4] % 3;
    glColor4ub(r[5], r[6], r[7], r[8]);
    glBegin(GL_QUADS);
    for (int corner = 0; corner < 4; corner++) {
        int right = corner == 1 || corner == 2, top = corner / 2;
        glTexCoord2f(right * repeat, top * repeat);
        glVertex2f(x + right * size, y + top * size);
    }
    glEnd();
}

static void draw_patch(void)
{
    GLfloat points[3 * 3 * 3];
    for (int i = 0; i < COUNT(points); i++) {
        roll();
        points[i] = SIGNED(0);
    }
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 3, 0, 1, 9, 3, points);
    glEnable(GL_MAP2_VERTEX_3);
    glEnable(GL_AUTO_NORMAL);
    glMapGrid2f(7, 0, 1, 5, 0, 1);
    glEvalMesh2(GL_FILL, 0, 7, 0, 5);
}

static void draw_pixels(int index_mode)
{
    int width = 1 + r[1] % 32, height = 1 + r[2] % 32;
    glRasterPos3d(FINE(3), FINE(4), FINE(5));
    glPixelZoom(r[6] % 3 ? 1 : SIGNED(7) * 4, r[6] % 3 == 1 ? 1 : SIGNED(8) * 4);
    glPixelTransferf(GL_GREEN_SCALE, r[9] % 2 ? 1 : 0.3f);
    GLenum color = index_mode ? GL_COLOR_INDEX : PICK(10, GL_RGBA, GL_BGR, GL_LUMINANCE_ALPHA);
    switch (r[11] % 4) {
    case 0: glBitmap(width, height, 0.5f, 0, 3, 0, random_bytes()); break;
    case 1: glCopyPixels(r[12] % 64, r[13] % 64, width, height, GL_COLOR + r[14] % 3); break;
    default:
        glDrawPixels(width, height, PICK(12, color, color, GL_DEPTH_COMPONENT, GL_STENCIL_INDEX),
                     PICK(13, GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT), random_bytes());
    }
}

static inline void draw_something(int index_mode)
{
    roll();
    switch (r[0] % 24) {
    case 0: draw_grid(); break;
    case 1: draw_patch(); break;
    case 2: case 3: draw_pixels(index_mode); break;
    case 4: case 5: glRectd(FINE(1), FINE(2), FINE(3), FINE(4)); break;
    case 6: case 7: draw_sprite(); break;
    default: draw_immediate();
    }
}

static void set_transform(void)
{
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    if (r[1] % 2) {
        glFrustum(-0.4, 0.4, -0.4, 0.4, 0.7, 3.1);
        glTranslated(0, 0, -1.7);
    }
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    if (r[2] % 4)
        glRotatef(SIGNED(3) * 64, SIGNED(4), SIGNED(5), 1);
    glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){FINE(6), FINE(7), FINE(8), 0.4});
    toggle(GL_CLIP_PLANE0, r[9] % 4 == 0);
    toggle(GL_DEPTH_CLAMP, r[10] % 4 == 0);
    glDepthRange(r[11] % 2 ? 0 : 0.1, r[11] % 2 ? 1 : 0.9);
}

static void set_lighting(void)
{
    GLenum light = GL_LIGHT0 + r[1] % 3;
    toggle(GL_LIGHTING, r[2] % 3);
    glEnable(light);
    glLightfv(light, GL_AMBIENT + r[3] % 3, COLOR(4));
    glLightfv(light, GL_POSITION, (GLfloat[]){SIGNED(8), SIGNED(9), UNIT(10), r[11] % 2});
    glLightf(light, GL_SPOT_CUTOFF, r[12] % 2 ? 180 : 70);
    glLightf(light, GL_SPOT_EXPONENT, UNIT(13) * 4);
    glLightf(light, GL_QUADRATIC_ATTENUATION, UNIT(14));
    roll();
    glMaterialfv(FACE(0), GL_SPECULAR, COLOR(1));
    glMaterialf(FACE(5), GL_SHININESS, UNIT(6) * 32);
    glMaterialfv(GL_FRONT_AND_BACK, GL_COLOR_INDEXES, (GLfloat[]){10, 150, 250});
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, r[7] % 2);
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, r[8] % 2);
    glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SINGLE_COLOR + r[9] % 2);
    toggle(GL_COLOR_MATERIAL, r[10] % 2);
    toggle(GL_NORMALIZE, r[11] % 2);
}

static void set_rasterization(void)
{
    glShadeModel(PICK(1, GL_FLAT, GL_SMOOTH, GL_SMOOTH));
    glPolygonMode(FACE(2), PICK(3, GL_FILL, GL_FILL, GL_FILL, GL_LINE, GL_POINT));
    glPointSize(r[4] % 2 ? 1 : 1 + UNIT(5) * 8);
    glLineWidth(r[6] % 2 ? 1 : 1 + UNIT(7) * 4);
    glLineStipple(1 + r[8] % 3, r[9]);
    glPolygonOffset(SIGNED(10), SIGNED(11) * 8);
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, (GLfloat[]){1, r[12] % 2, 0});
    glSampleCoverage(UNIT(13), r[14] % 2);
    glPolygonStipple(random_bytes());
    static const GLenum switches[] = {
        GL_CULL_FACE, GL_POINT_SMOOTH, GL_LINE_SMOOTH, GL_POLYGON_SMOOTH, GL_LINE_STIPPLE,
        GL_POLYGON_STIPPLE, GL_POLYGON_OFFSET_FILL, GL_POINT_SPRITE, GL_SAMPLE_COVERAGE,
        GL_SAMPLE_ALPHA_TO_COVERAGE};
    for (int i = 0; i < COUNT(switches); i++)
        toggle(switches[i], next_random() % 5 == 0);
}

static void define_texture(GLenum target)
{
    GLenum format = PICK(1, GL_RGBA8, GL_RGBA8, GL_RGB8, GL_LUMINANCE8_ALPHA8, GL_INTENSITY8,
                         GL_RGBA16, GL_RGBA16F, GL_RGBA16_SNORM, GL_SRGB8_ALPHA8);
    int width = r[2] % 3 ? 16 : 13, height = r[3] % 3 ? 8 : 5;
    const void *texels = random_bytes();
    const GLenum type = GL_UNSIGNED_BYTE;
    glTexParameteri(target, GL_GENERATE_MIPMAP, GL_TRUE);
    if (target == GL_TEXTURE_1D)
        glTexImage1D(target, 0, format, width, 0, GL_RGBA, type, texels);
    else if (target == GL_TEXTURE_3D)
        glTexImage3D(target, 0, format, width, height, 4, 0, GL_RGBA, type, texels);
    else if (target == GL_TEXTURE_CUBE_MAP)
        for (GLenum face = 0; face < 6; face++)
            glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, format, 8, 8, 0, GL_RGBA, type,
                         random_bytes());
    else if (r[4] % 8 == 0)
        glTexImage2D(target, 0, GL_DEPTH_COMPONENT, 16, 8, 0, GL_DEPTH_COMPONENT, type, texels);
    else if (r[4] % 8 == 1)
        glTexImage2D(target, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 16, 8, 0, GL_RGBA, type, texels);
    else if (r[4] % 8 == 2)
        glTexImage2D(target, 0, format, width + 2, height + 2, 1, GL_RGBA, type, texels);
    else if (r[4] % 8 < 5)
        glTexImage2D(target, 0, format, 2 * width, 4 * height, 0, GL_RGBA, type, texels);
    else
        glTexImage2D(target, 0, format, width, height, 0, GL_RGBA, type, texels);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST + r[5] % 2);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER,
                    r[6] % 3 ? GL_NEAREST_MIPMAP_NEAREST + r[7] % 4 : GL_NEAREST + r[7] % 2);
    for (int axis = 0; axis < 2; axis++)
        glTexParameteri(target, GL_TEXTURE_WRAP_S + axis,
                        PICK(8 + axis, GL_REPEAT, GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE,
                             GL_CLAMP_TO_BORDER, GL_MIRRORED_REPEAT));
    glTexParameterf(target, GL_TEXTURE_MAX_ANISOTROPY_EXT, r[10] % 4 ? 1 : 4);
    glTexParameteri(target, GL_TEXTURE_COMPARE_MODE, PICK(11, GL_NONE, GL_COMPARE_R_TO_TEXTURE));
    glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, COLOR(12));
}

static void set_texturing(void)
{
    static const GLenum targets[] = {GL_TEXTURE_1D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP,
                                     GL_TEXTURE_2D, GL_TEXTURE_2D, GL_TEXTURE_2D};
    GLenum unit = r[1] % 3 == 0, target = targets[r[2] % COUNT(targets)];
    glActiveTexture(GL_TEXTURE0 + unit);
    for (int i = 0; i < COUNT(targets); i++)
        toggle(targets[i], targets[i] == target && r[3] % 4);
    glBindTexture(target, target + (unit << 16));
    roll();
    define_texture(target);
    roll();
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE,
              PICK(0, GL_MODULATE, GL_MODULATE, GL_REPLACE, GL_DECAL, GL_BLEND, GL_ADD, GL_COMBINE));
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB,
              PICK(1, GL_ADD_SIGNED, GL_INTERPOLATE, GL_SUBTRACT, GL_DOT3_RGB));
    glTexEnvi(GL_TEXTURE_ENV, GL_RGB_SCALE, 1 << r[2] % 2);
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, COLOR(3));
    glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, r[7] % 2);
    for (int axis = 0; axis < 2; axis++) {
        glTexGeni(GL_S + axis, GL_TEXTURE_GEN_MODE,
                  PICK(8, GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP, GL_REFLECTION_MAP));
        toggle(GL_TEXTURE_GEN_S + axis, r[9] % 4 == 0);
    }
    glActiveTexture(GL_TEXTURE0);
}

static void set_fog(void)
{
    toggle(GL_FOG, r[1] % 2);
    toggle(GL_COLOR_SUM, r[2] % 3 == 0);
    glFogi(GL_FOG_MODE, PICK(3, GL_LINEAR, GL_EXP, GL_EXP2));
    glFogi(GL_FOG_COORD_SRC, PICK(4, GL_FRAGMENT_DEPTH, GL_FOG_COORD));
    glFogf(GL_FOG_END, 1 + UNIT(5));
    glFogf(GL_FOG_INDEX, 40);
    glFogfv(GL_FOG_COLOR, COLOR(6));
}

static void set_tests(void)
{
    toggle(GL_DEPTH_TEST, r[1] % 4);
    glDepthFunc(r[2] % 2 ? GL_LESS : COMPARE(3));
    glDepthMask(r[4] % 4);
    toggle(GL_STENCIL_TEST, r[5] % 2);
    glStencilFunc(r[6] % 2 ? GL_ALWAYS : COMPARE(7), r[8] % 4, 3);
    glStencilOp(GL_INCR, PICK(9, GL_KEEP, GL_INVERT), PICK(10, GL_DECR_WRAP, GL_REPLACE, GL_INCR));
    toggle(GL_ALPHA_TEST, r[11] % 4 == 0);
    glAlphaFunc(GL_GREATER, UNIT(12) / 2);
    toggle(GL_SCISSOR_TEST, r[13] % 4 == 0);
    glScissor(r[14] % 40, r[15] % 40, 101, 77);
}

static void set_output(void)
{
    toggle(GL_BLEND, r[1] % 3);
    glBlendEquation(PICK(2, GL_FUNC_ADD, GL_FUNC_ADD, GL_FUNC_REVERSE_SUBTRACT, GL_MAX));
    glBlendFunc(PICK(3, GL_SRC_ALPHA, GL_ONE, GL_DST_COLOR, GL_CONSTANT_COLOR),
                PICK(4, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_SRC_COLOR, GL_DST_ALPHA));
    glBlendColor(UNIT(5), UNIT(6), UNIT(7), 0.3f);
    toggle(GL_COLOR_LOGIC_OP, r[8] % 3 == 0);
    toggle(GL_INDEX_LOGIC_OP, r[8] % 2);
    glLogicOp(r[9] % 2 ? GL_XOR : GL_CLEAR + r[10] % 16);
    glColorMask(r[11] % 8, r[12] % 8, 1, r[13] % 8);
    glIndexMask(r[11] | 0xf0);
    toggle(GL_DITHER, r[14] % 2);
    toggle(GL_FRAMEBUFFER_SRGB, r[15] % 2);
}

/* Clears, the accumulation buffer and the imaging subset. */
static void change_images(void)
{
    GLint accum_bits = 0;
    glGetIntegerv(GL_ACCUM_RED_BITS, &accum_bits);
    glPushAttrib(GL_SCISSOR_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(r[1] % 100, r[2] % 100, r[3] % 90, r[4] % 90);
    glClearColor(UNIT(5), UNIT(6), 0.3f, UNIT(7));
    glClearIndex(UNIT(5) * 255);
    glClearDepth(UNIT(8));
    glClearStencil(r[9]);
    if (accum_bits && r[10] % 2) {
        glAccum(PICK(11, GL_ACCUM, GL_LOAD), UNIT(12));
        glAccum(PICK(13, GL_ADD, GL_MULT), 0.3f);
        glAccum(GL_RETURN, 0.9f);
    } else {
        glClear(PICK(11, GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT));
    }
    glPopAttrib();

    roll();
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGBA, 2, 2, GL_RGBA, GL_BYTE, random_bytes());
    glConvolutionParameteri(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, GL_REPLICATE_BORDER);
    toggle(GL_CONVOLUTION_2D, r[0] % 3 == 0);
    glColorTable(GL_COLOR_TABLE, GL_RGBA, 16, GL_RGBA, GL_UNSIGNED_SHORT, random_bytes());
    toggle(GL_COLOR_TABLE, r[1] % 3 == 0);
}

/* Boxes of level lines with no stage but the logic op, as editors draw over a finished frame. */
static void draw_rubber_bands(void)
{
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    static const GLenum stages[] = {GL_DEPTH_TEST, GL_STENCIL_TEST, GL_ALPHA_TEST, GL_LINE_SMOOTH,
                                    GL_FOG, GL_MULTISAMPLE, GL_DITHER};
    for (int i = 0; i < COUNT(stages); i++)
        glDisable(stages[i]);
    glEnable(GL_COLOR_LOGIC_OP);
    glEnable(GL_INDEX_LOGIC_OP);
    glLoadIdentity();
    for (int band = 0; band < 8; band++) {
        random_attributes();
        roll();
        glLogicOp(r[0] % 2 ? GL_XOR : GL_CLEAR + r[1] % 16);
        glLineWidth(1 + r[2] % 4);
        glLineStipple(1 + r[3] % 3, r[4]);
        toggle(GL_LINE_STIPPLE, r[5] % 2);
        /* Corners fall on halves of pixels, where the ties are, and some outside the viewport. */
        glViewport(r[6] % 16, r[7] % 8, 128, 128);
        float corners[4];
        for (int i = 0; i < 4; i++)
            corners[i] = r[12] % 2 ? SIGNED(8 + i) : ((int)(r[8 + i] % 289) - 144) / 128.0f;
        glBegin(GL_LINE_LOOP);
        for (int i = 0; i < 4; i++) {
            if (r[13] % 16 == 0)
                random_attributes();
            glVertex2f(corners[i == 1 || i == 2], corners[2 + i / 2]);
        }
        glEnd();
    }
    glPopAttrib();
}

/* Each changes the state of one stage of the pipeline. */
static const struct stage {
    const char *name;
    void (*change)(void);
} stages[] = {
    {"transform", set_transform}, {"lighting", set_lighting}, {"rasterization", set_rasterization},
    {"texturing", set_texturing}, {"fog", set_fog},           {"tests", set_tests},
    {"output", set_output},       {"images", change_images},  {"bands", draw_rubber_bands},
};

#endif
