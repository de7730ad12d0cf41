//! The library, tested through its C interface. The programs are in `tests/c`.

mod benchmark;
mod checks;
mod exports;
mod extensions;
mod frames;
mod glu;
mod headers;
mod images;
mod loading;
mod state;
mod toolkits;
mod vertices;
mod window_systems;
