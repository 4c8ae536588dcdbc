//! Finds the name that was meant. A wrong guess misleads more than none.

use std::sync::Arc;

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a Arc<str>>) -> Option<Arc<str>> {
    let allowed = (name.len() / 4).min(3);
    let close = |other: &&Arc<str>| other.len().abs_diff(name.len()) <= allowed && name.len() < 200;
    let own_letters = letters(name);
    // An edit changes the set of letters by at most two, which is far cheaper to test.
    let alike =
        |other: &&Arc<str>| (own_letters ^ letters(other)).count_ones() <= 2 * allowed as u32;
    let candidates = candidates.filter(close).filter(alike);
    let best = candidates.filter_map(|other| Some((slips(name, other, allowed)?, other)));
    best.min().map(|(_, other)| other.clone())
}

/// How many slips lead from `meant` to `name`, if they are few enough to be believed.
fn slips(name: &str, meant: &str, allowed: usize) -> Option<usize> {
    let [lower, lower_meant] = [name, meant].map(str::to_ascii_lowercase);
    let edits = strsim::osa_distance(&lower, &lower_meant);
    if edits == 0 {
        return Some(0);
    }
    let slips = edits + usize::from(strsim::osa_distance(name, meant) > edits);
    // In a short name only a swap, such as `itn`, leaves enough of it to go by.
    let is_swap = slips == 1 && name.len() == 3;
    (slips <= allowed || is_swap).then_some(slips)
}

fn letters(name: &str) -> u128 {
    (name.bytes()).fold(0, |set, byte| set | 1 << (byte.to_ascii_lowercase() & 127))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_close_name_is_suggested() {
        let known = [
            "SI",
            "OT",
            "abs",
            "int",
            "speed",
            "LIMIT",
            "altitude_hold",
            "Once",
        ]
        .map(Arc::from);
        let meant = |name| nearest(name, known.iter()).map(|name| name.to_string());
        for (name, expected) in [
            ("itn", "int"),
            ("sped", "speed"),
            ("limit", "LIMIT"),
            ("altitde_hld", "altitude_hold"),
        ] {
            assert_eq!(meant(name).as_deref(), Some(expected));
        }
        for name in ["sin", "SIN", "dot", "abc", "in", "limits", "ones", "spread"] {
            assert_eq!(meant(name), None, "{name}");
        }
    }
}
