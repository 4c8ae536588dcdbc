use super::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    /// What is wrong, as plain text.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    pub related: Vec<(Span, String)>,
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    pub fn new(severity: Severity, code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            severity,
            span,
            message: message.into(),
            hint: None,
            related: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, span, message)
    }

    pub fn warning(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, span, message)
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Adds the fix that writes `text` in place of what is marked.
    pub fn with_replacement(mut self, text: &str) -> Self {
        let (span, text) = (self.span, text.to_owned());
        self.fixes.push(Fix {
            title: format!("Replace with `{text}`"),
            edits: vec![Edit { span, text }],
        });
        self
    }

    /// Moves every span in it.
    pub fn moved(mut self, to: impl Fn(Span) -> Span) -> Self {
        let related = self.related.iter_mut().map(|(span, _)| span);
        let edits = self.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
        for span in related.chain(edits.map(|edit| &mut edit.span)) {
            *span = to(*span);
        }
        self.span = to(self.span);
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

/// Declares the codes from one list, so that `ALL` cannot miss one.
macro_rules! codes {
    ($($code:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            /// The stable name in the editor, JSON and SARIF.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }
        }
    };
}

codes! {
    Syntax = "syntax",
    UnknownName = "unknown-name",
    DuplicateName = "duplicate-name",
    TypeMismatch = "type-mismatch",
    Definition = "definition",
    Cycle = "cycle",
    Unsupported = "unsupported",
    Limit = "limit",
    Unreadable = "unreadable",
    NoContract = "no-contract",
    UnguardedPre = "unguarded-pre",
    AssumptionOnOutput = "assumption-on-output",
    EmptyType = "empty-type",
    GuaranteeOnInput = "guarantee-on-input",
    ArrowPrecedence = "arrow-precedence",
    IgnoredAnnotation = "ignored-annotation",
    IndexOutOfRange = "index-out-of-range",
    EventuallyAtOnce = "eventually-at-once",
    MixedTimeUnits = "mixed-time-units",
    Unrealizable = "unrealizable",
    Unknown = "unknown",
    VacuousAssumptions = "vacuous-assumptions",
    VacuousGuarantee = "vacuous-guarantee",
    UncoveredModes = "uncovered-modes",
}

/// Edits that are applied together, and only when the user asks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

/// Replaces `span` with `text`. An empty span inserts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// `text` after `edits`, which must be in text order and must not overlap.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let (mut new, mut read) = (String::new(), 0);
    for edit in edits {
        new.extend([&text[read..edit.span.start as usize], &edit.text]);
        read = edit.span.end as usize;
    }
    new + &text[read..]
}

impl Edit {
    pub fn before(span: Span, text: String) -> Self {
        let span = Span {
            end: span.start,
            ..span
        };
        Self { span, text }
    }

    pub fn after(span: Span, text: String) -> Self {
        Self::before(
            Span {
                start: span.end,
                ..span
            },
            text,
        )
    }
}
