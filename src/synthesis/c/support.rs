//! The helper functions that generated C calls, and the names that it must leave alone.

use rustc_hash::FxHashSet;

/// In each, a blank line ends a function, and a function calls only those before it.
const NARROW: &str = include_str!("narrow.c");
const WIDE: &str = include_str!("wide.c");
const REAL: &str = include_str!("real.c");

/// Also those of C23 and C++, and the macros that compilers and common headers define.
const KEYWORDS: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch \
    char class compl complex const constexpr continue default delete do double else enum errno \
    explicit export extern false float for friend goto i386 if inline int linux long main mutable \
    namespace new not not_eq nullptr operator or or_eq private protected public register restrict \
    return short signed sizeof static static_assert stderr stdin stdout struct switch template \
    this thread_local throw true try typedef typeid typename typeof typeof_unqual union unix \
    unsigned using virtual void volatile while xor xor_eq EOF LIMBS NULL WIN32 WIN64";
const MACRO_PREFIXES: &str = "DBL_ DEC FLT INT LDBL_ PTRDIFF_ SIG_ATOMIC_ SIZE_ UINT WCHAR_ WINT_";
/// Of `step` itself.
const OWN_NAMES: [&str; 6] = ["in", "integer", "next", "out", "overflow", "state"];

pub fn is_keyword(name: &str) -> bool {
    let is_capital = |c: char| c.is_ascii_uppercase();
    let is_macro = name.contains('_')
        && name.ends_with(is_capital)
        && MACRO_PREFIXES.split(' ').any(|one| name.starts_with(one));
    is_macro || name.ends_with("_t") || KEYWORDS.split(' ').any(|word| word == name)
}

pub fn own_names() -> impl Iterator<Item = &'static str> {
    let all = [NARROW, WIDE, REAL].into_iter().flat_map(functions);
    all.map(|function| function.0).chain(OWN_NAMES)
}

/// The functions that `code` needs. C compilers warn of any other.
pub fn needed_by(code: &str, is_wide: bool) -> String {
    let mut called: FxHashSet<&str> = calls(code).collect();
    let all = [if is_wide { WIDE } else { NARROW }, REAL].map(functions);
    let mut needed = Vec::new();
    for (name, text) in all.into_iter().flatten().rev() {
        if called.contains(name) {
            called.extend(calls(text));
            needed.push(text.trim_end().replace("\r\n", "\n") + "\n\n");
        }
    }
    needed.into_iter().rev().collect()
}

/// Each with its name.
fn functions(file: &'static str) -> Vec<(&'static str, &'static str)> {
    let gap = if file.contains('\r') {
        "\r\n\r\n"
    } else {
        "\n\n"
    };
    let named = |text| Some((calls(text).next()?, text));
    file.split(gap).filter_map(named).collect()
}

/// The words that an opening bracket follows.
fn calls(code: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    (code.split('(')).filter_map(move |before| before.rsplit(is_gap).next())
}
