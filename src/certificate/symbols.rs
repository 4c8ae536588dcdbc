//! Users' names as SMT-LIB symbols that need no quotes.

use rustc_hash::{FxHashMap, FxHashSet};

const LONGEST: usize = 48;

#[derive(Default)]
pub struct Symbols {
    taken: FxHashSet<String>,
    uses: FxHashMap<String, usize>,
}

impl Symbols {
    /// A new symbol. The `prefix` keeps it apart from SMT-LIB's own.
    pub fn fresh(&mut self, prefix: &str, name: &str) -> String {
        let base = format!("{prefix}{}", plain(name));
        let uses = self.uses.entry(base.clone()).or_default();
        loop {
            *uses += 1;
            let symbol = match *uses {
                1 if !base.ends_with('.') => base.clone(),
                number => format!("{}.{number}", base.trim_end_matches('.')),
            };
            if self.taken.insert(symbol.clone()) {
                return symbol;
            }
        }
    }
}

/// `cells[2].v` becomes `cells.2.v`, and `x > 0` becomes `x_0`.
pub fn plain(name: &str) -> String {
    let name = name.replace('[', ".").replace(']', "");
    let is_gap = |c: char| !c.is_ascii_alphanumeric() && c != '.' && c != '_';
    let words: Vec<&str> = name.split(is_gap).filter(|word| !word.is_empty()).collect();
    let mut joined = words.join("_");
    joined.truncate(LONGEST);
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_are_plain_and_never_the_same() {
        let mut symbols = Symbols::default();
        let names = ["a[2]", "a", "a", "a|) (b", "é", ""];
        assert_eq!(
            names.map(|name| symbols.fresh("in.", name)),
            ["in.a.2", "in.a", "in.a.3", "in.a_b", "in.1", "in.2"]
        );
    }
}
