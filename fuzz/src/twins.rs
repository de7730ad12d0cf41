//! Copies of this program that run the same inputs under other settings. The library reads its
//! settings once in a process.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

const IS_TWIN: &str = "FUZZ_IS_TWIN";
const SETTINGS: [&str; 2] = ["RELICGL_FAST_PATHS=0", "RELICGL_THREADS=3"];

static TWINS: Mutex<Vec<Child>> = Mutex::new(Vec::new());

/// Each ends when its input does, which is when this process ends.
pub fn start() {
    let twin = |setting: &str| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.env(IS_TWIN, "1").envs(setting.split_once('='));
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        command.spawn().unwrap()
    };
    TWINS.lock().unwrap().extend(SETTINGS.map(twin));
}

/// Each twin's setting, and its digest of the input.
pub fn ask(bytes: &[u8]) -> Vec<(&'static str, Option<u64>)> {
    let ask = |(setting, twin): (&'static str, &mut Child)| {
        crate::trace!("With {setting}:");
        let mut answer = [0; 8];
        let question = [&bytes.len().to_ne_bytes(), bytes].concat();
        (twin.stdin.as_mut().unwrap().write_all(&question))
            .and_then(|()| twin.stdout.as_mut().unwrap().read_exact(&mut answer))
            .unwrap_or_else(|_| panic!("the twin with {setting} has crashed"));
        (
            setting,
            Some(u64::from_ne_bytes(answer)).filter(|&it| it != 0),
        )
    };
    let mut twins = TWINS.lock().unwrap();
    SETTINGS.into_iter().zip(&mut *twins).map(ask).collect()
}

/// In a twin, it does not return.
pub fn serve_if_one(digest: fn(&[u8]) -> Option<u64>) {
    if std::env::var_os(IS_TWIN).is_none() {
        return;
    }
    crate::calls::prepare();
    let (mut questions, mut answers) = (std::io::stdin(), std::io::stdout());
    let mut length = [0; size_of::<usize>()];
    while questions.read_exact(&mut length).is_ok() {
        let mut bytes = vec![0; usize::from_ne_bytes(length)];
        questions.read_exact(&mut bytes).unwrap();
        let answer = digest(&bytes).unwrap_or(0).to_ne_bytes();
        answers.write_all(&answer).unwrap();
        answers.flush().unwrap();
    }
    std::process::exit(0);
}
