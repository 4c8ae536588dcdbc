use std::sync::Arc;

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a Arc<str>>) -> Option<Arc<str>> {
    let allowed = (name.len() / 3).min(3);
    let lowered = name.to_ascii_lowercase();
    let close = |other: &&Arc<str>| other.len().abs_diff(name.len()) <= allowed && name.len() < 200;
    let distance = |other: &str| strsim::osa_distance(&lowered, &other.to_ascii_lowercase());
    let letters = letters(name);
    // An edit changes the set of letters by at most two, which is far cheaper to test.
    let alike =
        |other: &&Arc<str>| (letters ^ self::letters(other)).count_ones() <= 2 * allowed as u32;
    let scored = candidates
        .filter(close)
        .filter(alike)
        .map(|other| (distance(other), other));
    let best = scored.filter(|&(distance, _)| distance <= allowed).min();
    best.map(|(_, other)| other.clone())
}

fn letters(name: &str) -> u128 {
    (name.bytes()).fold(0, |set, byte| set | 1 << (byte.to_ascii_lowercase() & 127))
}
