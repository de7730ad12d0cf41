//! Runs a target on inputs that are made from seeds, or on files. It needs no sanitizer.

use std::io::Write;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

const USAGE: &str = "usage: fuzz-seeded TARGET FIRST..END | FILE...
       fuzz-seeded TARGET --shrink SEED | FILE >SMALLER";
/// Larger requests fail, instead of taking long.
const MEMORY: usize = 256 << 20;

static SEED: AtomicU64 = AtomicU64::new(0);

fn input(seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let longest = 32 << random.u32(..6);
    let length = random.usize(longest / 2..longest);
    (0..length).map(|_| random.u8(..)).collect()
}

fn seeds(text: &str) -> Option<std::ops::Range<u64>> {
    let (first, end) = text.split_once("..")?;
    Some(first.parse().ok()?..end.parse().ok()?)
}

/// A crash in the library would not say which input it was.
extern "C" fn name_the_seed(signal: i32) {
    let (mut line, mut seed) = (*b"at seed 00000000000000000000\n", SEED.load(Relaxed));
    for digit in line[8..28].iter_mut().rev() {
        (*digit, seed) = (b'0' + (seed % 10) as u8, seed / 10);
    }
    // SAFETY: these calls may be made in a handler, and the line is as long as it is said to be.
    unsafe {
        libc::write(2, line.as_ptr().cast(), line.len());
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

fn prepare_process() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
    let bytes = (fuzz::OUTPUT_SIZE + MEMORY) as libc::rlim_t;
    let limit = libc::rlimit {
        rlim_cur: bytes,
        rlim_max: bytes,
    };
    // SAFETY: the limit is valid, and so is the handler.
    unsafe {
        libc::setrlimit(libc::RLIMIT_DATA, &limit);
        for signal in [libc::SIGABRT, libc::SIGSEGV, libc::SIGBUS] {
            libc::signal(signal, name_the_seed as *const () as libc::sighandler_t);
        }
    }
}

fn fails(target: fuzz::Target, bytes: &[u8]) -> bool {
    let mut status = 0;
    // SAFETY: this process has one thread, and the child ends here.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::close(2);
            target(bytes);
            libc::_exit(0);
        }
        libc::waitpid(child, &mut status, 0);
    }
    status != 0
}

/// Cuts out stretches of a failing input for as long as it still fails.
fn shrink(target: fuzz::Target, mut bytes: Vec<u8>) -> Vec<u8> {
    for length in [256, 64, 32].into_iter().chain((1..20).rev()) {
        let mut at = 0;
        while at + length <= bytes.len() {
            let shorter = [&bytes[..at], &bytes[at + length..]].concat();
            match fails(target, &shorter) {
                true => bytes = shorter,
                false => at += length.div_ceil(20),
            }
        }
    }
    bytes
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    prepare_process();
    let Some(target) = fuzz::start(arguments.first().map_or("", String::as_str)) else {
        let names = fuzz::TARGETS.map(|target| target.0);
        eprintln!("{USAGE}\ntargets: {}", names.join(" "));
        return ExitCode::from(2);
    };
    if let [_, option, failing] = &arguments[..]
        && option == "--shrink"
    {
        let bytes = (failing.parse()).map_or_else(|_| std::fs::read(failing).expect(USAGE), input);
        std::io::stdout().write_all(&shrink(target, bytes)).unwrap();
        return ExitCode::SUCCESS;
    }
    let (start, mut inputs, mut telling) = (Instant::now(), 0, 0);
    let mut run = |bytes: Vec<u8>| {
        inputs += 1;
        telling += u64::from(target(&bytes));
    };
    for argument in &arguments[1..] {
        match seeds(argument) {
            Some(seeds) => seeds.for_each(|seed| {
                SEED.store(seed, Relaxed);
                run(input(seed));
            }),
            None => run(std::fs::read(argument).expect(USAGE)),
        }
    }
    let (calls, time) = (fuzz::calls_made(), start.elapsed());
    println!("{telling} of {inputs} inputs were telling; {calls} calls in {time:.1?}");
    ExitCode::SUCCESS
}
