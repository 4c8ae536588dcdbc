//! Identifiers that follow the contract's names, and clash with nothing.

use rustc_hash::{FxHashMap, FxHashSet};

/// C compilers need not tell longer ones apart, and nobody wants to read them.
const LONGEST: usize = 120;

pub struct Names<'a> {
    is_reserved: &'a dyn Fn(&str) -> bool,
    taken: FxHashSet<String>,
    /// The last number that each stem has had.
    numbers: FxHashMap<String, usize>,
}

impl<'a> Names<'a> {
    pub fn new(is_reserved: &'a dyn Fn(&str) -> bool) -> Self {
        Self {
            is_reserved,
            taken: FxHashSet::default(),
            numbers: FxHashMap::default(),
        }
    }

    /// Takes `name` as it is, reserved or not.
    pub fn keep(&mut self, name: &str) -> String {
        self.taken.insert(name.to_owned());
        name.to_owned()
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// A new identifier that is as near to `wish` as can be.
    pub fn claim(&mut self, wish: &str) -> String {
        let name = identifier(wish);
        let name = match (self.is_reserved)(&name) {
            true => name + "_",
            false => name,
        };
        match self.is_free(&name) {
            true => self.keep(&name),
            false => self.after(name.trim_end_matches('_'), 1),
        }
    }

    /// `stem_1`, then `stem_2`, and so on.
    pub fn numbered(&mut self, stem: &str) -> String {
        self.after(&identifier(stem), 0)
    }

    fn after(&mut self, stem: &str, least: usize) -> String {
        let mut number = self.numbers.get(stem).copied().unwrap_or(least);
        loop {
            number += 1;
            let name = format!("{stem}_{number}");
            if self.is_free(&name) {
                self.numbers.insert(stem.to_owned(), number);
                return self.keep(&name);
            }
        }
    }

    fn is_free(&self, name: &str) -> bool {
        !self.is_taken(name) && !(self.is_reserved)(name)
    }
}

/// `cells_2_v` for `cells[2].v`. It starts with a letter.
pub fn identifier(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let joined = Vec::from_iter(words.filter(|word| !word.is_empty())).join("_");
    let name = joined.trim_start_matches('_');
    let name = &name[..name.len().min(LONGEST)];
    match name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        true => name.to_owned(),
        false => format!("v{name}"),
    }
}

/// `Light` for `Types::Light`.
pub fn unqualified(name: &str) -> &str {
    name.rsplit("::").next().unwrap_or(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_becomes_a_new_identifier() {
        let mut names = Names::new(&|name| name == "let");
        let wishes = ["a[2].v", "a_2_v", "let", "let", "*/ é", "__9", "a_2_v_2"];
        let claimed = ["a_2_v", "a_2_v_2", "let_", "let_2", "v", "v9", "a_2_v_2_2"];
        assert_eq!(wishes.map(|wish| names.claim(wish)), claimed);
        assert_eq!(names.numbered("v"), "v_1");
    }
}
