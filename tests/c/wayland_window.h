/* A top-level window on Wayland. */
#ifndef WAYLAND_WINDOW_H
#define WAYLAND_WINDOW_H

#include "xdg-shell.h"

#include <string.h>

static struct wl_compositor *compositor;
static struct xdg_wm_base *shell;

static void add_global(void *data, struct wl_registry *registry, uint32_t name, const char *kind,
                       uint32_t version)
{
    if (!strcmp(kind, "wl_compositor"))
        compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 4);
    if (!strcmp(kind, "xdg_wm_base"))
        shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

static void configure(void *data, struct xdg_surface *surface, uint32_t serial)
{
    xdg_surface_ack_configure(surface, serial);
}

struct wl_display *connect_to_compositor(void)
{
    static const struct wl_registry_listener listener = {add_global};
    struct wl_display *connection = wl_display_connect(NULL);
    wl_registry_add_listener(wl_display_get_registry(connection), &listener, NULL);
    wl_display_roundtrip(connection);
    return connection;
}

struct wl_surface *new_top_level(struct wl_display *connection)
{
    static const struct xdg_surface_listener listener = {configure};
    struct wl_surface *surface = wl_compositor_create_surface(compositor);
    struct xdg_surface *role = xdg_wm_base_get_xdg_surface(shell, surface);
    xdg_surface_add_listener(role, &listener, NULL);
    xdg_surface_get_toplevel(role);
    wl_surface_commit(surface);
    wl_display_roundtrip(connection);
    return surface;
}

#endif
