//! `relicgl info`: what the library reports on this machine, asked as any program would ask.

use std::ffi::{CStr, c_char, c_void};
use std::io::Write;
use std::ptr::null_mut;

use anyhow::{Result, ensure};
use libloading::Library;

use crate::bundle;

const GL_UNSIGNED_BYTE: u32 = 0x1401;
const GL_RGBA: u32 = 0x1908;
const GL_RENDERER: u32 = 0x1F01;
const GL_VERSION: u32 = 0x1F02;
const GL_EXTENSIONS: u32 = 0x1F03;

const LIMITS: [(&str, u32); 26] = [
    ("GL_MAX_TEXTURE_SIZE", 0x0D33),
    ("GL_MAX_3D_TEXTURE_SIZE", 0x8073),
    ("GL_MAX_CUBE_MAP_TEXTURE_SIZE", 0x851C),
    ("GL_MAX_RECTANGLE_TEXTURE_SIZE_ARB", 0x84F8),
    ("GL_MAX_TEXTURE_UNITS", 0x84E2),
    ("GL_MAX_TEXTURE_LOD_BIAS", 0x84FD),
    ("GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT", 0x84FF),
    ("GL_MAX_VIEWPORT_DIMS", 0x0D3A),
    ("GL_MAX_RENDERBUFFER_SIZE", 0x84E8),
    ("GL_MAX_DRAW_BUFFERS", 0x8824),
    ("GL_MAX_COLOR_ATTACHMENTS", 0x8CDF),
    ("GL_MAX_SAMPLES", 0x8D57),
    ("GL_SUBPIXEL_BITS", 0x0D50),
    ("GL_POINT_SIZE_RANGE", 0x0B12),
    ("GL_LINE_WIDTH_RANGE", 0x0B22),
    ("GL_MAX_LIGHTS", 0x0D31),
    ("GL_MAX_CLIP_PLANES", 0x0D32),
    ("GL_MAX_MODELVIEW_STACK_DEPTH", 0x0D36),
    ("GL_MAX_PROJECTION_STACK_DEPTH", 0x0D38),
    ("GL_MAX_TEXTURE_STACK_DEPTH", 0x0D39),
    ("GL_MAX_ATTRIB_STACK_DEPTH", 0x0D35),
    ("GL_MAX_CLIENT_ATTRIB_STACK_DEPTH", 0x0D3B),
    ("GL_MAX_NAME_STACK_DEPTH", 0x0D37),
    ("GL_MAX_LIST_NESTING", 0x0B31),
    ("GL_MAX_EVAL_ORDER", 0x0D30),
    ("GL_MAX_PIXEL_MAP_TABLE", 0x0D34),
];

struct Report {
    renderer: String,
    simd: String,
    threads: usize,
    version: String,
    extensions: String,
    limits: Vec<(&'static str, String)>,
}

pub fn write(out: &mut impl Write) -> Result<()> {
    let directory = bundle::unpacked()?;
    // SAFETY: this process has one thread. The errors of our own queries would only confuse.
    unsafe { std::env::remove_var("RELICGL_DEBUG") };
    // SAFETY: the library is ours, and runs no code when it is loaded.
    let library = unsafe { Library::new(directory.join(bundle::LIBRARY)) }?;
    let report = ask(&library)?;

    writeln!(out, "relicgl {}", env!("CARGO_PKG_VERSION"))?;
    writeln!(out, "OpenGL version: {}", report.version)?;
    writeln!(out, "Renderer:       {}", report.renderer)?;
    writeln!(out, "SIMD level:     {}", report.simd)?;
    writeln!(out, "Threads:        {}", report.threads)?;
    writeln!(out, "Library:        {}", directory.display())?;
    writeln!(out, "\nLimits:")?;
    for (name, values) in &report.limits {
        writeln!(out, "  {name:34} {values}")?;
    }
    let mut extensions: Vec<_> = report.extensions.split_whitespace().collect();
    extensions.sort_unstable();
    writeln!(out, "\nExtensions ({}):", extensions.len())?;
    for extension in extensions {
        writeln!(out, "  {extension}")?;
    }
    Ok(())
}

fn ask(library: &Library) -> Result<Report> {
    type Pointer = *mut c_void;
    type Create = unsafe extern "system" fn(u32, Pointer) -> Pointer;
    type MakeCurrent = unsafe extern "system" fn(Pointer, Pointer, u32, i32, i32) -> u8;
    type GetString = unsafe extern "system" fn(u32) -> *const c_char;
    type GetFloats = unsafe extern "system" fn(u32, *mut f32);

    let pixel: *mut u32 = Box::leak(Box::new(0));
    // SAFETY: the types are those of osmesa.h and gl.h, and `pixel` outlives the context. With a
    // context current, these strings are not null. No limit has more than two values.
    unsafe {
        let context = library.get::<Create>(b"OSMesaCreateContext")?(GL_RGBA, null_mut());
        let make_current = library.get::<MakeCurrent>(b"OSMesaMakeCurrent")?;
        let made = make_current(context, pixel.cast(), GL_UNSIGNED_BYTE, 1, 1);
        ensure!(made != 0, "cannot make a context");
        let get_string = library.get::<GetString>(b"glGetString")?;
        let get_floats = library.get::<GetFloats>(b"glGetFloatv")?;
        let string = |name| CStr::from_ptr(get_string(name)).to_string_lossy().into();
        // A limit that RELICGL_GL hides is left untouched, and so left out.
        let limit = |&(name, code): &(&'static str, u32)| {
            let mut values = [f32::NAN; 2];
            get_floats(code, values.as_mut_ptr());
            let given = values.iter().filter(|value| !value.is_nan());
            let words: Vec<_> = given.map(f32::to_string).collect();
            (!words.is_empty()).then(|| (name, words.join(" ")))
        };
        let simd = library.get::<extern "C" fn() -> *const c_char>(b"relicgl_simd_level")?();
        Ok(Report {
            simd: CStr::from_ptr(simd).to_string_lossy().into(),
            threads: library.get::<extern "C" fn() -> usize>(b"relicgl_threads")?(),
            renderer: string(GL_RENDERER),
            version: string(GL_VERSION),
            extensions: string(GL_EXTENSIONS),
            limits: LIMITS.iter().filter_map(limit).collect(),
        })
    }
}
