//! The private X server of `--headless`.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail};

use super::inherited;
use super::supervise::Signals;

const SCREEN: &str = "1920x1200x24";

const HOW_TO_INSTALL: &str = "--headless needs Xvfb, which is not on PATH. Install it:
  Debian, Ubuntu:  sudo apt-get install xvfb
  Fedora:          sudo dnf install xorg-x11-server-Xvfb
  Arch:            sudo pacman -S xorg-server-xvfb";

/// Variables that can send a toolkit to Wayland, each with its word for X.
const BACKENDS: [(&str, &str); 13] = [
    ("CLUTTER_BACKEND", "x11"),
    ("ECORE_EVAS_ENGINE", "software_x11"),
    ("EGL_PLATFORM", "x11"),
    ("ELECTRON_OZONE_PLATFORM_HINT", "x11"),
    ("ELM_ENGINE", "software_x11"),
    ("FLTK_BACKEND", "x11"),
    ("GLFW_PLATFORM", "x11"),
    ("PYGLFW_LIBRARY_VARIANT", "x11"),
    ("PYOPENGL_PLATFORM", "glx"),
    ("QT_QPA_PLATFORM", "xcb"),
    ("SDL_VIDEODRIVER", "x11"),
    ("SDL_VIDEO_DRIVER", "x11"),
    ("WINIT_UNIX_BACKEND", "x11"),
];

/// The name of no socket. winit would insist on any Wayland display whose name is UTF-8.
const NO_COMPOSITOR: &[u8] = b"relicgl-headless-\xFF";

/// Stops when dropped.
pub struct Xvfb {
    server: Child,
    display: String,
    authority: PathBuf,
}

impl Xvfb {
    /// Returns once the server takes connections. `scratch` must be private to the user.
    pub fn start(scratch: &Path, signals: &Signals) -> Result<Self> {
        let authority = scratch.join("Xauthority");
        write_authority(&authority).context("cannot write a key for the X server")?;
        let log = scratch.join("Xvfb.log");
        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-screen", "0", SCREEN])
            .args(["-nolisten", "tcp", "-noreset", "-auth"])
            .arg(&authority)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(File::create(&log)?)
            // Ctrl-C is for the program, which may need its display in order to end cleanly.
            .process_group(0);
        let server = match signals.spawn(&mut command) {
            Err(error) if error.kind() == ErrorKind::NotFound => bail!(HOW_TO_INSTALL),
            other => other.context("cannot start Xvfb")?,
        };
        let mut xvfb = Self {
            server,
            display: ":".into(),
            authority,
        };
        let mut number = String::new();
        if let Some(output) = &mut xvfb.server.stdout {
            BufReader::new(output).read_line(&mut number)?;
        }
        if number.is_empty() {
            bail!("Xvfb did not start:\n{}", fs::read_to_string(log)?.trim());
        }
        xvfb.display += number.trim();
        Ok(xvfb)
    }

    /// Points `program` at this server and at no other.
    pub fn serve(&self, program: &mut Command) {
        program
            .env("DISPLAY", &self.display)
            .env("XAUTHORITY", &self.authority)
            .env("XDG_SESSION_TYPE", "x11")
            .env("GDK_BACKEND", "x11")
            .env_remove("MOZ_ENABLE_WAYLAND")
            .env_remove("WAYLAND_SOCKET");
        // With no name, libwayland tries this socket: the user's own desktop.
        let default = inherited("XDG_RUNTIME_DIR").map(|all| Path::new(&all).join("wayland-0"));
        if inherited("WAYLAND_DISPLAY").is_some() || default.is_some_and(|it| it.exists()) {
            program.env("WAYLAND_DISPLAY", OsStr::from_bytes(NO_COMPOSITOR));
        }
        for (name, x11) in BACKENDS {
            let value = inherited(name).unwrap_or_default().to_ascii_lowercase();
            if value.to_string_lossy().contains("wayland") {
                program.env(name, x11);
            }
        }
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // SAFETY: the child has not been reaped, so the id is its own. SIGTERM, unlike
        // `Child::kill`, lets it remove its socket.
        unsafe { libc::kill(self.server.id().cast_signed(), libc::SIGTERM) };
        let _ = self.server.wait();
    }
}

/// An Xauthority file with one random key, which keeps other users off the server.
fn write_authority(path: &Path) -> io::Result<()> {
    const ANY_FAMILY: [u8; 2] = [0xFF; 2];
    let mut key = [0; 16];
    File::open("/dev/urandom")?.read_exact(&mut key)?;
    let mut entry = ANY_FAMILY.to_vec();
    let (any_host, any_display): (&[u8], &[u8]) = (b"", b"");
    for field in [any_host, any_display, b"MIT-MAGIC-COOKIE-1", &key] {
        entry.extend((field.len() as u16).to_be_bytes());
        entry.extend(field);
    }
    fs::write(path, entry)
}
