/* Each MPI rank draws its slab of a volume with OSMesa, and IceT joins the pictures by depth.
 * The result has the same bits on any number of ranks. docs/clusters.md says how to build it.
 *
 * Usage: mpirun -n RANKS cluster PICTURE.ppm */
#include <GL/osmesa.h>
#include <IceTGL.h>
#include <IceTMPI.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 800, HEIGHT = 600, CELLS = 48 };

static int rank, ranks;

static void fail(const char *what)
{
    fprintf(stderr, "cluster: rank %d: %s\n", rank, what);
    MPI_Abort(MPI_COMM_WORLD, 1);
}

/* The data: a gyroid, cut to a ball. */
static int is_solid(int x, int y, int z)
{
    double u = 0.25 * (x - CELLS / 2), v = 0.25 * (y - CELLS / 2), w = 0.25 * (z - CELLS / 2);
    double field = sin(u) * cos(v) + sin(v) * cos(w) + sin(w) * cos(u);
    return fabs(field) < 0.4 && u * u + v * v + w * w < 36;
}

/* Cubes do not touch. Where two ranks drew the same depth, their number would pick the winner. */
static void draw_cube(int x, int y, int z)
{
    static const GLfloat corners[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    glColor3f(0.2f + 0.8f * x / CELLS, 0.2f + 0.8f * y / CELLS, 1 - 0.8f * z / CELLS);
    for (int axis = 0; axis < 3; axis++) {
        for (int side = -1; side <= 1; side += 2) {
            GLfloat normal[3] = {0};
            normal[axis] = side;
            glNormal3fv(normal);
            for (int i = 0; i < 4; i++) {
                GLfloat at[3] = {x, y, z};
                at[axis] += 0.4f * side;
                at[(axis + 1) % 3] += 0.4f * corners[i][0] * side;
                at[(axis + 2) % 3] += 0.4f * corners[i][1];
                glVertex3fv(at);
            }
        }
    }
}

/* IceT calls this, and then reads the colours and depths. */
static void draw_slab(void)
{
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glBegin(GL_QUADS);
    for (int z = CELLS * rank / ranks; z < CELLS * (rank + 1) / ranks; z++)
        for (int y = 0; y < CELLS; y++)
            for (int x = 0; x < CELLS; x++)
                if (is_solid(x, y, z))
                    draw_cube(x, y, z);
    glEnd();
}

static void set_up_scene(void)
{
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glEnable(GL_COLOR_MATERIAL);
    glClearColor(0.05f, 0.05f, 0.1f, 1);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-16, 16, -12, 12, 40, 140);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0, 0, -90);
    glRotatef(25, 1, 0, 0);
    glRotatef(-35, 0, 1, 0);
    glTranslatef(-CELLS / 2, -CELLS / 2, -CELLS / 2);
}

static void save(const char *path, IceTImage image)
{
    const IceTUByte *pixels = icetImageGetColorcub(image);
    FILE *file = fopen(path, "wb");
    if (!file)
        fail("cannot create the picture");
    fprintf(file, "P6 %d %d 255\n", WIDTH, HEIGHT);
    for (int y = HEIGHT - 1; y >= 0; y--)
        for (int x = 0; x < WIDTH; x++)
            fwrite(pixels + 4 * (y * WIDTH + x), 3, 1, file);
    if (ferror(file) || fclose(file))
        fail("cannot write the picture");
}

int main(int count, char **arguments)
{
    static GLubyte pixels[HEIGHT][WIDTH][4];
    MPI_Init(&count, &arguments);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (count != 2)
        fail("usage: cluster PICTURE.ppm");

    OSMesaContext gl = OSMesaCreateContextExt(OSMESA_RGBA, 24, 0, 0, NULL);
    if (!OSMesaMakeCurrent(gl, pixels, GL_UNSIGNED_BYTE, WIDTH, HEIGHT))
        fail("cannot make an OSMesa context");
    set_up_scene();

    /* No icetBoundingBox: with one, IceT may give each rank a projection of its own. */
    IceTCommunicator world = icetCreateMPICommunicator(MPI_COMM_WORLD);
    IceTContext icet = icetCreateContext(world);
    icetDestroyMPICommunicator(world);
    icetGLInitialize();
    icetGLDrawCallback(draw_slab);
    icetDisable(ICET_GL_DISPLAY);
    icetAddTile(0, 0, WIDTH, HEIGHT, 0);
    icetStrategy(ICET_STRATEGY_SEQUENTIAL);

    IceTImage image = icetGLDrawFrame();
    /* IceT 2.2 always selects GL_BACK, which OSMesa lacks. That GL error does no harm. */
    if (icetGetError() != ICET_NO_ERROR)
        fail("drawing failed");
    if (rank == 0)
        save(arguments[1], image);

    icetDestroyContext(icet);
    OSMesaDestroyContext(gl);
    MPI_Finalize();
    return 0;
}
