/* Pixel rectangles and textures at the edges of what a program can ask for. */
#include "cases.h"

#include <GL/glext.h>
#include <limits.h>
#include <pthread.h>
#include <sys/mman.h>

enum { SIZE = 32 };

static void set_up(void)
{
    start_osmesa(OSMESA_RGBA, SIZE, SIZE);
}

static void clear_to(unsigned color)
{
    glClearColor((color >> 24) / 255.f, (color >> 16 & 255) / 255.f, (color >> 8 & 255) / 255.f,
                 (color & 255) / 255.f);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void fill_texture(unsigned color)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8, &color);
}

static void draw_column(int x)
{
    glEnable(GL_TEXTURE_2D);
    glRecti(x, 0, x + 1, SIZE);
}

/* The start of `rows` rows of `pitch` bytes, of which only SIZE + 8 from `first` on exist. */
static GLubyte *sparse_rows(size_t pitch, size_t rows, size_t first)
{
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    GLubyte *memory = mmap(NULL, pitch * rows, PROT_NONE, flags, -1, 0);
    CHECK(memory != MAP_FAILED);
    CHECK(mprotect(memory + pitch * first, pitch * (SIZE + 8), PROT_READ | PROT_WRITE) == 0);
    return memory;
}

static void only_visible_rows_are_touched(void)
{
    enum { SIDE = 1 << 16, OUTSIDE = 1000 };
    GLubyte *image = sparse_rows(SIDE, SIDE, OUTSIDE - 4);
    image[(size_t)(OUTSIDE + 3) * SIDE + OUTSIDE + 2] = 0x80;
    glWindowPos2i(-OUTSIDE, -OUTSIDE);
    glDrawPixels(SIDE, SIDE, GL_LUMINANCE, GL_UNSIGNED_BYTE, image);
    CHECK_EQUAL(read_pixel(2, 3), 0x808080FF);

    glWindowPos2i(-8 * OUTSIDE, -OUTSIDE);
    glBitmap(8 * SIDE, SIDE, 0, 0, 0, 0, image);
    CHECK_EQUAL(read_pixel(16, 3), 0xFFFFFFFF);

    glReadPixels(-OUTSIDE, -OUTSIDE, SIDE, SIDE, GL_RED, GL_UNSIGNED_BYTE, image);
    CHECK_EQUAL(image[(size_t)(OUTSIDE + 3) * SIDE + OUTSIDE + 16], 0xFF);
    CHECK_ERROR(GL_NO_ERROR);
}

static void the_largest_copy_costs_a_window(void)
{
    clear_to(0x11223344);
    glWindowPos2i(-1000, -1000);
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_COPY_INVERTED);
    glCopyPixels(-1004, -1000, INT_MAX, INT_MAX, GL_COLOR);
    glCopyPixels(INT_MAX, INT_MIN, INT_MAX, INT_MAX, GL_COLOR);
    CHECK_ERROR(GL_NO_ERROR);
    CHECK_EQUAL(read_pixel(3, 0), 0x11223344);
    CHECK_EQUAL(read_pixel(4, 0), 0xEEDDCCBB);
}

static void pixel_buffers_are_never_overrun(void)
{
    GLuint buffer;
    GLubyte bytes[16] = {0};
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glBufferData(GL_PIXEL_PACK_BUFFER, sizeof bytes, bytes, GL_STREAM_READ);
    clear_to(0xFFFFFFFF);
    glReadPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, (void *)1);
    CHECK_ERROR(GL_INVALID_OPERATION);
    glReadPixels(0, 0, 1, 1, GL_RED, GL_FLOAT, (void *)2);
    CHECK_ERROR(GL_INVALID_OPERATION);
    glGetPolygonStipple(NULL);
    CHECK_ERROR(GL_INVALID_OPERATION);
    glGetPixelMapfv(GL_PIXEL_MAP_I_TO_I, (void *)16);
    CHECK_ERROR(GL_INVALID_OPERATION);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, 8, (void *)9);
    CHECK_ERROR(GL_INVALID_OPERATION);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 1 << 30);
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 1 << 30);
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 1 << 30);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 1, 1, 1, 0, GL_RGBA, GL_FLOAT, NULL);
    CHECK_ERROR(GL_INVALID_OPERATION);

    glReadPixels(0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, (void *)13);
    CHECK_ERROR(GL_NO_ERROR);
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, sizeof bytes, bytes);
    for (int i = 0; i < COUNT(bytes); i++)
        CHECK_EQUAL(bytes[i], i < 13 ? 0 : 255);
}

