/* What the harness and the scenes know about each other. */
#ifndef BENCH_H
#define BENCH_H

#include <GL/gl.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define COLOUR_AND_DEPTH (GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
#define TAU 6.2831853f

/* Called as gl.Begin(...). A scene that reaches a missing function is reported as n/a. */
#define GL_FUNCTIONS(X)                                                                    \
    X(ActiveTexture) X(AlphaFunc) X(Begin) X(BindTexture) X(Bitmap) X(BlendFunc)           \
    X(CallList) X(CallLists) X(Clear) X(ClearColor) X(ClearDepth) X(ClearIndex)            \
    X(ClearStencil) X(Color3f) X(Color3fv) X(Color4ub) X(ColorMask) X(ColorMaterial)       \
    X(ColorPointer) X(CopyPixels) X(DepthFunc) X(DepthMask) X(Disable) X(DrawArrays)       \
    X(DrawElements) X(DrawPixels) X(Enable) X(EnableClientState) X(End) X(EndList)         \
    X(Finish) X(Fogf) X(Fogfv) X(Fogi) X(Frustum) X(GenLists) X(GenTextures) X(GetError)   \
    X(GetString) X(Indexi) X(IndexMask) X(Lightfv) X(LineStipple) X(ListBase)              \
    X(LoadIdentity) X(LogicOp) X(Materialf) X(Materialfv) X(MatrixMode)                    \
    X(MultiTexCoord2f) X(NewList) X(Normal3f) X(Normal3fv) X(NormalPointer) X(Ortho)       \
    X(PixelStorei) X(PopAttrib) X(PopMatrix) X(PushAttrib) X(PushMatrix) X(RasterPos2f)    \
    X(ReadPixels) X(Recti) X(Rotatef) X(Scissor) X(ShadeModel) X(StencilFunc)              \
    X(TexCoord2f) X(TexCoordPointer) X(TexEnvi) X(TexImage2D) X(TexParameteri)             \
    X(TexSubImage2D) X(Translatef) X(Vertex2f) X(Vertex3f) X(Vertex3fv) X(VertexPointer)   \
    X(Viewport)

struct gl_functions {
#define X(name) __typeof__(gl##name) *name;
    GL_FUNCTIONS(X)
#undef X
};
extern struct gl_functions gl;

/* Any function outside the list: LOOKUP(glAccum)(GL_LOAD, 1). Too slow for inner loops. */
#define LOOKUP(name) ((__typeof__(name) *)lookup(#name))
void *lookup(const char *name);

/* A pixel is off when no pixel within `radius` of it in the other picture is within `levels`
 * in all four channels. A picture is wrong when more than `percent` of its pixels are off. */
struct tolerance {
    int levels, radius;
    double percent;
};

/* The plain memory loop that bounds a scene's speed, if there is one. */
enum limit { LIMIT_NONE, LIMIT_XOR, LIMIT_CLEAR };

/* A cycle is reset() and then `frames` timed frames with consecutive numbers. The picture
 * after a cycle must depend on those numbers alone. Geometry and images are made in setup(),
 * so that a frame's time is the library's. */
struct scene {
    const char *name, *group, *version;
    void (*setup)(void);
    void (*frame)(int n);
    int frames;
    struct tolerance tolerance; /* all zero: bit for bit */
    void (*reset)(void);        /* optional, not timed */
    enum limit limit;
    bool colour_index;
    int accum_bits;
};

/* Each ends with an empty row. */
extern const struct scene logic_scenes[], geometry_scenes[], texture_scenes[];
extern const struct scene effect_scenes[], viewer_scenes[], legacy_scenes[];

extern int width, height;
extern bool index_mode;   /* false in a colour-index scene: draw it in RGBA, index as grey */
extern uint8_t *readback; /* when a scene sets this, it is checked instead of the framebuffer */

/* util.c */
struct rgba {
    uint8_t r, g, b, a;
};
typedef struct rgba texel_fn(int x, int y, int seed);

void *allocate(size_t bytes);
uint32_t hash(uint32_t a, uint32_t b);
float uniform(uint32_t a, uint32_t b); /* in [0, 1) */
void hashed_colour(uint32_t a, uint32_t b);
void bright_colour(uint32_t seed, float rgb[3]);
void pixel_view(void);
void perspective_view(float near, float far);
void solid_setup(float near, float far);
void light(GLenum which, float x, float y, float z, float w, float r, float g, float b);
void draw_backdrop(void);
struct rgba masonry(int x, int y, int seed);
struct rgba *make_image(int w, int h, texel_fn *texel, int seed);
GLuint make_texture(int size, GLenum format, GLenum min_filter, texel_fn *texel, int seed);

/* faults.c */
void install_fault(const char *name);
void fault_frame(bool inside);
void print_reached_faults(void);

/* measure.c */
double now(void);
double cpu_time(void); /* of all threads */
double median(double *values, int count);
double time_limit(enum limit kind, int threads, double seconds);
double percent_off(const uint8_t *a, const uint8_t *b, struct tolerance tolerance);

#endif
