//! Finds or fetches the Z3 library, and tells the program where to load it from.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};
use std::{env, fs, io};

use sha2::{Digest, Sha256};

const VERSION: &str = "5.4.1.0";

/// A pinned `z3-solver` wheel.
struct Wheel {
    system: &'static str,
    processor: &'static str,
    /// `None` leaves it to pip, which knows whether this machine's C library is new enough.
    platform: Option<&'static str>,
    sha256: &'static str,
}

const WHEELS: &[Wheel] = &[
    Wheel {
        system: "linux",
        processor: "x86_64",
        platform: None,
        sha256: "e680ce083683abca5d07c3e55c2f620ff9a29cb91c548eeeea27ae29e8060522",
    },
    Wheel {
        system: "linux",
        processor: "aarch64",
        platform: None,
        sha256: "f056cb9714bb7c56ad7d25d86786b5a42c8a3c80e68b11f39af5f469b5366395",
    },
    Wheel {
        system: "windows",
        processor: "x86_64",
        platform: Some("win_amd64"),
        sha256: "4e32027ebc2077d1bb518113e370a1798746c1e7e2719144712ddd39c4e87ea6",
    },
    Wheel {
        system: "macos",
        processor: "aarch64",
        platform: Some("macosx_13_0_arm64"),
        sha256: "9518a4cb03f49a38d4b1895b80910a12e0b0d144300472b95562426657396e01",
    },
    Wheel {
        system: "macos",
        processor: "x86_64",
        platform: Some("macosx_13_0_x86_64"),
        sha256: "c9f20b69171ea0cf0d693b91bf6a13ec595a3aed107dd9d8c55e8e08b7125ebc",
    },
];

/// What Python is called on each system.
const PYTHONS: [&str; 3] = ["python3", "python", "py"];
const FORWARDED_FUNCTIONS: &str = "src/solver/library/functions.rs";

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=VIABLE_Z3_DIR");
    println!("cargo::rustc-check-cfg=cfg(z3_on_demand)");
    widen_main_stack();
    if ["CARGO_FEATURE_VENDORED", "CARGO_FEATURE_GH_RELEASE"]
        .iter()
        .any(|feature| env::var_os(feature).is_some())
    {
        return;
    }
    let folder = match env::var_os("VIABLE_Z3_DIR") {
        Some(folder) => dunce::canonicalize(&folder)
            .map_err(|error| format!("VIABLE_Z3_DIR={}: {error}", folder.display()).into()),
        None => pinned_library(),
    };
    if let Err(error) = folder.and_then(|folder| provide(&folder)) {
        println!("cargo::error=could not get Z3: {error}");
        println!(
            "cargo::error=Install Python 3 with pip (Debian: apt install python3-pip), \
             or set VIABLE_Z3_DIR to a folder that holds libz3 4.13.3 or later."
        );
    }
}

/// Windows gives the first thread 1 MB, and other systems 8.
fn widen_main_stack() {
    let flag = match (
        system().as_str(),
        env::var("CARGO_CFG_TARGET_ENV").as_deref(),
    ) {
        ("windows", Ok("msvc")) => "/STACK:",
        ("windows", _) => "-Wl,--stack,",
        _ => return,
    };
    println!("cargo::rustc-link-arg={flag}{}", 8 << 20);
}

fn system() -> String {
    env::var("CARGO_CFG_TARGET_OS").unwrap_or_default()
}

fn library_extension() -> &'static str {
    match system().as_str() {
        "windows" => "dll",
        "macos" => "dylib",
        _ => "so",
    }
}

fn provide(folder: &Path) -> Fallible<()> {
    let library = folder.join("libz3").with_extension(library_extension());
    if !library.is_file() {
        // The linker may find a static one there.
        println!("cargo::rustc-link-search=native={}", folder.display());
        return Ok(());
    }
    // Fetch again if the user clears their data folder.
    println!("cargo::rerun-if-changed={}", library.display());
    println!("cargo::rustc-env=VIABLE_Z3_LIBRARY={}", library.display());
    println!("cargo::rustc-cfg=z3_on_demand");
    // The `z3` crate asks the linker for the library, but finds all it needs in the program.
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo set no OUT_DIR")?);
    fs::write(out.join("empty.c"), "int viable_loads_z3_itself;\n")?;
    (cc::Build::new().file(out.join("empty.c")))
        .cargo_metadata(false)
        .try_compile("z3")?;
    fs::copy(out.join("libz3.a"), out.join("libz3.lib"))?;
    println!("cargo::rustc-link-search=native={}", out.display());
    // On Linux they are left out, so that its linker names a function that must be forwarded.
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let unreachable = match system() != "linux" || flags.contains("link-dead-code") {
        true => unreachable_functions(&library)?,
        false => String::new(),
    };
    fs::write(out.join("unreachable.rs"), unreachable)?;
    Ok(())
}

