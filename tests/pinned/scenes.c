/* Draws one frame of a scene of the benchmark, and prints hashes of its colour, depth and stencil.
 *
 * Usage: scenes NAME. Without a name it lists them. Scenes keep static state, so each has a process
 * of its own. Link with benches/util.c and the files of benches/scenes, as portable.h says. */
#include "bench.h"

#include <GL/osmesa.h>
#include <stdio.h>
#include <string.h>

struct gl_functions gl;
int width = 1280, height = 720;
bool index_mode;
uint8_t *readback;

void *lookup(const char *name) { return (void *)OSMesaGetProcAddress(name); }

static void print_hash(const void *pixels)
{
    uint64_t sum = 0;
    for (int i = 0; i < width * height; i++) {
        sum = (sum ^ ((const uint32_t *)pixels)[i]) * 0x9e3779b97f4a7c15u;
        sum ^= sum >> 29;
    }
    printf(" %08x%08x", (unsigned)(sum >> 32), (unsigned)sum);
}

static int draw(const struct scene *scene)
{
    void *memory = allocate((size_t)width * height * 4);
    index_mode = scene->colour_index;
    OSMesaContext context = OSMesaCreateContextExt(index_mode ? OSMESA_COLOR_INDEX : OSMESA_RGBA,
                                                   24, 8, scene->accum_bits, NULL);
    if (!OSMesaMakeCurrent(context, memory, GL_UNSIGNED_BYTE, width, height))
        return 1;
#define X(name) gl.name = lookup("gl" #name);
    GL_FUNCTIONS(X)
    scene->setup();
    if (scene->reset)
        scene->reset();
    scene->frame(1);
    gl.Finish();

    printf("%s", scene->name);
    print_hash(readback ? readback : memory);
    LOOKUP(glBindFramebuffer)(GL_FRAMEBUFFER, 0);
    void *values = allocate((size_t)width * height * 4);
    gl.ReadPixels(0, 0, width, height, GL_DEPTH_COMPONENT, GL_FLOAT, values);
    print_hash(values);
    gl.ReadPixels(0, 0, width, height, GL_STENCIL_INDEX, GL_UNSIGNED_INT, values);
    print_hash(values);
    printf("\n");
    return gl.GetError() != GL_NO_ERROR;
}

int main(int argc, char **argv)
{
    const struct scene *tables[] = {logic_scenes,  geometry_scenes, texture_scenes,
                                    effect_scenes, viewer_scenes,   legacy_scenes};
    for (int table = 0; table < COUNT(tables); table++)
        for (const struct scene *scene = tables[table]; scene->name; scene++)
            if (argc == 1)
                puts(scene->name);
            else if (strcmp(scene->name, argv[1]) == 0)
                return draw(scene);
    return argc != 1;
}
