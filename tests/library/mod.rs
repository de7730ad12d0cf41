//! The library, tested through its C interface. The programs are in `tests/c`.

mod allocation;
mod benchmark;
mod checks;
mod exports;
mod extensions;
mod frames;
mod glu;
mod headers;
mod images;
mod layers;
mod levels;
mod loading;
mod pinned;
mod released;
mod safe_guest;
mod same_bits;
mod state;
mod toolkits;
mod vertices;
mod window_systems;
