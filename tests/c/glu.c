/* The system's GLU on top of the library. The argument names the part to test. */
#include "check.h"

#include <GL/glu.h>
#include <math.h>

enum { SIZE = 64 };

static GLubyte (*pixels)[SIZE][4];

static int red_pixels(void)
{
    int count = 0;
    glFinish();
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++)
            count += pixels[y][x][0] != 0;
    return count;
}

/* Under XOR, a crack or an overlap between triangles leaves a hole. */
static void draw_with_xor(void)
{
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
}

/* A concave outline with a triangular hole, and then the hole. */
static void tessellator(void)
{
    static double outline[][3] = {{4, 4}, {60, 4}, {60, 30}, {40, 30}, {40, 60}, {4, 60}};
    static double hole[][3] = {{10.3, 9.1}, {33.7, 21.2}, {14.9, 50.6}};
    GLUtesselator *tessellator = gluNewTess();
    gluTessCallback(tessellator, GLU_TESS_BEGIN, (_GLUfuncptr)glBegin);
    gluTessCallback(tessellator, GLU_TESS_VERTEX, (_GLUfuncptr)glVertex3dv);
    gluTessCallback(tessellator, GLU_TESS_END, glEnd);
    draw_with_xor();
    for (int with_outline = 1; with_outline >= 0; with_outline--) {
        gluTessBeginPolygon(tessellator, NULL);
        gluTessBeginContour(tessellator);
        for (int i = 0; i < COUNT(hole); i++)
            gluTessVertex(tessellator, hole[i], hole[i]);
        gluTessEndContour(tessellator);
        gluTessBeginContour(tessellator);
        for (int i = 0; with_outline && i < COUNT(outline); i++)
            gluTessVertex(tessellator, outline[i], outline[i]);
        gluTessEndContour(tessellator);
        gluTessEndPolygon(tessellator);
        CHECK_EQUAL(read_pixel(18, 25), with_outline ? 0 : 0xFFFFFFFF);
    }
    CHECK_EQUAL(red_pixels(), 56 * 56 - 20 * 30);
    gluDeleteTess(tessellator);
}

/* A lit sphere from a display list, seen along the light: brightness is the normal's z. */
static void quadrics(void)
{
    enum { RADIUS = 28 };
    GLUquadric *quadric = gluNewQuadric();
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(-32, 32, -32, 32, -32, 32);
    glNewList(1, GL_COMPILE);
    gluSphere(quadric, RADIUS, 64, 64);
    glEndList();
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    glCallList(1);
    glFinish();
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++) {
            double out = hypot(x - 31.5, y - 31.5) / RADIUS;
            /* The initial material and light (GL 1.5 table 2.10). */
            if (out < 0.95)
                CHECK(fabs(pixels[y][x][0] - 255 * (0.04 + 0.8 * sqrt(1 - out * out))) < 3);
            if (out > 1)
                CHECK_EQUAL(pixels[y][x][0], 0);
        }

    /* A closed surface covers each pixel an even number of times. */
    glClear(GL_COLOR_BUFFER_BIT);
    glDisable(GL_LIGHTING);
    glDisable(GL_DEPTH_TEST);
    draw_with_xor();
    glRotatef(50, 1, 2, 0);
    gluCylinder(quadric, 16, 0, 24, 24, 3);
    CHECK(red_pixels() > 0);
    gluDisk(quadric, 0, 16, 24, 2);
    CHECK_EQUAL(red_pixels(), 0);
    gluDeleteQuadric(quadric);
}

