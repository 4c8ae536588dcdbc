//! `viable::run` in a program that is not `viable`: this test's own, when it is given `check`.

use std::process::{Command, ExitCode};
use std::{env, io, thread};

const BANNER: &str = "a banner with no line ending";

fn main() -> ExitCode {
    if env::args().nth(1).as_deref() == Some("check") {
        return host();
    }
    let output = Command::new(env::current_exe().unwrap())
        .args(["check", "examples/osas.lus", "examples/osas_fixed.lus"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1), "{text}");
    assert_eq!(text.matches(BANNER).count(), 1, "{text}");
    assert!(text.contains("1 realizable, 1 unrealizable"), "{text}");
    assert!(text.ends_with("the host goes on\n"), "{text}");
    ExitCode::SUCCESS
}

/// It prints, has a thread of its own, and must not be forked.
fn host() -> ExitCode {
    print!("{BANNER}");
    io::Write::flush(&mut io::stdout()).unwrap();
    thread::spawn(thread::park);
    #[cfg(unix)]
    {
        extern "C" fn on_fork() {
            std::process::abort();
        }
        // SAFETY: the handler is a plain function.
        unsafe { libc::pthread_atfork(Some(on_fork), None, None) };
    }
    let code = viable::run();
    println!("the host goes on");
    code
}
