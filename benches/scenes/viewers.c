/* Scenes of what CAD, EDA and science programs draw. */
#include "models.h"

#include <math.h>

/* cutaway: two-sided lighting, clip planes, and the edges over the faces. */

static void cutaway_setup(void)
{
    solid_setup(1, 40);
    light(GL_LIGHT0, 1, 2, 1, 1, 0.8f, 0.8f, 0.8f);
    light(GL_LIGHT1, -3, -1, 2, 0, 0.3f, 0.3f, 0.5f);
    LOOKUP(glLightModeli)(GL_LIGHT_MODEL_TWO_SIDE, 1);
    gl.Enable(GL_COLOR_MATERIAL);
    LOOKUP(glClipPlane)(GL_CLIP_PLANE0, (double[]){0, 0, -1, -5.9});
    LOOKUP(glClipPlane)(GL_CLIP_PLANE1, (double[]){1, 0.3, 0, 3.5});
    gl.Enable(GL_CLIP_PLANE0);
    gl.Enable(GL_CLIP_PLANE1);
    LOOKUP(glPolygonOffset)(1, 1);
    gl.Enable(GL_POLYGON_OFFSET_FILL);
    make_torus(40, 20);
}

static void cutaway_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    draw_tori(15, n);
    gl.PushAttrib(GL_POLYGON_BIT | GL_ENABLE_BIT);
    gl.Disable(GL_LIGHTING);
    LOOKUP(glPolygonMode)(GL_FRONT_AND_BACK, GL_LINE);
    draw_tori(15, n);
    gl.PopAttrib();
}

/* smooth-lines, wide-lines: 40 curves of 500 segments. */

static void plot_frame(int n)
{
    gl.Clear(GL_COLOR_BUFFER_BIT);
    for (int curve = 0; curve < 40; curve++) {
        float rgb[3], y = height * (curve + 2) / 44.0f;
        bright_colour(curve, rgb);
        gl.Color3fv(rgb);
        gl.Begin(GL_LINE_STRIP);
        for (int i = 0; i <= 500; i++)
            gl.Vertex2f(width * i / 500.0f, y += 12 * (uniform(i + n, curve) - 0.5f));
        gl.End();
    }
}

static void wide_setup(void)
{
    pixel_view();
    LOOKUP(glLineWidth)(3);
}

static void smooth_setup(void)
{
    pixel_view();
    LOOKUP(glLineWidth)(1.5f);
    gl.Enable(GL_LINE_SMOOTH);
    gl.BlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    gl.Enable(GL_BLEND);
    gl.ClearColor(0, 0, 0, 1);
}

/* point-cloud: 300,000 coloured points in no order. */

static struct {
    float position[3];
    uint32_t colour;
} cloud[300000];

static void cloud_setup(void)
{
    solid_setup(1, 40);
    for (int i = 0; i < COUNT(cloud); i++) {
        for (int c = 0; c < 3; c++)
            cloud[i].position[c] = (c == 1 ? 4 : 8) * (uniform(i, c) - 0.5f);
        cloud[i].colour = hash(i, 3);
    }
    gl.VertexPointer(3, GL_FLOAT, sizeof *cloud, cloud->position);
    gl.ColorPointer(4, GL_UNSIGNED_BYTE, sizeof *cloud, &cloud->colour);
    gl.EnableClientState(GL_VERTEX_ARRAY);
    gl.EnableClientState(GL_COLOR_ARRAY);
    LOOKUP(glPointSize)(2);
}

static void cloud_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    gl.LoadIdentity();
    gl.Translatef(0, 0, -11);
    gl.Rotatef(3.0f * n, 0, 1, 0);
    gl.DrawArrays(GL_POINTS, 0, COUNT(cloud));
}

/* volume: 24 blended slices through a 3D texture. */

static void volume_setup(void)
{
    solid_setup(1, 40);
    struct rgba *voxels = make_image(64, 64 * 64, masonry, 9);
    LOOKUP(glTexImage3D)(GL_TEXTURE_3D, 0, GL_RGBA8, 64, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                         voxels);
    gl.TexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    gl.Enable(GL_TEXTURE_3D);
    gl.BlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    gl.Enable(GL_BLEND);
    gl.Color4ub(255, 255, 255, 60);
}

