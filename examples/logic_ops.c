/* Draws a lit scene with an XOR selection over it, and the 16 logic ops, into a PNG file. It uses
 * OSMesa, so it needs no display.
 *
 *   cc logic_ops.c $(pkg-config --cflags --libs relicgl) -lm && ./a.out [FILE.png]
 */
#include <GL/osmesa.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { WIDTH = 1040, HEIGHT = 520, SCENE = 560, CELL = 120, CELL_HEIGHT = 130 };

#define TAU 6.283185307179586

/* The scene. */

static void material(float red, float green, float blue, float gloss)
{
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, (float[]){red, green, blue, 1});
    glMaterialfv(GL_FRONT, GL_SPECULAR, (float[]){gloss, gloss, gloss, 1});
    glMaterialf(GL_FRONT, GL_SHININESS, 50);
}

/* With a radius of 0 it is a ball. */
static void torus(double radius, double tube)
{
    enum { AROUND = 96, ACROSS = 64 };
    for (int i = 0; i < AROUND; i++) {
        glBegin(GL_QUAD_STRIP);
        for (int j = 0; j <= ACROSS; j++)
            for (int side = 0; side < 2; side++) {
                double u = TAU * (i + side) / AROUND, v = TAU * j / ACROSS;
                double reach = radius + tube * cos(v);
                glNormal3d(cos(u) * cos(v), sin(u) * cos(v), sin(v));
                glVertex3d(reach * cos(u), reach * sin(u), tube * sin(v));
            }
        glEnd();
    }
}

static void place(float x, float y, float z, float tilt, double radius, double tube)
{
    glPushMatrix();
    glTranslatef(x, y, z);
    glRotatef(tilt, 1, 0, 0);
    torus(radius, tube);
    glPopMatrix();
}

static void objects(void)
{
    glLightfv(GL_LIGHT0, GL_POSITION, (float[]){-1, 3, 3, 0});
    material(0.9, 0.2, 0.12, 0.8);
    place(-0.6, 1.3, 0, 0, 1, 0.3);
    material(1, 0.72, 0.15, 0.8);
    place(0.55, 1.3, 0, 110, 1, 0.3);
    material(0.15, 0.5, 1, 0.9);
    place(1.25, 0.5, 1.2, 0, 0, 0.5);
    material(0.2, 0.8, 0.45, 0.9);
    place(-0.9, 0.3, 1.5, 0, 0, 0.3);
}

static void floor_tiles(void)
{
    glBegin(GL_QUADS);
    for (int x = -24; x < 24; x++)
        for (int z = -24; z < 8; z++) {
            float light = (x + z) & 1 ? 0.42 : 0.2;
            glColor4f(light, light + 0.03, light + 0.1, 0.75);
            glVertex3i(x, 0, z);
            glVertex3i(x, 0, z + 1);
            glVertex3i(x + 1, 0, z + 1);
            glVertex3i(x + 1, 0, z);
        }
    glEnd();
}

static void scene(const float background[4])
{
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glViewport(0, 0, SCENE, HEIGHT);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-0.34 * SCENE / HEIGHT, 0.34 * SCENE / HEIGHT, -0.34, 0.34, 1, 40);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0, -0.7, -7);
    glRotatef(16, 1, 0, 0);
    glRotatef(-20, 0, 1, 0);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    objects();

    /* A mirror image, seen through the floor. */
    glPushMatrix();
    glScalef(1, -1, 1);
    objects();
    glPopMatrix();
    glDisable(GL_LIGHTING);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glFogf(GL_FOG_START, 5);
    glFogf(GL_FOG_END, 16);
    glFogfv(GL_FOG_COLOR, background);
    floor_tiles();
    glPopAttrib();
}

