//! Each way to install, proved by running the C example from another directory.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use harness::{NAMES, Picture, Program, Run, Xvfb, root, scratch};

use crate::{RELICGL, command};

const EXAMPLE: &str = "examples/logic_ops.c";
const STAND_IN: &str = "lib/relicgl/opengl";

/// Runs a command that ends in the example, and checks its picture.
fn check_example(example: &mut Command) {
    let elsewhere = scratch();
    let outcome = example.current_dir(elsewhere.path()).succeeds();
    assert!(outcome.stdout.contains("drawn by relicgl"), "{outcome:?}");
    let picture = Picture::open(elsewhere.path().join("logic-ops.png"));
    // The orange disc over the blue square, under GL_AND and GL_XOR.
    assert_eq!(picture.pixel(730, 452), [0xF8 & 0x20, 0, 0]);
    assert_eq!(
        picture.pixel(850, 322),
        [0xF8 ^ 0x20, 0x90 ^ 0x60, 0x18 ^ 0xE0]
    );
}

fn check_pkg_config(prefix: &Path) {
    check_packages(prefix, "relicgl");
    check_packages(&prefix.join(STAND_IN), "osmesa gl egl glx opengl");
}

fn check_packages(prefix: &Path, names: &str) {
    let build = scratch();
    // `eval`, as in a makefile, undoes the quoting of spaces.
    let script = r#"eval "cc -Wall -Werror \"\$0\" $(pkg-config --cflags --libs $1) -lm""#;
    command("sh")
        .args(["-c", script])
        .arg(root().join(EXAMPLE))
        .arg(names)
        .env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig"))
        .current_dir(build.path())
        .succeeds();
    check_example(&mut command(build.path().join("a.out")));
}

/// The command at `relicgl` can run the example, and can install the library for building it.
fn check_command(relicgl: &Path) {
    let example = Program::at(EXAMPLE).linked_with(&["-lOSMesa"]).build();
    let cache = scratch();
    let mut run = command(relicgl);
    run.env("XDG_CACHE_HOME", cache.path());
    check_example(run.arg("run").arg(example.path()));
    let prefix = scratch();
    install(relicgl, prefix.path());
    check_pkg_config(prefix.path());
}

fn install(relicgl: &Path, prefix: &Path) -> String {
    let mut install = command(relicgl);
    install
        .args(["install", "--prefix"])
        .arg(prefix)
        .succeeds()
        .stdout
}

fn listing(directory: PathBuf) -> Vec<String> {
    let entries = fs::read_dir(directory).unwrap().map(Result::unwrap);
    let mut names: Vec<_> = entries
        .map(|e| e.file_name().display().to_string())
        .collect();
    names.sort();
    names
}

#[test]
fn install_keeps_out_of_the_systems_way() {
    let prefix = scratch();
    let at = |path: &str| prefix.path().join(path);
    install(RELICGL.as_ref(), prefix.path());
    let advice = install(RELICGL.as_ref(), prefix.path());
    assert!(advice.contains(at("lib/pkgconfig").to_str().unwrap()));
    assert_eq!(listing(at("lib")), ["cmake", "pkgconfig", "relicgl"]);
    assert_eq!(listing(at("include")), ["relicgl"]);
    for name in NAMES {
        assert!(at("lib/relicgl").join(name).exists(), "{name}");
    }
    for header in [
        "GL/gl.h",
        "GL/glext.h",
        "GL/glx.h",
        "GL/osmesa.h",
        "EGL/egl.h",
    ] {
        assert!(at("include/relicgl").join(header).exists(), "{header}");
    }
}

#[test]
fn install_names_the_place_that_it_cannot_write() {
    let outcome = crate::relicgl(&["install", "--prefix", "/dev/null/x"]).exits_with(2);
    assert!(outcome.stderr.contains("/dev/null/x/lib/relicgl"));
}

#[test]
fn pkg_config_builds_the_example() {
    let parent = scratch();
    let prefix = parent.path().join("with space");
    install(RELICGL.as_ref(), &prefix);
    check_pkg_config(&prefix);
}

#[test]
fn cmake_builds_the_example() {
    let (prefix, build) = (scratch(), scratch());
    install(RELICGL.as_ref(), prefix.path());
    command("cmake")
        .arg(root().join("examples"))
        .arg(format!("-DCMAKE_PREFIX_PATH={}", prefix.path().display()))
        .current_dir(build.path())
        .succeeds();
    command("cmake").arg("--build").arg(build.path()).succeeds();
    check_example(&mut command(build.path().join("logic_ops")));
}