static void volume_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    for (int i = 0; i < 24; i++) {
        gl.MatrixMode(GL_TEXTURE);
        gl.LoadIdentity();
        gl.Rotatef(20 + n % 30, 1, 0.7f, 0);
        gl.Translatef(0, 0, i / 24.0f);
        gl.MatrixMode(GL_MODELVIEW);
        gl.LoadIdentity();
        gl.Translatef(0, 0, i / 12.0f - 7);
        draw_square(1);
    }
}

/* molecule: 3,000 calls of one small list, each with its own matrix and material. */

static void molecule_setup(void)
{
    solid_setup(1, 200);
    light(GL_LIGHT0, 1, 2, 3, 0, 1, 1, 1);
    gl.Materialfv(GL_FRONT, GL_SPECULAR, (float[]){0.6f, 0.6f, 0.6f, 1});
    gl.Materialf(GL_FRONT, GL_SHININESS, 20);
    gl.Enable(GL_CULL_FACE);
    make_torus(6, 4);
    gl.NewList(1, GL_COMPILE);
    draw_torus();
    gl.EndList();
}

static void molecule_frame(int n)
{
    gl.Clear(COLOUR_AND_DEPTH);
    gl.LoadIdentity();
    gl.Translatef(0, 0, -80);
    gl.Rotatef(3.0f * n, 0, 1, 0);
    for (int i = 0; i < 3000; i++) {
        float rgba[4] = {0, 0, 0, 1};
        bright_colour(i % 7, rgba);
        gl.Materialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, rgba);
        gl.PushMatrix();
        gl.Translatef(80 * uniform(i, 0) - 40, 50 * uniform(i, 1) - 25, 80 * uniform(i, 2) - 40);
        gl.CallList(1);
        gl.PopMatrix();
    }
}

/* image-viewer: a zoomed RGB image, a blended overlay and a grey one with a scale and a bias. */

static struct rgba *picture;

static void viewer_setup(void)
{
    pixel_view();
    picture = make_image(1024, 1024, masonry, 2);
    for (int i = 0; i < 1024 * 1024; i++)
        picture[i].a = i;
    gl.BlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}

static void viewer_frame(int n)
{
    const struct rgba *pixels = picture + 1024 * (n % 64);
    gl.RasterPos2f(0, 0);
    LOOKUP(glPixelZoom)(2, 2);
    gl.DrawPixels(width / 2, height / 2, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    LOOKUP(glPixelZoom)(1, 1);
    gl.Enable(GL_BLEND);
    gl.DrawPixels(512, 512, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    gl.Disable(GL_BLEND);
    gl.RasterPos2f(width / 2, 0);
    LOOKUP(glPixelTransferf)(GL_RED_SCALE, 0.5f);
    gl.DrawPixels(512, 512, GL_LUMINANCE, GL_UNSIGNED_SHORT, pixels);
    LOOKUP(glPixelTransferf)(GL_RED_SCALE, 1);
}

/* picking: a model is drawn, drawn again for selection, and its depths are read back. */

static float *depths;

static void picking_setup(void)
{
    solid_setup(1, 40);
    light(GL_LIGHT0, 1, 2, 3, 0, 1, 1, 1);
    gl.Enable(GL_COLOR_MATERIAL);
    make_torus(48, 24);
    depths = allocate(sizeof *depths * width * height);
}

static void picking_frame(int n)
{
    static GLuint hits[64];
    gl.Clear(COLOUR_AND_DEPTH);
    draw_tori(15, n);
    gl.ReadPixels(0, 0, width, height, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    LOOKUP(glSelectBuffer)(COUNT(hits), hits);
    LOOKUP(glRenderMode)(GL_SELECT);
    draw_tori(15, n);
    LOOKUP(glRenderMode)(GL_RENDER);
}

const struct scene viewer_scenes[] = {
    {"cutaway", "features", "1.1", cutaway_setup, cutaway_frame, 2, {16, 1, 2}},
    {"wide-lines", "features", "1.1", wide_setup, plot_frame, 2, {2, 1, 1}},
    {"smooth-lines", "features", "1.1", smooth_setup, plot_frame, 2, {64, 1, 3}},
    {"point-cloud", "features", "1.1", cloud_setup, cloud_frame, 2, {2, 0, 2}},
    {"volume", "features", "1.2", volume_setup, volume_frame, 2, {8, 0, 0.5}},
    {"molecule", "features", "1.1", molecule_setup, molecule_frame, 2, {8, 0, 0.5}},
    {"image-viewer", "features", "1.2", viewer_setup, viewer_frame, 2, {2, 0, 0.05}},
    {"picking", "features", "1.1", picking_setup, picking_frame, 2, {8, 0, 0.5}},
    {0},
};