/* Drawing it a second time would restore the scene, bit for bit. */
static void selection(int left, int bottom, int right, int top)
{
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    glColor3f(1, 1, 1);
    glRecti(left, bottom, right, top);
    for (int i = 0; i < 4; i++) {
        int x = i & 1 ? right + 6 : left - 6, y = i & 2 ? top + 6 : bottom - 6;
        glRecti(x - 4, y - 4, x + 4, y + 4);
    }
    glEnable(GL_LINE_STIPPLE);
    glLineStipple(5, 0x5555);
    glLineWidth(2);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    glRecti(left - 6, bottom - 6, right + 6, top + 6);
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    glDisable(GL_COLOR_LOGIC_OP);
}

/* The table of ops. */

static void label(int centre, int y, const char *text)
{
    static const char letters[] = "ABCDEILNOPQRSTUVXY_";
    static const GLubyte rows[][7] = { /* bottom row first */
        {17, 17, 17, 31, 17, 17, 14}, {30, 17, 17, 30, 17, 17, 30}, {14, 17, 16, 16, 16, 17, 14},
        {30, 17, 17, 17, 17, 17, 30}, {31, 16, 16, 30, 16, 16, 31}, {14, 4, 4, 4, 4, 4, 14},
        {31, 16, 16, 16, 16, 16, 16}, {17, 17, 17, 19, 21, 25, 17}, {14, 17, 17, 17, 17, 17, 14},
        {16, 16, 16, 30, 17, 17, 30}, {13, 18, 21, 17, 17, 17, 14}, {17, 18, 20, 30, 17, 17, 30},
        {30, 1, 1, 14, 16, 16, 15},   {4, 4, 4, 4, 4, 4, 31},       {14, 17, 17, 17, 17, 17, 17},
        {4, 10, 17, 17, 17, 17, 17},  {17, 17, 10, 4, 10, 17, 17},  {4, 4, 4, 4, 10, 17, 17},
        {31, 0, 0, 0, 0, 0, 0},
    };
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glColor3f(0.9, 0.92, 1);
    glRasterPos2i(centre - 7 * (int)strlen(text) / 2, y);
    for (; *text; text++)
        glBitmap(8, 7, 2, 0, 7, 0, rows[strchr(letters, *text) - letters]);
}

static void disc(int x, int y, int radius)
{
    glBegin(GL_POLYGON);
    for (int i = 0; i < 64; i++)
        glVertex2d(x + radius * cos(TAU * i / 64), y + radius * sin(TAU * i / 64));
    glEnd();
}

/* An orange disc drawn over four squares, once with each op. */
static void all_ops(void)
{
    static const char *const names[16] = {
        "CLEAR", "AND",   "AND_REVERSE", "COPY",       "AND_INVERTED",  "NOOP",        "XOR",  "OR",
        "NOR",   "EQUIV", "INVERT",      "OR_REVERSE", "COPY_INVERTED", "OR_INVERTED", "NAND", "SET",
    };
    static const GLubyte squares[4][3] = {
        {0x20, 0x60, 0xE0}, {0xF0, 0xF0, 0xF0}, {0x30, 0x30, 0x30}, {0x20, 0xC0, 0x70}};
    for (int op = 0; op < 16; op++) {
        int x = SCENE + op % 4 * CELL + CELL / 2, y = HEIGHT - op / 4 * CELL_HEIGHT - 58;
        for (int i = 0; i < 4; i++) {
            glColor3ubv(squares[i]);
            glRecti(x, y, i & 1 ? x + 48 : x - 48, i & 2 ? y + 48 : y - 48);
        }
        glEnable(GL_COLOR_LOGIC_OP);
        glLogicOp(GL_CLEAR + op);
        glColor3ub(0xF8, 0x90, 0x18);
        disc(x, y, 38);
        glDisable(GL_COLOR_LOGIC_OP);
        label(x, y - 62, names[op]);
    }
}

/* An uncompressed PNG file, so that the example needs no library but OpenGL. */

