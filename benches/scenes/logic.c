/* Scenes of logic ops. */
#include "bench.h"

#include <math.h>

static void xor_setup(void)
{
    pixel_view();
    gl.LogicOp(GL_XOR);
}

/* xor-fill: four rectangles that cover every pixel exactly once. */

static void xor_fill_frame(int n)
{
    int xs[] = {0, 1 + hash(n, 1) % (width - 1), width};
    int ys[] = {0, 1 + hash(n, 2) % (height - 1), height};
    for (int i = 0; i < 4; i++) {
        hashed_colour(n, 10 + i);
        gl.Recti(xs[i % 2], ys[i / 2], xs[i % 2 + 1], ys[i / 2 + 1]);
    }
}

/* xor-layers: eight nearly full-screen rectangles on top of each other. */

static void xor_layers_frame(int n)
{
    for (int i = 8 * n; i < 8 * n + 8; i++) {
        hashed_colour(i, 0);
        gl.Recti(hash(i, 1) % 32, hash(i, 2) % 32, width - hash(i, 3) % 32,
                 height - hash(i, 4) % 32);
    }
}

/* all-ops: 16 cells, one per op, each with 32 smooth triangles under a partial colour mask. */

static void all_ops_setup(void)
{
    pixel_view();
    gl.ShadeModel(GL_SMOOTH);
}

static void all_ops_frame(int n)
{
    float w = width / 4.0f, h = height / 4.0f;
    for (int op = 0; op < 16; op++) {
        gl.LogicOp(GL_CLEAR + op);
        gl.ColorMask(op % 3 != 0, op % 3 != 1, op % 3 != 2, op % 2);
        gl.Begin(GL_TRIANGLES);
        for (int i = 0; i < 32; i++) {
            int id = (n * 16 + op) * 32 + i;
            float x = w * (op % 4 + 0.8f * uniform(id, 0));
            float y = h * (op / 4 + 0.65f * uniform(id, 1));
            float corners[3][2] = {{0, uniform(id, 2) / 4}, {1, 0}, {uniform(id, 3), 1}};
            for (int v = 0; v < 3; v++) {
                hashed_colour(id, 4 + v);
                gl.Vertex2f(x + 0.2f * w * corners[v][0], y + 0.35f * h * corners[v][1]);
            }
        }
        gl.End();
    }
}

/* xor-rubber-band: erase a stippled box and cross-hair, draw them one step on, finish.
 * Every eighth box stays, as if the user had let go of the button. */

static void band_setup(void)
{
    xor_setup();
    gl.Translatef(0.5f, 0.5f, 0);
    gl.LineStipple(2, 0x0f0f);
    gl.Enable(GL_LINE_STIPPLE);
}

static void band_reset(void)
{
    gl.PushMatrix();
    gl.LoadIdentity();
    draw_backdrop();
    gl.PopMatrix();
    gl.Color4ub(0x80, 0xff, 0x80, 0);
}

static void draw_band(int n)
{
    int x0 = hash(n / 8, 0) % (width / 3), x1 = width / 2 + x0 + n % 8 * width / 64;
    int y0 = hash(n / 8, 1) % (height / 3), y1 = height / 2 + y0 + n % 8 * height / 64;
    int xm = (x0 + x1) / 2, ym = (y0 + y1) / 2;
    int lines[6][4] = {{x0, y0, x1, y0}, {x1, y0, x1, y1}, {x1, y1, x0, y1},
                       {x0, y1, x0, y0}, {x0, ym, x1, ym}, {xm, y0, xm, y1}};
    for (int i = 0; i < 6; i++) {
        gl.Begin(GL_LINES);
        gl.Vertex2f(lines[i][0], lines[i][1]);
        gl.Vertex2f(lines[i][2], lines[i][3]);
        gl.End();
    }
}

static void band_frame(int n)
{
    if (n % 8)
        draw_band(n - 1);
    draw_band(n);
}

/* xor-draw-pixels: 32 RGBA images of 160x160. */

enum { SPRITE = 160 };
static struct rgba *sprites[4];

static void draw_pixels_setup(void)
{
    xor_setup();
    for (int i = 0; i < COUNT(sprites); i++)
        sprites[i] = make_image(SPRITE, SPRITE, masonry, i);
}

static void draw_pixels_frame(int n)
{
    for (int i = 32 * n; i < 32 * n + 32; i++) {
        gl.RasterPos2f(1 + hash(i, 0) % (width - SPRITE), 1 + hash(i, 1) % (height - SPRITE));
        gl.DrawPixels(SPRITE, SPRITE, GL_RGBA, GL_UNSIGNED_BYTE, sprites[i % 4]);
    }
}