#[test]
fn cmakes_find_opengl_can_be_pointed_at_relicgl() {
    let (prefix, build) = (scratch(), scratch());
    install(RELICGL.as_ref(), prefix.path());
    let project = "cmake_minimum_required(VERSION 3.16)
        project(example C)
        find_package(OpenGL REQUIRED COMPONENTS OpenGL GLX EGL)
        add_executable(example ${SOURCE})
        target_link_libraries(example OpenGL::GL OpenGL::EGL m)";
    fs::write(build.path().join("CMakeLists.txt"), project).unwrap();
    command("sh")
        .args(["-ec", r#"cmake -DSOURCE="$0" . && cmake --build ."#])
        .arg(root().join(EXAMPLE))
        .env("CMAKE_PREFIX_PATH", prefix.path().join(STAND_IN))
        .current_dir(build.path())
        .succeeds();
    check_example(&mut command(build.path().join("example")));
}

#[test]
fn libglvnd_takes_relicgl_as_a_vendor() {
    let (prefix, server) = (scratch(), Xvfb::start());
    install(RELICGL.as_ref(), prefix.path());
    let vendor = prefix.path().join("lib/relicgl/glvnd");
    let libraries = ["-lGL", "-lEGL", "-lX11"];
    let program = Program::new("glvnd").linked_with(&libraries).build();
    command(program.path())
        .env("DISPLAY", server.display())
        .env("__GLX_VENDOR_LIBRARY_NAME", "relicgl")
        .env("__EGL_VENDOR_LIBRARY_FILENAMES", vendor.join("egl.json"))
        .env("LD_LIBRARY_PATH", vendor)
        .succeeds();
}

#[test]
fn the_tarball_and_the_deb_work_where_they_are_unpacked() {
    let (packages, tarball, deb) = (scratch(), scratch(), scratch());
    let mut package = command(root().join("scripts/package"));
    package.arg(packages.path()).env("RELICGL_COMMAND", RELICGL);
    let outcome = package.succeeds();
    let made: Vec<_> = outcome.stdout.lines().collect();
    let mut unpack = command("tar");
    unpack.args(["--strip-components=1", "-xf", made[0]]);
    unpack.current_dir(tarball.path()).succeeds();
    command("dpkg-deb")
        .args(["--extract", made[1]])
        .arg(deb.path())
        .succeeds();
    let needs = command("dpkg-deb")
        .args(["--field", made[1], "Depends"])
        .succeeds();
    assert!(needs.stdout.starts_with("libc6 (>= 2."));
    command("lintian")
        .args(["--fail-on", "error", made[1]])
        .succeeds();

    for tree in [tarball.path(), &deb.path().join("usr")] {
        check_pkg_config(tree);
        check_command(&tree.join("bin/relicgl"));
        let notices = fs::read_to_string(tree.join("share/doc/relicgl/THIRD-PARTY-NOTICES"));
        let notices = notices.unwrap();
        assert!(notices.contains("\npng 0.") && notices.contains("Permission is hereby granted"));
        let manual = command("zcat")
            .arg(tree.join("share/man/man1/relicgl.1.gz"))
            .succeeds();
        assert!(manual.stdout.contains(r"fixed\-time"));
        for completions in [
            "bash-completion/completions/relicgl",
            "fish/vendor_completions.d/relicgl.fish",
            "zsh/vendor-completions/_relicgl",
        ] {
            let script = fs::read_to_string(tree.join("share").join(completions)).unwrap();
            assert!(script.contains("fixed-time"), "{completions}");
        }
    }
}

/// Barely optimised, for one SIMD level, and with one compilation for both ways, to keep the test short.
#[test]
#[ignore = "builds everything again; run it with `scripts/test -- --ignored`"]
fn cargo_install_gives_a_command_that_outlives_the_checkout() {
    let work = scratch();
    let at = |path: &str| work.path().join(path);
    let shell = |script: &str| {
        // Not under the harness's time limit, which is meant for programs rather than compilers.
        let output = command("sh")
            .args(["-ec", script])
            .current_dir(work.path())
            .env("SOURCE", root())
            .env("CARGO", env!("CARGO"))
            .env("CARGO_TARGET_DIR", at("target"))
            .env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0")
            .env("CARGO_PROFILE_RELEASE_LTO", "off")
            .env(
                "RUSTFLAGS",
                ["sse4_2", "avx2", "avx512"]
                    .map(|level| format!("--cfg disable_dispatch_{level}"))
                    .join(" "),
            )
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{log}");
    };
    // A Cargo home of its own holds the checkout, and borrows the user's registry and settings.
    shell(
        r#"
        mkdir source home
        tar -C "$SOURCE" --exclude=.git --exclude=./target --exclude-caches-all -c . | tar -C source -x
        git -C source init
        git -C source add .
        git -C source -c user.name=test -c user.email= -c commit.gpgsign=false commit -m source
        for shared in "${CARGO_HOME:-$HOME/.cargo}"/registry "${CARGO_HOME:-$HOME/.cargo}"/config*; do
            if [ -e "$shared" ]; then ln -s "$shared" home; fi
        done
        export RUSTUP_HOME="${RUSTUP_HOME:-$HOME/.rustup}" CARGO_HOME="$PWD/home"
        # Unoptimised kernels overflow a thread's stack.
        printf '[profile.release.package.relicgl]\nopt-level = 1\n' >profile.toml
        install() { "$CARGO" install --locked --config profile.toml "$@"; }
        install --root from-git --git "file://$PWD/source" relicgl-cli
        install --root from-path --path home/git/checkouts/*/*/cli
        rm -rf source home target
        "#,
    );
    check_command(&at("from-git/bin/relicgl"));
    check_command(&at("from-path/bin/relicgl"));
}
