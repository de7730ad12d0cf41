//! `relicgl run`: one driver, in the place of the system's, however a program is put together.

use std::fs;
use std::process::Command;

use harness::{NAMES, Run, TempDir, scratch};

use crate::{command, relicgl};

/// With the auditor, and as on an old glibc.
const WAYS: [&[&str]; 2] = [&["run", "--"], &["run", "--preload"]];

/// Opens each argument, and calls its `check` if it has one.
const HOST: &str = r#"
    int main(int count, char **names) {
        for (int i = 1; i < count; i++) {
            void *library = dlopen(names[i], RTLD_NOW);
            if (!library) return puts(dlerror());
            int (*check)(void) = dlsym(library, "check");
            if (check && check()) return 1;
        }
    }"#;
const LINKED: &str = "int check(void); int main(void) { return check(); }";

/// Keeps an extension's pointer in a variable of the same name, as old loaders do.
const OWN_VARIABLE: &str = r#"
    void *glXGetProcAddressARB(const char *), *glGenBuffersARB;
    int check(void) { return !(glGenBuffersARB = glXGetProcAddressARB("glGenBuffersARB")); }"#;

const USES_XLIB: &str = r#"
    char *XDisplayName(char *); int glGetError(void);
    int check(void) { return *XDisplayName("a") != 'a' || glGetError(); }"#;

/// Whether the linked `glClear`, and that of each name in `OPEN`, lie in the same relicgl.
const ONE_DRIVER: &str = r#"
    void glClear(unsigned);
    int check(void) {
        Dl_info linked;
        if (!dladdr(glClear, &linked) || !strstr(linked.dli_fname, "librelicgl.so")) return 1;
        for (char *name = strtok(getenv("OPEN"), " "); name; name = strtok(NULL, " ")) {
            void *library = dlopen(name, RTLD_NOW);
            if (!library || dlsym(library, "glClear") != glClear) return puts(name);
        }
        return 0;
    }"#;

struct Project(TempDir);

impl Project {
    fn new() -> Self {
        let project = Self(scratch());
        project.build("host", HOST, "");
        project
    }

    /// A name that has `.so` in it is a library.
    fn build(&self, name: &str, source: &str, flags: &str) {
        let headers =
            ["dlfcn", "stdio", "stdlib", "string"].map(|it| format!("#include <{it}.h>\n"));
        fs::write(self.0.path().join("source.c"), headers.concat() + source).unwrap();
        command("cc")
            .args(["-D_GNU_SOURCE", "-fPIC", "source.c", "-L.", "-o", name])
            .args(["-Wl,--no-as-needed,--disable-new-dtags,-rpath,$ORIGIN"])
            .args(name.contains(".so").then_some("-shared"))
            .args(flags.split_whitespace())
            .current_dir(self.0.path())
            .succeeds();
    }

    fn run(&self, way: &[&str], words: &str) -> Command {
        let mut run = relicgl(way);
        run.args(words.split(' ')).current_dir(self.0.path());
        run
    }
}

#[test]
fn a_librarys_variable_may_have_the_name_of_a_command() {
    let project = Project::new();
    project.build("libown.so", OWN_VARIABLE, "-lGL");
    project.build("linked", LINKED, "-lown");
    for way in WAYS {
        project.run(way, "./linked").succeeds();
    }
    for words in [
        "./host libown.so",
        "./host libGL.so.1 libEGL.so.1 libown.so",
        "--fixed-time 60 ./host libown.so",
    ] {
        project.run(&["run"], words).succeeds();
    }
}

#[test]
fn another_driver_on_the_programs_own_path_is_passed_over() {
    let project = Project::new();
    for name in NAMES.iter().chain(&["libGLESv2.so.2"]) {
        let soname = format!("-Wl,-soname,{name}");
        project.build(name, "void glClear(unsigned mask) { abort(); }", &soname);
    }
    let needs = "-l:libGLESv2.so.2 -l:libOpenGL.so.0 -l:libGL.so.1";
    project.build("libdraw.so", ONE_DRIVER, needs);
    project.build("linked", LINKED, &format!("{needs} -ldraw"));
    for way in WAYS {
        for words in [
            "./linked",
            "./host libdraw.so",
            "env LD_LIBRARY_PATH=. ./linked",
            "env -u LD_LIBRARY_PATH ./host libdraw.so",
        ] {
            let mut run = project.run(way, words);
            run.env("OPEN", NAMES.join(" ")).succeeds();
        }
    }
    // As conda's Python and repaired wheels name them.
    let mut run = project.run(&["run"], "./linked");
    run.env("OPEN", "./libGL.so.1 libOSMesa-0123abcd.so.8.0.0")
        .succeeds();
    // A private library, as a browser has.
    assert_eq!(
        run.env("OPEN", "./libEGL.so").outcome().stdout,
        "./libEGL.so\n"
    );
}

#[test]
fn libgl_brings_xlib() {
    let project = Project::new();
    project.build("libplug.so", USES_XLIB, "-lGL");
    project.build("linked", LINKED, "-lplug");
    for way in WAYS {
        for words in [
            "./linked",
            "./host libplug.so",
            "./host libOSMesa.so.8 libplug.so",
        ] {
            project.run(way, words).succeeds();
        }
    }
}

#[test]
fn a_machine_without_xlib_still_has_libgl() {
    let project = Project::new();
    fs::write(project.0.path().join("libX11.so.6"), "").unwrap();
    for way in WAYS {
        let mut run = project.run(way, "./host libOSMesa.so.8 libGL.so.1");
        run.env("LD_LIBRARY_PATH", ".").succeeds();
    }
}

#[test]
fn dlsym_finds_commands_that_nothing_links_and_keeps_its_meaning() {
    let project = Project::new();
    let wrapper = r#"
        int glGetError(void) { return 5 + ((int (*)(void))dlsym(RTLD_NEXT, "glGetError"))(); }
        int check(void) { return glGetError() != 5 || dlsym(RTLD_DEFAULT, "check") != check; }"#;
    project.build("libwrap.so", wrapper, "-lGL");
    let search = r#"int main(void) {
        return !dlsym(RTLD_DEFAULT, "eglGetError") || dlerror() || dlsym(RTLD_DEFAULT, "glNone");
    }"#;
    project.build("search", search, "");
    project.run(&["run"], "./host libwrap.so").succeeds();
    for way in WAYS {
        project.run(way, "./search").succeeds();
    }
}

/// As jemalloc and ThreadSanitizer do.
#[test]
fn a_library_may_need_much_static_thread_local_storage() {
    let project = Project::new();
    let source =
        format!("__thread char all[100000]; char *get(void) {{ return all; }} {ONE_DRIVER}");
    project.build("libbig.so", &source, "-ftls-model=initial-exec -lGL");
    project.build("linked", LINKED, "-lbig");
    let mut run = project.run(&["run"], "env ./linked");
    assert_eq!(run.env("OPEN", NAMES.join(" ")).succeeds().stderr, "");
}
