//! `viable fmt`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::command::{Ran, run};

const UNTIDY: &str = "-- café\r\nconst  A=1;";
const TIDY: &str = "-- café\r\nconst A = 1;\r\n";

fn fmt(folder: &Path, arguments: &[&str], input: &str) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_viable"));
    command.arg("fmt").args(arguments).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    run(command.stderr(Stdio::piped()), input)
}

#[test]
fn a_folder_is_checked_and_then_formatted_in_each_files_own_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let forms = |text: &str| -> [(_, Vec<u8>); 4] {
        let wide = format!("\u{feff}{text}");
        [
            ("a.lus", text.into()),
            ("b.lus", text.chars().map(|c| c as u8).collect()),
            (
                "c.lus",
                wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            ),
            ("d.aadl", UNTIDY.into()),
        ]
    };
    for (name, bytes) in forms(UNTIDY) {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let checked = fmt(folder.path(), &["--check", "."], "");
    assert_eq!(
        (checked.code, &*checked.stdout.replace('\\', "/")),
        (1, "./a.lus\n./b.lus\n./c.lus\n")
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("a.lus")).unwrap(),
        UNTIDY
    );
    assert_eq!(fmt(folder.path(), &["."], "").code, 0);
    for (name, bytes) in forms(TIDY) {
        assert_eq!(fs::read(folder.path().join(name)).unwrap(), bytes, "{name}");
    }
    assert_eq!(fmt(folder.path(), &["--check", "."], "").code, 0);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn standard_input_goes_to_standard_output() {
    assert_eq!(fmt(".".as_ref(), &["-"], UNTIDY).stdout, TIDY);
    assert_eq!(fmt(".".as_ref(), &["--check", "-"], UNTIDY).code, 1);
}

#[test]
fn a_file_that_cannot_be_formatted_is_left_and_stops_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let damaged = b"\xef\xbb\xbf-- \xff\nconst  A=1;";
    fs::write(folder.path().join("damaged.lus"), damaged).unwrap();
    fs::write(folder.path().join("a.lus"), UNTIDY).unwrap();
    let ran = fmt(
        folder.path(),
        &["missing.lus", "damaged.lus", "x.aadl", "a.lus"],
        "",
    );
    assert_eq!((ran.code, ran.stderr.lines().count()), (2, 3));
    assert_eq!(
        fs::read(folder.path().join("damaged.lus")).unwrap(),
        damaged
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("a.lus")).unwrap(),
        TIDY
    );
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (folder.path().join("real"), folder.path().join("link.lus"));
    fs::write(&real, UNTIDY).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real", &link).unwrap();
    assert_eq!(fmt(folder.path(), &["link.lus"], "").code, 0);
    assert!(link.is_symlink() && fs::read_to_string(&real).unwrap() == TIDY);
    assert_eq!(
        fs::metadata(real).unwrap().permissions().mode() & 0o777,
        0o640
    );
}
