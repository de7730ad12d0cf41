/* As a shared library, this gives a program in another language its window. */
#include "wayland_window.h"
