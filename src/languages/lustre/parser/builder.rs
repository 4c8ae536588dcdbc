//! The parser's state: the tree that is being built, and how deep it is.

use chumsky::prelude::*;

use crate::languages::lustre::{Lexeme, Token};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::grammar::{Depth, Nesting};
use crate::syntax::limits::{MACHINE_BITS, NESTING, NUMBER_BITS};
use crate::syntax::number;
use crate::syntax::tree::{ExprId, ExprKind, Machine, Name, Tree, TypeId, TypeKind};

/// Its methods take spans of tokens, and the tree gets spans of bytes.
pub struct Builder<'a> {
    text: &'a str,
    lexemes: &'a [Lexeme],
    pub tree: Tree,
    heights: Vec<u32>,
    pub depth: Depth,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str, lexemes: &'a [Lexeme]) -> Self {
        Self {
            text,
            lexemes,
            tree: Tree::default(),
            heights: Vec::new(),
            depth: Depth::default(),
            diagnostics: Vec::new(),
        }
    }

    /// An empty range of tokens lies at the end of the token before it.
    pub fn span(&self, tokens: SimpleSpan) -> Span {
        let before = tokens.end.checked_sub(1);
        let end = before.map_or(0, |last| self.lexemes[last].end);
        let start = self.lexemes.get(tokens.start).map_or(end, |l| l.start);
        Span::relative(start.min(end), end)
    }

    pub fn text(&self, tokens: SimpleSpan) -> &'a str {
        &self.text[self.span(tokens).range()]
    }

    pub fn name(&self, tokens: SimpleSpan) -> Name {
        Name {
            text: self.text(tokens).into(),
            span: self.span(tokens),
        }
    }

    /// A string's content, with each run of white space as one blank.
    pub fn label(&self, tokens: SimpleSpan) -> Name {
        let mut characters = self.text(tokens).chars();
        characters.next();
        characters.next_back();
        let words: Vec<&str> = characters.as_str().split_whitespace().collect();
        Name {
            text: words.join(" ").replace("\\\"", "\"").into(),
            span: self.span(tokens),
        }
    }

    pub fn add(&mut self, kind: ExprKind, operands: &[ExprId], tokens: SimpleSpan) -> ExprId {
        self.add_at(kind, operands, self.span(tokens))
    }

    pub fn add_at(&mut self, kind: ExprKind, operands: &[ExprId], span: Span) -> ExprId {
        let chains = matches!(kind, ExprKind::Binary(_));
        let below = operands.iter().enumerate().map(|(at, &operand)| {
            let in_chain =
                chains && at == 0 && matches!(self.tree[operand].kind, ExprKind::Binary(_));
            self.heights[operand.0 as usize] + u32::from(!in_chain)
        });
        let height = below.max().unwrap_or(0);
        if height > NESTING {
            let start = Span::relative(span.start, span.start);
            self.depth.too_deep.get_or_insert(start);
        }
        self.heights.push(height);
        self.tree.add(kind, operands, span)
    }

    pub fn add_name(&mut self, tokens: SimpleSpan) -> ExprId {
        self.add(ExprKind::Name(self.text(tokens).into()), &[], tokens)
    }

    pub fn add_type(&mut self, kind: TypeKind, tokens: SimpleSpan) -> TypeId {
        let span = self.span(tokens);
        self.tree.add_type(kind, span)
    }

    /// Stands for skipped text, and keeps the names in it for the editor.
    pub fn add_error(&mut self, tokens: SimpleSpan) -> ExprId {
        let lexemes = self.lexemes;
        let is_field = |at: usize| at > 0 && lexemes[at - 1].token == Token::Dot;
        let mut names: Vec<ExprId> = Vec::new();
        for at in tokens.into_range().take(NESTING as usize / 2) {
            let token = SimpleSpan::from(at..at + 1);
            if lexemes[at].token != Token::Name {
                continue;
            } else if !is_field(at) {
                names.push(self.add_name(token));
            } else if let Some(record) = names.pop_if(|_| lexemes[at - 2].token == Token::Name) {
                let field = ExprKind::Field(Box::new(self.name(token)));
                names.push(self.add(field, &[record], token));
            }
        }
        self.add(ExprKind::Error, &names, tokens)
    }

    pub fn add_number(&mut self, real: bool, tokens: SimpleSpan) -> ExprId {
        let kind = match number::value(self.text(tokens)).map(Box::new) {
            Some(number) if real => ExprKind::Real(number),
            Some(number) => ExprKind::Int(number),
            None => {
                let digits = NUMBER_BITS / 4;
                self.refuse(tokens, format!("this number has more than {digits} digits"));
                ExprKind::Error
            }
        };
        self.add(kind, &[], tokens)
    }

    /// A width or a bit's number.
    pub fn bits(&mut self, least: u32, tokens: SimpleSpan) -> u32 {
        let bits = self.text(tokens).parse().ok();
        bits.filter(|bits| (least..=MACHINE_BITS).contains(bits))
            .unwrap_or_else(|| {
                self.refuse(
                    tokens,
                    format!("a machine integer has 1 to {MACHINE_BITS} bits"),
                );
                least
            })
    }

    /// The type that `tokens` start with, such as `uint8`, or `sint` with its `bits`.
    pub fn machine(&self, tokens: SimpleSpan, bits: Option<u32>) -> Machine {
        let word = self.lexemes[tokens.start].text(self.text);
        Machine::named(word).unwrap_or(Machine {
            signed: word == "sint",
            bits: bits.unwrap_or(1),
        })
    }

    fn refuse(&mut self, tokens: SimpleSpan, message: String) {
        let diagnostic = Diagnostic::error(Code::Limit, self.span(tokens), message);
        self.diagnostics.push(diagnostic);
    }

    /// Ends an item. The next one starts with an empty tree.
    pub fn take_tree(&mut self) -> Tree {
        self.heights.clear();
        std::mem::take(&mut self.tree)
    }
}

impl Nesting for Builder<'_> {
    fn depth(&mut self) -> &mut Depth {
        &mut self.depth
    }

    fn place(&self, tokens: SimpleSpan) -> Span {
        self.span(tokens)
    }
}