/* xor-text: a screenful of 8x13 glyphs, one display list each, as glXUseXFont makes them. */

static uint8_t text[8192];

static void text_setup(void)
{
    xor_setup();
    gl.PixelStorei(GL_UNPACK_ALIGNMENT, 1);
    GLuint base = gl.GenLists(96);
    for (int glyph = 0; glyph < 96; glyph++) {
        uint32_t strokes = hash(glyph, 0) | 1u << glyph % 7;
        uint8_t rows[13] = {0};
        for (int y = 1; y < 12; y++) {
            int half = y > 6;
            rows[y] = (strokes >> half & 1) << 6 | (strokes >> (2 + half) & 1) << 1;
            if (y % 5 == 1 && strokes >> (4 + y / 5) & 1)
                rows[y] = 0x7e;
        }
        gl.NewList(base + glyph, GL_COMPILE);
        gl.Bitmap(8, 13, 0, 0, 9, 0, rows);
        gl.EndList();
    }
    gl.ListBase(base);
    for (int i = 0; i < COUNT(text); i++)
        text[i] = hash(i, 1) % 96;
}

static void text_frame(int n)
{
    for (int y = 2; y + 16 < height; y += 16) {
        hashed_colour(n, y);
        gl.RasterPos2f(2.25f + n % 4, y + n % 3 + 0.25f);
        gl.CallLists(width / 9 - 1, GL_UNSIGNED_BYTE, text + hash(n, y + 1) % 4096);
    }
}

/* xor-copy-pixels: 16 copies of a sixteenth of the screen; some overlap their source. */

static void copy_pixels_frame(int n)
{
    int w = width / 4, h = height / 4;
    for (int i = 16 * n; i < 16 * n + 16; i++) {
        gl.RasterPos2f(1 + hash(i, 0) % (width - w), 1 + hash(i, 1) % (height - h));
        gl.CopyPixels(hash(i, 2) % (width - w), hash(i, 3) % (height - h), w, h, GL_COLOR);
    }
}

/* index-xor: 256 rectangles XORed into chosen bit planes, as a chip layout editor draws its
 * layers. XOR under a mask equals XOR with the masked index, which gives the RGBA version. */

static void index_reset(void)
{
    if (index_mode) {
        gl.IndexMask(0xff);
        gl.ClearIndex(0x33);
    } else {
        gl.ClearColor(0.2f, 0.2f, 0.2f, 0.2f);
    }
    gl.Clear(GL_COLOR_BUFFER_BIT);
    gl.Enable(index_mode ? GL_INDEX_LOGIC_OP : GL_COLOR_LOGIC_OP);
}

static void index_frame(int n)
{
    static const uint8_t planes[] = {0x03, 0x0c, 0x30, 0xc0, 0x0f, 0xf0, 0x55, 0xaa};
    for (int i = 0; i < 256; i++) {
        int id = 256 * n + i, mask = planes[i / 32], index = hash(id, 0) & 0xff;
        int x = hash(id, 1) % (width * 3 / 4), y = hash(id, 2) % (height * 3 / 4);
        if (index_mode) {
            if (i % 32 == 0)
                gl.IndexMask(mask);
            gl.Indexi(index);
        } else {
            gl.Color4ub(index & mask, index & mask, index & mask, index & mask);
        }
        gl.Recti(x, y, x + 4 + hash(id, 3) % (width / 4), y + 4 + hash(id, 4) % (height / 4));
    }
}

const struct scene logic_scenes[] = {
    {"xor-fill", "logic", "1.1", xor_setup, xor_fill_frame, 8, .reset = draw_backdrop,
     .limit = LIMIT_XOR},
    {"xor-layers", "logic", "1.1", xor_setup, xor_layers_frame, 2, .reset = draw_backdrop},
    {"all-ops", "logic", "1.1", all_ops_setup, all_ops_frame, 2, {16, 1, 1},
     .reset = draw_backdrop},
    {"xor-rubber-band", "logic", "1.1", band_setup, band_frame, 32, {0, 1, 0.02},
     .reset = band_reset},
    {"xor-draw-pixels", "logic", "1.1", draw_pixels_setup, draw_pixels_frame, 2,
     .reset = draw_backdrop},
    {"xor-text", "logic", "1.1", text_setup, text_frame, 2, .reset = draw_backdrop},
    {"xor-copy-pixels", "logic", "1.1", xor_setup, copy_pixels_frame, 2, .reset = draw_backdrop},
    {"index-xor", "logic", "1.0", xor_setup, index_frame, 2, .reset = index_reset,
     .colour_index = true},
    {0},
};