struct png {
    FILE *file;
    uint32_t crc;          /* of the chunk so far */
    uint32_t sum, sum_sum; /* Adler-32 of the rows so far */
};

static void png_byte(struct png *png, uint8_t byte)
{
    putc(byte, png->file);
    png->crc ^= byte;
    for (int bit = 0; bit < 8; bit++)
        png->crc = png->crc >> 1 ^ (png->crc & 1) * 0xEDB88320;
}

/* The low `bytes` of `value`, high byte first. */
static void png_number(struct png *png, uint32_t value, int bytes)
{
    while (bytes--)
        png_byte(png, value >> 8 * bytes);
}

static void png_begin_chunk(struct png *png, const char *name, uint32_t size)
{
    png_number(png, size, 4);
    png->crc = 0xFFFFFFFF;
    while (*name)
        png_byte(png, *name++);
}

static void png_end_chunk(struct png *png) { png_number(png, ~png->crc, 4); }

/* Each row is one stored deflate block: a length, its complement, a filter byte and the pixels. */
static void png_row(struct png *png, const uint8_t *row, int size, int last)
{
    uint32_t swapped = (size + 1) % 256 << 8 | (size + 1) / 256;
    png_byte(png, last);
    png_number(png, swapped, 2);
    png_number(png, ~swapped, 2);
    for (int i = -1; i < size; i++) {
        uint8_t byte = i < 0 ? 0 : row[i];
        png_byte(png, byte);
        png->sum = (png->sum + byte) % 65521;
        png->sum_sum = (png->sum_sum + png->sum) % 65521;
    }
}

/* `rgb` has the top row first. Returns 0 on failure, with errno set. */
static int save_png(const char *path, const uint8_t *rgb, int width, int height)
{
    struct png png = {fopen(path, "wb"), 0, 1, 0};
    if (!png.file)
        return 0;
    fputs("\x89PNG\r\n\x1A\n", png.file);
    png_begin_chunk(&png, "IHDR", 13);
    png_number(&png, width, 4);
    png_number(&png, height, 4);
    png_number(&png, 0x0802, 2); /* 8 bits a channel, RGB */
    png_number(&png, 0, 3);
    png_end_chunk(&png);

    png_begin_chunk(&png, "IDAT", 2 + height * (6 + 3 * width) + 4);
    png_number(&png, 0x7801, 2); /* zlib's header */
    for (int y = 0; y < height; y++)
        png_row(&png, rgb + y * 3 * width, 3 * width, y == height - 1);
    png_number(&png, png.sum_sum << 16 | png.sum, 4);
    png_end_chunk(&png);

    png_begin_chunk(&png, "IEND", 0);
    png_end_chunk(&png);
    int failed = ferror(png.file);
    return fclose(png.file) == 0 && !failed;
}

int main(int argc, char **argv)
{
    static unsigned char pixels[HEIGHT][WIDTH][3];
    static const float background[4] = {0.07, 0.08, 0.13, 1};
    const char *path = argc > 1 ? argv[1] : "logic-ops.png";

    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGB, 24, 0, 0, NULL);
    if (!context || !OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, WIDTH, HEIGHT)) {
        fputs("cannot make an OSMesa context\n", stderr);
        return 1;
    }
    OSMesaPixelStore(OSMESA_Y_UP, 0); /* PNG has the top row first */
    glClearColor(background[0], background[1], background[2], background[3]);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    scene(background);

    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(0, WIDTH, 0, HEIGHT, -1, 1);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    selection(270, 150, 490, 350);
    all_ops();
    glFinish();

    GLenum error = glGetError();
    if (error) {
        fprintf(stderr, "GL error %#x\n", error);
        return 1;
    }
    if (!save_png(path, &pixels[0][0][0], WIDTH, HEIGHT)) {
        perror(path);
        return 1;
    }
    printf("Saved %s, drawn by %s\n", path, glGetString(GL_RENDERER));
    OSMesaDestroyContext(context);
    return 0;
}
