//! Which names the library exports, and which of them it implements.

use std::collections::BTreeSet;
use std::ffi::{CString, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Command;

use harness::{Program, Run, library};
use roxmltree::Document;

/// The commands that the registry's desktop GL requires for these versions and extensions.
fn commands_of(interfaces: &[&str]) -> BTreeSet<String> {
    let registry = Document::parse(str::from_utf8(khronos_api::GL_XML).unwrap()).unwrap();
    let groups = registry.descendants().filter(|node| {
        node.has_tag_name("require")
            && node.attribute("api").is_none_or(|api| api == "gl")
            && interfaces.contains(&node.parent().unwrap().attribute("name").unwrap())
    });
    let commands = groups
        .flat_map(|group| group.children())
        .filter(|node| node.has_tag_name("command"));
    commands
        .map(|node| node.attribute("name").unwrap().to_owned())
        .collect()
}

/// Those of `names` for which GetProcAddress does not return the exported function.
pub fn unimplemented<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    type GetProcAddress = unsafe extern "C" fn(*const c_char) -> *mut c_void;
    let path = CString::new(library().as_os_str().as_bytes()).unwrap();
    // SAFETY: the strings are C strings, and the function has this type.
    unsafe {
        let handle = libc::dlopen(path.as_ptr(), libc::RTLD_NOW);
        assert!(!handle.is_null());
        let lookup = libc::dlsym(handle, c"OSMesaGetProcAddress".as_ptr());
        let lookup = std::mem::transmute::<*mut c_void, GetProcAddress>(lookup);
        let is_missing = |name: &&str| {
            let name = CString::new(*name).unwrap();
            let found = lookup(name.as_ptr());
            found.is_null() || found != libc::dlsym(handle, name.as_ptr())
        };
        names.into_iter().filter(is_missing).collect()
    }
}

pub fn exports_of(path: &Path) -> BTreeSet<String> {
    let symbols = Command::new("nm")
        .args(["-D", "--defined-only", "-j"])
        .arg(path)
        .succeeds();
    symbols.stdout.lines().map(str::to_owned).collect()
}

fn is_of_the_api(name: &str) -> bool {
    ["gl", "egl", "OSMesa"]
        .iter()
        .any(|prefix| name.starts_with(prefix))
}

#[test]
fn all_583_commands_are_implemented() {
    assert_eq!(
        commands_of(&["GL_VERSION_1_0", "GL_VERSION_1_1"]).len(),
        336
    );
    let versions = ["1_0", "1_1", "1_2", "1_3", "1_4", "1_5", "2_0", "2_1"]
        .map(|number| format!("GL_VERSION_{number}"));
    let mut interfaces = vec!["GL_ARB_imaging"];
    interfaces.extend(versions.iter().map(String::as_str));
    let commands = commands_of(&interfaces);
    // The registry counts glBlendColor and glBlendEquation in both 1.4 and the imaging subset.
    assert_eq!(commands.len(), 551 + 34 - 2);
    assert_eq!(unimplemented(commands.iter().map(String::as_str)), [""; 0]);
}

#[test]
fn every_command_of_an_advertised_extension_is_implemented() {
    let extensions = Program::new("report").build().command().succeeds().stdout;
    let commands = commands_of(&extensions.split_whitespace().collect::<Vec<_>>());
    assert!(commands.contains("glActiveTextureARB"));
    assert_eq!(unimplemented(commands.iter().map(String::as_str)), [""; 0]);
}

#[test]
fn other_names_link_and_warn_once_but_are_not_found() {
    let names = [
        "glBindSampler",
        "glLoadProgramNV",
        "glXBindTexImageEXT",
        "glNoSuchThing",
        "",
    ];
    assert_eq!(unimplemented(names), names);
    let stderr = Program::new("messages")
        .build()
        .command()
        .arg("stub")
        .succeeds()
        .stderr;
    assert_eq!(stderr.lines().count(), 1, "{stderr}");
    assert!(
        stderr.starts_with("relicgl: glIsSampler is not implemented"),
        "{stderr}"
    );
}

#[test]
fn the_exports_cover_the_systems_libraries_and_leak_nothing_else() {
    let ours = exports_of(&library());
    let strays: Vec<_> = ours.iter().filter(|name| !is_of_the_api(name)).collect();
    assert!(
        strays.iter().all(|name| name.starts_with("relicgl_")),
        "{strays:?}"
    );
    for name in [
        "libGL.so.1",
        "libOpenGL.so.0",
        "libGLX.so.0",
        "libEGL.so.1",
        "libOSMesa.so",
    ] {
        let path = Command::new("cc")
            .arg(format!("-print-file-name={name}"))
            .succeeds()
            .stdout;
        let theirs = exports_of(Path::new(path.trim()));
        let missing: Vec<_> = theirs
            .difference(&ours)
            .filter(|name| is_of_the_api(name))
            .collect();
        assert!(
            missing.is_empty(),
            "add {missing:?} of {name} to codegen/unregistered.txt"
        );
    }
}

/// The current context is in static thread-local storage, where glibc keeps 512 bytes for each
/// library that `dlopen` brings, and a little to spare. One that needs more may fail to load.
#[test]
fn thread_local_data_stays_small() {
    let headers = Command::new("readelf")
        .arg("-lW")
        .arg(library())
        .succeeds()
        .stdout;
    let segment = headers
        .lines()
        .find(|line| line.trim_start().starts_with("TLS"))
        .unwrap();
    let size = segment
        .split_whitespace()
        .nth(5)
        .unwrap()
        .trim_start_matches("0x");
    assert!(u64::from_str_radix(size, 16).unwrap() <= 512, "{segment}");
}
