//! Requests for an OpenGL version (GLX_ARB_create_context, EGL_KHR_create_context).

use std::fmt::Display;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::configs;
use crate::level::Level;
use crate::sys::Lazy;
use crate::sys::lock::Mutex;
use crate::sys::{self, options};

static USERS_CHOICE: Lazy<Option<bool>> = Lazy::new(|| options::switch("RELICGL_CREATE_CONTEXT"));
static HAS_SHOWN_A_FRAME: AtomicBool = AtomicBool::new(false);

/// Whether the extensions are advertised. Toolkits that find them ask for at least OpenGL 2, and
/// give up when it is refused; without them they take what there is.
pub fn offers_create_context() -> bool {
    static OFFERED: Lazy<bool> = Lazy::new(|| {
        let offered = USERS_CHOICE.unwrap_or_else(configs::offers_more);
        if !offered && Level::get() == Level::Frozen {
            sys::process::at_failing_exit(suspect_the_level);
        }
        offered
    });
    *OFFERED
}

/// A toolkit that cannot ask for OpenGL 2 reads our version instead, and gives up unseen by us.
fn suspect_the_level() {
    if !HAS_SHOWN_A_FRAME.load(Relaxed) && REFUSED.lock().0.is_empty() {
        Level::get().tell_of_want("ends before its first frame and may need OpenGL 2");
    }
}

/// Whether a toolkit that would take any context without the extensions, and gives up with them,
/// gets ours whatever it asks for. A user who has asked for the extensions gets them to the letter.
pub fn indulges_toolkits() -> bool {
    USERS_CHOICE.is_none()
}

/// Whether the attributes are glutin's for a program that names no version: OpenGL 3.3 core. Other
/// toolkits put the version first. The arguments are the window system's names of attributes.
pub fn is_glutins_default(
    mut asked: impl Iterator<Item = (i32, i32)>,
    [profile, major, minor]: [i32; 3],
    debugging: i32,
) -> bool {
    const CORE: i32 = 1;
    let start = [(profile, CORE), (major, 3), (minor, 3)];
    start.into_iter().all(|pair| asked.next() == Some(pair))
        && asked.all(|pair| [(profile, CORE), (debugging, 1)].contains(&pair))
}

pub struct VersionRequest {
    pub major: i32,
    pub minor: i32,
    pub forward_compatible: bool,
}

pub enum VersionRefusal {
    /// No OpenGL is like that.
    Undefined,
    Unavailable,
}

impl Default for VersionRequest {
    fn default() -> Self {
        Self {
            major: 1,
            minor: 0,
            forward_compatible: false,
        }
    }
}

impl VersionRequest {
    /// The user is told of a refusal unless the program falls back.
    pub fn check(&self) -> Result<(), VersionRefusal> {
        let Self { major, minor, .. } = *self;
        let defined = matches!(
            (major, minor),
            (1, 0..=5) | (2, 0..=1) | (3, 0..=3) | (4, 0..=6)
        );
        if !defined || self.forward_compatible && major < 3 {
            return Err(VersionRefusal::Undefined);
        }
        let level = Level::get();
        let ours = level.version();
        if (major, minor) <= (ours.0.into(), ours.1.into()) {
            return Ok(());
        }
        if major == 2 && !level.has_shaders() {
            level.tell_of_want(format_args!("asks for OpenGL {major}.{minor}"));
        } else {
            note_refusal(format_args!("OpenGL {major}.{minor}"));
        }
        Err(VersionRefusal::Unavailable)
    }
}

/// What was last refused, and to which process. Most toolkits try newer versions first and then
/// take ours, which is no news to the user.
static REFUSED: Mutex<(String, u32)> = Mutex::new((String::new(), 0));
static UNTOLD: AtomicBool = AtomicBool::new(false);

/// Notes that the program cannot have `api`, such as "OpenGL ES".
pub fn note_refusal(api: impl Display) {
    extern "C" fn at_exit() {
        tell_of_refusal();
    }
    let now = (api.to_string(), std::process::id());
    if std::mem::replace(&mut *REFUSED.lock(), now).0.is_empty() {
        sys::at_exit(at_exit);
    }
    UNTOLD.store(true, Relaxed);
}

/// Notes that the program has made a context since.
pub fn forget_refusal() {
    UNTOLD.store(false, Relaxed);
}

/// Notes that the program gets on with what it has.
pub fn note_frame() {
    HAS_SHOWN_A_FRAME.store(true, Relaxed);
    forget_refusal();
}

/// For when the program has not fallen back: it ends, or calls GL without a context.
pub fn tell_of_refusal() {
    if UNTOLD.swap(false, Relaxed) {
        let (api, process) = REFUSED.lock().clone();
        if process == std::process::id() {
            let ours = Level::get().version();
            options::warn(format_args!(
                "the program asks for {api}; relicgl has OpenGL {ours}"
            ));
        }
    }
}
