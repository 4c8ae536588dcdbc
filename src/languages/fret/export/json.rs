//! The records of an export, with the places of their strings.

use serde::Deserialize;
use serde::de::Error;
use serde_json::value::RawValue;

use crate::source::Span;

type Raw<'a> = Option<&'a RawValue>;

/// A requirement or a variable. Other fields, the stored formulas among them, are passed over.
#[derive(Deserialize)]
#[serde(expecting = "a requirement or a variable")]
pub struct Record<'a> {
    #[serde(borrow)]
    pub project: Raw<'a>,
    pub reqid: Raw<'a>,
    pub parent_reqid: Raw<'a>,
    pub fulltext: Raw<'a>,
    pub rationale: Raw<'a>,
    pub comments: Raw<'a>,
    pub status: Raw<'a>,

    pub component_name: Raw<'a>,
    pub variable_name: Raw<'a>,
    #[serde(rename = "idType")]
    pub role: Raw<'a>,
    #[serde(rename = "dataType")]
    pub data_type: Raw<'a>,
    pub assignment: Raw<'a>,
    #[serde(rename = "modeRequirement")]
    pub mode_requirement: Raw<'a>,
    pub description: Raw<'a>,
    /// Set for a signal of an imported Simulink model.
    pub modeldoc: Raw<'a>,
}

#[derive(Deserialize)]
#[serde(expecting = "a list of requirements, or an object with `requirements` and `variables`")]
struct Lists<'a> {
    #[serde(borrow)]
    requirements: Option<Vec<Record<'a>>>,
    variables: Option<Vec<Record<'a>>>,
}

pub fn records(text: &str) -> serde_json::Result<Vec<Record<'_>>> {
    if text.trim_start().starts_with('[') {
        return serde_json::from_str(text);
    }
    let lists: Lists = serde_json::from_str(text)?;
    if lists.requirements.is_none() && lists.variables.is_none() {
        return Err(Error::custom(
            "it has neither `requirements` nor `variables`",
        ));
    }
    Ok(lists
        .requirements
        .into_iter()
        .chain(lists.variables)
        .flatten()
        .collect())
}

/// A string's value, and where each piece of it is stored.
#[derive(Debug, Default)]
pub struct Stored {
    pub text: String,
    /// Offsets in the value and in the file: at the start, and after each escape.
    anchors: Vec<(usize, u32)>,
}

impl Stored {
    /// `raw` is a piece of `file`. A value that is no string stands for its own text.
    pub fn new(raw: &RawValue, file: &str) -> Self {
        let written = raw.get();
        let start = (written.as_ptr().addr() - file.as_ptr().addr()) as u32;
        let Ok(text) = serde_json::from_str::<String>(written) else {
            return Self {
                text: written.to_owned(),
                anchors: vec![(0, start)],
            };
        };
        let (mut anchors, mut read) = (vec![(0, start + 1)], 1);
        for (at, character) in text.char_indices() {
            let (is_escape, length) = match written.as_bytes()[read..] {
                [b'\\', b'u', ..] => (true, 6 * character.len_utf16()),
                [b'\\', ..] => (true, 2),
                _ => (false, character.len_utf8()),
            };
            read += length;
            anchors.extend(is_escape.then_some((at + character.len_utf8(), start + read as u32)));
        }
        Self { text, anchors }
    }

    pub fn place(&self, offset: usize) -> u32 {
        let passed = self.anchors.partition_point(|&(at, _)| at <= offset);
        (self.anchors[..passed].last()).map_or(0, |&(at, stored)| stored + (offset - at) as u32)
    }

    pub fn span(&self) -> Span {
        Span::relative(self.place(0), self.place(self.text.len()))
    }
}
