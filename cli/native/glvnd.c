/* relicgl as a vendor of libglvnd, for GLX and EGL. The structures repeat the parts that we use of
 * libglxabi.h (ABI 1.0) and libeglabi.h (ABI 0.2), so that building needs no libglvnd. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void *relicgl;

/* The library is one directory above this file, which a package links to from elsewhere. */
static bool load(void)
{
    static const char name[] = "/../librelicgl.so";
    char path[PATH_MAX + sizeof name];
    Dl_info self;
    if (!relicgl && dladdr(load, &self) && realpath(self.dli_fname, path)) {
        strcpy(strrchr(path, '/'), name);
        relicgl = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    }
    return relicgl;
}

#define OURS(result, name) ((result (*)())dlsym(relicgl, name))

/* Any exported name, so that one that we lack says so instead of doing nothing. */
static void *find(const char *name) { return dlsym(relicgl, name); }

/* GLX. The vendor that a variable chooses serves every screen, so there is nothing to dispatch.
 * But libglvnd must hear of each context, config and drawable that an extension makes. */

typedef unsigned long XID;

static const struct glx_exports {
    void *unused[4];
    int (*add_context)(void *display, void *context, void *vendor);
    void *of_contexts[2];
    int (*add_config)(void *display, void *config, void *vendor);
    void *of_configs[2];
    int (*add_drawable)(void *display, XID drawable, void *vendor);
    void (*remove_drawable)(void *display, XID drawable);
} *glx;
static void *glx_vendor;

struct glx_imports {
    int (*supports_screen)(void *display, int screen);
    void *(*find)(const char *name);
    void *(*find_dispatcher)(const char *name);
    void (*set_index)(const char *name, int index);
};

static void **choose_configs(void *display, int screen, int *attributes, int *count)
{
    void **configs = OURS(void **, "glXChooseFBConfigSGIX")(display, screen, attributes, count);
    for (int i = 0; configs && i < *count; i++)
        glx->add_config(display, configs[i], glx_vendor);
    return configs;
}

static void *config_of_visual(void *display, void *visual)
{
    void *config = OURS(void *, "glXGetFBConfigFromVisualSGIX")(display, visual);
    if (config)
        glx->add_config(display, config, glx_vendor);
    return config;
}

static void *create_context(void *display, void *config, int type, void *share, int direct)
{
    void *context =
        OURS(void *, "glXCreateContextWithConfigSGIX")(display, config, type, share, direct);
    if (context)
        glx->add_context(display, context, glx_vendor);
    return context;
}

static XID announced(void *display, XID drawable)
{
    if (drawable)
        glx->add_drawable(display, drawable, glx_vendor);
    return drawable;
}

static XID create_pixmap(void *display, void *config, XID pixmap)
{
    return announced(display, OURS(XID, "glXCreateGLXPixmapWithConfigSGIX")(display, config, pixmap));
}

static XID create_pbuffer(void *display, void *config, unsigned width, unsigned height, int *list)
{
    XID pbuffer = OURS(XID, "glXCreateGLXPbufferSGIX")(display, config, width, height, list);
    return announced(display, pbuffer);
}

static void destroy_pbuffer(void *display, XID pbuffer)
{
    OURS(void, "glXDestroyGLXPbufferSGIX")(display, pbuffer);
    glx->remove_drawable(display, pbuffer);
}

/* Only libglvnd's own function can switch its tables. */
static int make_current_read(void *display, XID draw, XID read, void *context)
{
    void *glvnd = dlopen("libGLX.so.0", RTLD_LAZY | RTLD_NOLOAD);
    return ((int (*)())dlsym(glvnd, "glXMakeContextCurrent"))(display, draw, read, context);
}

static void *find_glx_dispatcher(const char *name)
{
    static const struct {
        const char *name;
        void *function;
    } wrappers[] = {
        {"glXChooseFBConfigSGIX", choose_configs},
        {"glXGetFBConfigFromVisualSGIX", config_of_visual},
        {"glXCreateContextWithConfigSGIX", create_context},
        {"glXCreateGLXPixmapWithConfigSGIX", create_pixmap},
        {"glXCreateGLXPbufferSGIX", create_pbuffer},
        {"glXDestroyGLXPbufferSGIX", destroy_pbuffer},
        {"glXMakeCurrentReadSGI", make_current_read},
    };
    for (size_t i = 0; i < sizeof wrappers / sizeof *wrappers; i++)
        if (!strcmp(name, wrappers[i].name))
            return wrappers[i].function;
    return strncmp(name, "glX", 3) ? NULL : find(name);
}

static int supports_screen(void *display, int screen) { return (void)display, (void)screen, true; }
static void ignore_index(const char *name, int index) { (void)name, (void)index; }