/* A flat cubic patch that fills a square, and then the same with a square trimmed out. */
static void nurbs(void)
{
    static GLfloat knots[] = {0, 0, 0, 0, 1, 1, 1, 1};
    static GLfloat edge[] = {0, 0, 1, 0, 1, 1, 0, 1, 0, 0};
    static GLfloat hole[] = {0.25, 0.25, 0.25, 0.75, 0.75, 0.75, 0.75, 0.25, 0.25, 0.25};
    GLfloat points[4][4][3] = {0};
    for (int u = 0; u < 4; u++)
        for (int v = 0; v < 4; v++) {
            points[u][v][0] = 8 + 16 * u;
            points[u][v][1] = 8 + 16 * v;
        }
    GLUnurbs *renderer = gluNewNurbsRenderer();
    gluNurbsProperty(renderer, GLU_SAMPLING_TOLERANCE, 10);
    draw_with_xor();
    for (int trimmed = 0; trimmed < 2; trimmed++) {
        gluBeginSurface(renderer);
        gluNurbsSurface(renderer, 8, knots, 8, knots, 12, 3, **points, 4, 4, GL_MAP2_VERTEX_3);
        for (int loop = 0; loop < 2 * trimmed; loop++) {
            gluBeginTrim(renderer);
            gluPwlCurve(renderer, 5, loop ? hole : edge, 2, GLU_MAP1_TRIM_2);
            gluEndTrim(renderer);
        }
        gluEndSurface(renderer);
        CHECK_EQUAL(red_pixels(), trimmed ? 24 * 24 : 48 * 48);
    }
    gluDeleteNurbsRenderer(renderer);
}

/* A chequerboard of single texels turns grey when drawn small. */
static void mipmaps(void)
{
    static GLubyte texels[32][32];
    for (int i = 0; i < 32 * 32; i++)
        texels[i / 32][i % 32] = (i / 32 + i) % 2 * 200;
    CHECK_EQUAL(gluBuild2DMipmaps(GL_TEXTURE_2D, 1, 32, 32, GL_LUMINANCE, GL_UNSIGNED_BYTE, texels), 0);
    for (int level = 0; level <= 5; level++) {
        GLint width;
        glGetTexLevelParameteriv(GL_TEXTURE_2D, level, GL_TEXTURE_WIDTH, &width);
        CHECK_EQUAL(width, 32 >> level);
    }
    glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    for (int size = 32; size >= 8; size /= 4) {
        glBegin(GL_QUADS);
        for (int corner = 0; corner < 4; corner++) {
            int s = corner == 1 || corner == 2, t = corner / 2;
            glTexCoord2i(s, t);
            glVertex2i(s * size, t * size);
        }
        glEnd();
        CHECK_EQUAL(read_pixel(2, 2), size == 32 ? 0x000000FF : 0x646464FF);
        CHECK_EQUAL(read_pixel(3, 2), size == 32 ? 0xC8C8C8FF : 0x646464FF);
    }
}

/* Of three named squares, two lie under the pointer. */
static void picking(void)
{
    GLuint hits[16];
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    gluPickMatrix(25, 25, 3, 3, viewport);
    gluOrtho2D(0, SIZE, 0, SIZE);
    glMatrixMode(GL_MODELVIEW);
    glPushName(0);
    for (int name = 1; name <= 3; name++) {
        glLoadName(name);
        glTranslatef(10, 10, -0.25);
        glRecti(0, 0, 18, 18);
    }
    CHECK_EQUAL(glRenderMode(GL_RENDER), 2);
    for (int hit = 0; hit < 2; hit++) {
        const GLuint *record = hits + 4 * hit;
        CHECK_EQUAL(record[0], 1);
        CHECK(fabs(record[1] / 4294967295.0 - (0.625 + 0.125 * hit)) < 1e-6);
        CHECK_EQUAL(record[3], hit + 1);
    }
    CHECK_EQUAL(red_pixels(), 0);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"tessellator", tessellator}, {"quadrics", quadrics}, {"nurbs", nurbs},
                 {"mipmaps", mipmaps},         {"picking", picking}};
    pixels = start_osmesa(OSMESA_RGBA, SIZE, SIZE);
    for (int i = 0; i < COUNT(parts); i++)
        if (argc == 2 && !strcmp(argv[1], parts[i].name)) {
            parts[i].run();
            CHECK_ERROR(GL_NO_ERROR);
            return 0;
        }
    return 2;
}