static void queued_draws_keep_the_texture_they_were_given(void)
{
    static const unsigned colors[] = {0xFF0000FF, 0x00FF00FF, 0x0000FFFF};
    for (int i = 0; i < COUNT(colors); i++) {
        fill_texture(colors[i]);
        draw_column(i);
    }
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8, colors);
    for (int i = 0; i < COUNT(colors); i++)
        CHECK_EQUAL(read_pixel(i, 0), colors[i]);
    /* Now the image is idle, and its memory is used again. */
    fill_texture(0x123456FF);
    draw_column(0);
    CHECK_EQUAL(read_pixel(0, 0), 0x123456FF);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    draw_column(0);
    CHECK_EQUAL(read_pixel(0, 0), 0);
}

static void overlapping_copies_read_the_old_pixels(void)
{
    GLuint texture, framebuffer;
    GLubyte texels[4] = {1, 2, 3, 4};
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 4, 0, GL_RED, GL_UNSIGNED_BYTE, texels);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 1, 0, 0, 1, 3);
    glBlitFramebuffer(0, 0, 1, 4, 0, 4, 1, 0, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_UNSIGNED_BYTE, texels);
    CHECK_ERROR(GL_NO_ERROR);
    CHECK(memcmp(texels, "\3\2\1\1", sizeof texels) == 0);
}

static void a_list_does_not_read_an_impossible_image(void)
{
    const GLubyte *too_short = sparse_rows(4096, 64, 0);
    glNewList(1, GL_COMPILE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1 << 20, 1, 0, GL_RGBA, GL_FLOAT, too_short);
    glEndList();
    CHECK_ERROR(GL_NO_ERROR);
    glCallList(1);
    CHECK_ERROR(GL_INVALID_VALUE);
}

static void proxies_know_the_limit_on_memory(void)
{
    GLint width = -1;
    glTexImage3D(GL_PROXY_TEXTURE_3D, 0, GL_RGBA, 1024, 1024, 1024, 0, GL_RGBA, GL_FLOAT, NULL);
    glGetTexLevelParameteriv(GL_PROXY_TEXTURE_3D, 0, GL_TEXTURE_WIDTH, &width);
    CHECK_EQUAL(width, 0);
    CHECK_ERROR(GL_NO_ERROR);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 1024, 1024, 1024, 0, GL_RGBA, GL_FLOAT, NULL);
    CHECK_ERROR(GL_OUT_OF_MEMORY);
}

static void *load_texture(void *shared)
{
    GLubyte pixel[4];
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, shared);
    CHECK(OSMesaMakeCurrent(context, pixel, GL_UNSIGNED_BYTE, 1, 1));
    glBindTexture(GL_TEXTURE_2D, 7);
    fill_texture(0x00FF00FF);
    glFinish();
    OSMesaDestroyContext(context);
    return NULL;
}

static void binding_again_shows_another_threads_image(void)
{
    pthread_t loader;
    glBindTexture(GL_TEXTURE_2D, 7);
    draw_column(0);
    CHECK_EQUAL(read_pixel(0, 0), 0xFFFFFFFF);
    CHECK(pthread_create(&loader, NULL, load_texture, OSMesaGetCurrentContext()) == 0);
    pthread_join(loader, NULL);
    glBindTexture(GL_TEXTURE_2D, 7);
    draw_column(0);
    CHECK_EQUAL(read_pixel(0, 0), 0x00FF00FF);
}

/* Large enough to be split among threads. */
static void large_images_arrive_whole(void)
{
    enum { WIDTH = 701, HEIGHT = 403, BYTES = 3 * WIDTH * HEIGHT };
    static GLubyte given[BYTES], returned[BYTES];
    for (int i = 0; i < BYTES; i++)
        given[i] = (GLubyte)(i * 7 + i / 251);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    static const GLenum formats[] = {GL_RGB8, GL_RGB16, GL_RGB32F};
    for (int i = 0; i < COUNT(formats); i++) {
        memset(returned, 0, BYTES);
        glTexImage2D(GL_TEXTURE_2D, 0, formats[i], WIDTH, HEIGHT, 0, GL_BGR, GL_UNSIGNED_BYTE,
                     given);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_BGR, GL_UNSIGNED_BYTE, returned);
        CHECK(memcmp(given, returned, BYTES) == 0);
    }
}

int main(void)
{
    static const Case cases[] = {
        CASE(only_visible_rows_are_touched),
        CASE(the_largest_copy_costs_a_window),
        CASE(pixel_buffers_are_never_overrun),
        CASE(queued_draws_keep_the_texture_they_were_given),
        CASE(overlapping_copies_read_the_old_pixels),
        CASE(a_list_does_not_read_an_impossible_image),
        CASE(proxies_know_the_limit_on_memory),
        CASE(binding_again_shows_another_threads_image),
        CASE(large_images_arrive_whole),
    };
    return run_cases(set_up, cases, COUNT(cases));
}
