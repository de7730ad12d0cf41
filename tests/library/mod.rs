//! The library, tested through its C interface. The programs are in `tests/c`.

mod benchmark;
mod checks;
mod entry_points;
mod exports;
mod extensions;
mod frames;
mod glu;
mod headers;
mod images;
mod loading;
mod toolkits;
mod window_systems;