/// A definition of each function of `library` that the program does not forward.
fn unreachable_functions(library: &Path) -> Fallible<String> {
    println!("cargo::rerun-if-changed={FORWARDED_FUNCTIONS}");
    let names = |path: &Path| -> Fallible<BTreeSet<String>> {
        let bytes = fs::read(path)?;
        let words = bytes.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
        // A symbol of macOS starts with one more `_`.
        let words = words.map(|word| word.strip_prefix(b"_").unwrap_or(word));
        let names = words.filter(|word| word.starts_with(b"Z3_") && word.len() > 3);
        Ok(names
            .map(|name| String::from_utf8_lossy(name).into())
            .collect())
    };
    let define = |name: &String| {
        format!(
            "#[unsafe(no_mangle)] extern \"C\" fn {name}() {{ panic!(\"{name} is not forwarded\") }}\n"
        )
    };
    let (all, forwarded) = (names(library)?, names(Path::new(FORWARDED_FUNCTIONS))?);
    Ok(all.difference(&forwarded).map(define).collect())
}

/// The library lives in the user's data folder because `cargo install` deletes its build folder.
fn pinned_library() -> Fallible<PathBuf> {
    let (system, processor) = (system(), env::var("CARGO_CFG_TARGET_ARCH")?);
    let pinned = WHEELS
        .iter()
        .find(|wheel| wheel.system == system && wheel.processor == processor)
        .ok_or(format!("no wheel is pinned for {system} on {processor}"))?;
    let home = dirs::data_local_dir()
        .ok_or("this user has no data folder")?
        .join("viable");
    let folder = home.join(format!(
        "z3-{VERSION}-{}",
        pinned.platform.unwrap_or(&processor)
    ));
    if folder.is_dir() {
        return Ok(folder);
    }
    fs::create_dir_all(&home)?;
    let scratch = tempfile::tempdir_in(&home)?;
    let wheel = download(pinned, scratch.path())?;
    if format!("{:x}", Sha256::digest(&wheel)) != pinned.sha256 {
        return Err("the downloaded wheel does not have the pinned SHA-256".into());
    }
    let unpacked = scratch.path().join("lib");
    unpack(&wheel, &unpacked)?;
    match fs::rename(&unpacked, &folder) {
        // A build that ran beside this one may have got there first.
        Err(error) if !folder.is_dir() => Err(error.into()),
        _ => Ok(folder),
    }
}

fn download(wheel: &Wheel, into: &Path) -> Fallible<Vec<u8>> {
    let pip = |python: &str| {
        let mut command = Command::new(python);
        command.args(["-m", "pip"]);
        command
    };
    let has_pip = |python: &&str| {
        let answer = pip(python).arg("--version").output();
        answer.is_ok_and(|output| output.status.success())
    };
    let python = PYTHONS.into_iter().find(has_pip);
    let output = pip(python.ok_or("found no Python with pip")?)
        .args(["download", "--no-deps", "--only-binary=:all:"])
        .args(wheel.platform.map(|name| format!("--platform={name}")))
        .arg(format!("z3-solver=={VERSION}"))
        .arg("--dest")
        .arg(into)
        .output()?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(format!("pip failed: {}", said.trim().replace(['\r', '\n'], " ")).into());
    }
    let wheel = fs::read_dir(into)?.next().ok_or("pip saved no file")??;
    Ok(fs::read(wheel.path())?)
}

fn unpack(wheel: &[u8], into: &Path) -> Fallible<()> {
    fs::create_dir(into)?;
    let mut archive = zip::ZipArchive::new(io::Cursor::new(wheel))?;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        let name = entry.name().strip_prefix("z3/lib/").map(str::to_owned);
        if let Some(name) =
            name.filter(|name| name.split('.').any(|part| part == library_extension()))
        {
            let mut file = fs::File::create(into.join(name))?;
            io::copy(&mut entry, &mut file)?;
            // Cargo builds everything again if a watched file is newer than this script's start.
            file.set_modified(SystemTime::now() - Duration::from_hours(24))?;
        }
    }
    Ok(())
}
