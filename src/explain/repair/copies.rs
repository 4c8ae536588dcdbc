//! Says of every copy of a channel what was derived for one of them.

use super::derive::Derivation;
use super::forbidden::Forbidden;
use crate::contract::{Contract, Quantifier, Term, Terms};
use crate::explain::print::{Binding, Text};

/// Nobody judges a longer formula, however regular it is.
const LONGEST_TEXT: usize = 3000;

/// That no forbidden situation arises, in any copy.
pub struct Spread {
    /// In the contract's own terms.
    pub term: Term,
    pub text: Text,
    /// How many literals the text has.
    pub size: usize,
}

impl Derivation<'_> {
    pub fn spread(&self, terms: &mut Terms, forbidden: &Forbidden) -> Option<Spread> {
        let (vocabulary, mut common) = (&self.vocabulary, forbidden.clone());
        let (mut parts, mut texts, mut size) = (
            vec![vocabulary.expanded(terms, forbidden)],
            Vec::new(),
            forbidden.literals(),
        );
        for channel in self
            .focus
            .channels
            .iter()
            .filter(|one| !one.copies.is_empty())
        {
            let expand = |terms: &mut Terms, cube: &[Term]| -> Vec<Term> {
                cube.iter()
                    .map(|&literal| vocabulary.expand(terms, literal))
                    .collect()
            };
            let is_own = |cube: &mut Vec<Term>| {
                let literals = expand(terms, cube);
                self.focus
                    .rules
                    .support(terms, literals)
                    .iter()
                    .any(|leaf| channel.own.contains(leaf))
            };
            let own = Forbidden(common.0.extract_if(.., is_own).collect());
            if own.0.is_empty() {
                continue;
            }
            let mut each = vec![own.text(terms, &vocabulary.printer)?];
            let expanded: Vec<Vec<Term>> = own.0.iter().map(|cube| expand(terms, cube)).collect();
            for mut renaming in channel.renamings() {
                let copy = Forbidden(
                    expanded
                        .iter()
                        .map(|cube| renaming.apply_all(terms, cube))
                        .collect(),
                );
                parts.push(copy.assumption(terms));
                each.push(copy.text(terms, &vocabulary.printer)?);
            }
            match quantified(self.contract, &each) {
                Some(text) => texts.push(text),
                None => {
                    size += own.literals() * channel.copies.len();
                    texts.extend(after_first_step(each));
                }
            }
        }
        if !common.0.is_empty() {
            texts.insert(0, common.text(terms, &vocabulary.printer)?);
        }
        let text = (!texts.is_empty()).then(|| vocabulary.printer.all(texts))?;
        (text.0.len() <= LONGEST_TEXT).then(|| Spread {
            term: terms.and(parts),
            text,
            size,
        })
    }
}

/// `true -> a and b` in place of `(true -> a) and (true -> b)`.
fn after_first_step(texts: Vec<Text>) -> Vec<Text> {
    let later = texts.iter().map(|text| {
        let rest = text
            .0
            .strip_prefix("true -> ")
            .filter(|_| text.1 == Binding::Loose)?;
        let mut depth = 0;
        let is_junction = rest.char_indices().any(|(at, sign)| {
            depth += i32::from(sign == '(') - i32::from(sign == ')');
            depth == 0
                && [" and ", " or "]
                    .iter()
                    .any(|word| rest[at..].starts_with(word))
        });
        Some(Text(
            rest.to_owned(),
            if is_junction {
                Binding::Junction
            } else {
                Binding::Comparison
            },
        ))
    });
    match later.collect::<Option<Vec<Text>>>() {
        Some(later) => vec![Text(
            format!("true -> {}", Text::joined(later, "and").0),
            Binding::Loose,
        )],
        None => texts,
    }
}

/// One formula for texts that differ only in an index, which runs through a range.
fn quantified(contract: &Contract, texts: &[Text]) -> Option<Text> {
    let split: Vec<(Vec<&str>, Vec<u64>)> =
        texts.iter().map(|text| between_indices(&text.0)).collect();
    let (pieces, first) = split.first().filter(|_| texts.len() > 2)?;
    if split.iter().any(|(other, _)| other != pieces) {
        return None;
    }
    let varies = |slot: &usize| {
        split
            .iter()
            .any(|(_, indices)| indices[*slot] != first[*slot])
    };
    let slots: Vec<usize> = (0..first.len()).filter(varies).collect();
    let leader = *slots.first()?;
    let in_step = |indices: &[u64]| slots.iter().all(|&slot| indices[slot] == indices[leader]);
    let mut values: Vec<u64> = split.iter().map(|(_, indices)| indices[leader]).collect();
    values.sort_unstable();
    if !split.iter().all(|(_, indices)| in_step(indices))
        || values.windows(2).any(|pair| pair[1] != pair[0] + 1)
    {
        return None;
    }
    let is_part = |c: char| c.is_alphanumeric() || "_.[]!~".contains(c);
    let is_free = |name: &&str| {
        !texts[0]
            .0
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .any(|word| word.eq_ignore_ascii_case(name))
            && !contract
                .signals
                .iter()
                .any(|one| one.name.eq_ignore_ascii_case(name))
    };
    let index = ["i", "j", "k", "index", "cell_index"]
        .into_iter()
        .find(is_free)?;
    let (mut body, mut array) = (pieces[0].to_owned(), String::new());
    for (slot, piece) in pieces[1..].iter().enumerate() {
        if slot == leader {
            array = body.rsplit(|c| !is_part(c)).next()?.to_owned();
        }
        match slots.contains(&slot) {
            true => body += &format!("[{index}]{piece}"),
            false => body += &format!("[{}]{piece}", first[slot]),
        }
    }
    let (body, low, high) = (
        Text(body, texts[0].1).within(Binding::Junction),
        values[0],
        values[values.len() - 1],
    );
    let has_cell = |at: u64| {
        contract
            .signals
            .iter()
            .any(|one| one.name.starts_with(&format!("{array}[{at}]")))
    };
    let text = match contract.notation.quantifier {
        Quantifier::OverRange => {
            format!("forall ({index}: subrange [{low}, {high}] of int) {body}")
        }
        Quantifier::OverIndices if !has_cell(high + 1) && (low == 0 || !has_cell(low - 1)) => {
            format!("forall {index} in indices({array}), {body}")
        }
        _ => return None,
    };
    Some(Text(text, Binding::Loose))
}

/// The text round each `[number]`, and those numbers.
fn between_indices(text: &str) -> (Vec<&str>, Vec<u64>) {
    let (mut pieces, mut indices, mut start) = (Vec::new(), Vec::new(), 0);
    for (open, _) in text.match_indices('[') {
        let inside = text[open + 1..].split(']').next().unwrap_or_default();
        if let Ok(index) = inside.parse() {
            pieces.push(&text[start..open]);
            indices.push(index);
            start = (open + inside.len() + 2).min(text.len());
        }
    }
    pieces.push(&text[start..]);
    (pieces, indices)
}