int __glx_Main(uint32_t version, const struct glx_exports *exports, void *vendor,
               struct glx_imports *imports)
{
    if (version >> 16 != 1 || !load())
        return false;
    glx = exports;
    glx_vendor = vendor;
    *imports = (struct glx_imports){supports_screen, find, find_glx_dispatcher, ignore_index};
    return true;
}

/* EGL. Other vendors may be loaded too, so an extension's call goes to its argument's owner. */

enum { EGL_BAD_DISPLAY = 0x3008, EGL_EXTENSIONS = 0x3055, EGL_OPENGL_API = 0x30A2 };
enum { EGL_NONE = 0x3038, EGL_BAD_DEVICE_EXT = 0x322B };

static const struct egl_exports {
    void (*begin_call)(void);
    void *of_the_current[5];
    void *(*fetch)(void *vendor, int index);
    void (*set_error)(int error);
    unsigned (*set_last_vendor)(void *vendor);
    void *(*owner_of_display)(void *display);
    void *(*owner_of_device)(void *device);
} *egl;

struct egl_imports {
    void *(*get_display)(unsigned platform, void *native, const intptr_t *attributes);
    unsigned (*supports_api)(unsigned api);
    const char *(*platform_extensions)(int name);
    void *(*find)(const char *name);
    void *(*find_dispatcher)(const char *name);
    void (*set_index)(const char *name, int index);
};

enum extension { DAMAGE_EXT, DAMAGE_KHR, DEVICE_ATTRIBUTE, DEVICE_STRING, EXTENSIONS };
static int indices[EXTENSIONS];

static void *owners_function(enum extension which, void *object)
{
    egl->begin_call();
    bool of_device = which >= DEVICE_ATTRIBUTE;
    void *owner = (of_device ? egl->owner_of_device : egl->owner_of_display)(object);
    void *function = owner ? egl->fetch(owner, indices[which]) : NULL;
    if (function)
        egl->set_last_vendor(owner);
    else
        egl->set_error(of_device ? EGL_BAD_DEVICE_EXT : EGL_BAD_DISPLAY);
    return function;
}

#define DISPATCH(result, which, object, ...)                   \
    {                                                          \
        result (*function)() = owners_function(which, object); \
        return function ? function(object, __VA_ARGS__) : 0;   \
    }

static unsigned damage_ext(void *display, void *surface, const int *areas, int count)
    DISPATCH(unsigned, DAMAGE_EXT, display, surface, areas, count)

static unsigned damage_khr(void *display, void *surface, const int *areas, int count)
    DISPATCH(unsigned, DAMAGE_KHR, display, surface, areas, count)

static unsigned device_attribute(void *device, int name, intptr_t *value)
    DISPATCH(unsigned, DEVICE_ATTRIBUTE, device, name, value)

static const char *device_string(void *device, int name)
    DISPATCH(const char *, DEVICE_STRING, device, name)

static const struct {
    const char *name;
    void *function;
} dispatchers[EXTENSIONS] = {
    [DAMAGE_EXT] = {"eglSwapBuffersWithDamageEXT", damage_ext},
    [DAMAGE_KHR] = {"eglSwapBuffersWithDamageKHR", damage_khr},
    [DEVICE_ATTRIBUTE] = {"eglQueryDeviceAttribEXT", device_attribute},
    [DEVICE_STRING] = {"eglQueryDeviceStringEXT", device_string},
};

static void *find_egl_dispatcher(const char *name)
{
    for (int i = 0; i < EXTENSIONS; i++)
        if (!strcmp(name, dispatchers[i].name))
            return dispatchers[i].function;
    return NULL;
}

static void set_egl_index(const char *name, int index)
{
    for (int i = 0; i < EXTENSIONS; i++)
        if (!strcmp(name, dispatchers[i].name))
            indices[i] = index;
}

static void *get_display(unsigned platform, void *native, const intptr_t *attributes)
{
    if (platform == EGL_NONE)
        return OURS(void *, "eglGetDisplay")(native);
    return OURS(void *, "eglGetPlatformDisplay")(platform, native, attributes);
}

static unsigned supports_api(unsigned api) { return api == EGL_OPENGL_API; }

static const char *platform_extensions(int name)
{
    return name == 0 ? OURS(const char *, "eglQueryString")(NULL, EGL_EXTENSIONS) : NULL;
}

/* libglvnd takes any optional EGL function that it finds to be a working one. */
static void *find_for_egl(const char *name)
{
    return strncmp(name, "egl", 3) ? find(name) : OURS(void *, "eglGetProcAddress")(name);
}

unsigned __egl_Main(uint32_t version, const struct egl_exports *exports, void *vendor,
                    struct egl_imports *imports)
{
    (void)vendor;
    if (version >> 16 != 0 || !load())
        return false;
    egl = exports;
    *imports = (struct egl_imports){get_display,  supports_api,        platform_extensions,
                                    find_for_egl, find_egl_dispatcher, set_egl_index};
    return true;
}
