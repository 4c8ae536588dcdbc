//! Which words are keywords. Both languages ignore their case. Older models use later keywords as
//! names, so many are keywords only where a name would make no sense.

use super::token::Token;

/// The words that AADL reserves.
const AADL_KEYWORDS: &str = "aadlboolean aadlinteger aadlreal aadlstring abstract access all and \
    annex applies binding bus calls classifier compute connections constant data delta device end \
    enumeration event extends false feature features flow flows group implementation in inherit \
    initial internal inverse is list memory mode modes none not of or out package parameter path \
    port private process processor properties property prototypes provides public range record \
    reference refined renames requires self set sink source subcomponents subprogram system thread \
    to true type units virtual with";

#[rustfmt::skip]
pub const AGREE_KEYWORDS: &[&str] = &[
    "Get_Property", "agree_input", "always", "and", "assert", "assign", "assume", "bool", "const",
    "div", "else", "enum", "eq", "event", "exists", "false", "flatmap", "floor", "foldl", "foldr",
    "forall", "fun", "guarantee", "if", "in", "indices", "initially", "int", "into", "lemma", "let",
    "mod", "node", "not", "or", "pre", "prev", "property", "reachable", "real", "returns", "struct",
    "tel", "then", "this", "true", "type", "var",
];

/// Also if the grammar has no token for it.
pub fn is_reserved(word: &str, in_annex: bool) -> bool {
    let same = |keyword: &str| keyword.eq_ignore_ascii_case(word);
    match in_annex {
        true => AGREE_KEYWORDS.iter().copied().any(same),
        false => AADL_KEYWORDS.split(' ').any(same),
    }
}

/// Whether `name` can be declared both inside and outside an annex.
pub fn is_name(name: &str) -> bool {
    let is_part = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric());
    let is_word = name.starts_with(char::is_alphabetic) && name.split('_').all(is_part);
    is_word && !is_reserved(name, true) && !is_reserved(name, false)
}

/// The keyword that `word` may be, or else [`Token::Word`].
pub fn candidate(word: &str, in_annex: bool) -> Token {
    let mut buffer = [0; 16];
    let Some(lower) = buffer.get_mut(..word.len()) else {
        return Token::Word;
    };
    lower.copy_from_slice(word.as_bytes());
    lower.make_ascii_lowercase();
    match &*lower {
        b"true" => Token::True,
        b"false" => Token::False,
        b"in" => Token::In,
        b"event" => Token::Event,
        b"type" => Token::Type,
        b"property" => Token::Property,
        _ if in_annex => of_agree(lower),
        _ => of_aadl(lower),
    }
}

fn of_aadl(word: &[u8]) -> Token {
    use Token::*;
    match word {
        b"package" => Package,
        b"set" => Set,
        b"is" => Is,
        b"public" | b"private" => Visibility,
        b"with" => With,
        b"renames" => Renames,
        b"all" => All,
        b"annex" => Annex,
        b"none" => None,
        b"end" => End,
        b"implementation" => Implementation,
        b"extends" => Extends,
        b"features" => Features,
        b"subcomponents" => Subcomponents,
        b"properties" => Properties,
        b"prototypes" => Prototypes,
        b"modes" => Modes,
        b"mode" => Mode,
        b"initial" => Initial,
        b"internal" => Internal,
        b"flows" | b"calls" | b"connections" => Section,
        b"abstract" | b"bus" | b"device" | b"memory" | b"process" | b"processor"
        | b"subprogram" | b"system" | b"thread" => Category,
        b"data" => Data,
        b"feature" => Feature,
        b"group" => Group,
        b"virtual" => Virtual,
        b"out" => Out,
        b"port" => Port,
        b"inverse" => Inverse,
        b"of" => Of,
        b"refined" => Refined,
        b"to" => To,
        b"requires" => Requires,
        b"parameter" | b"prototype" | b"provides" => OtherFeature,
        b"constant" => Constant,
        b"applies" => Applies,
        b"delta" => Delta,
        b"classifier" => Classifier,
        b"reference" | b"compute" => Reference,
        b"inherit" => Inherit,
        b"units" => Units,
        b"aadlboolean" => AadlBoolean,
        b"aadlinteger" => AadlInteger,
        b"aadlreal" => AadlReal,
        _ => Word,
    }
}

fn of_agree(word: &[u8]) -> Token {
    use Token::*;
    match word {
        b"and" => And,
        b"or" => Or,
        b"not" => Not,
        b"div" => Div,
        b"mod" => Mod,
        b"if" => If,
        b"then" => Then,
        b"else" => Else,
        b"into" => Into,
        b"pre" => Pre,
        b"bool" => Bool,
        b"int" => Int,
        b"real" => Real,
        b"struct" => Struct,
        b"returns" => Returns,
        b"var" => Var,
        b"let" => Let,
        b"tel" => Tel,
        b"prev" => Prev,
        b"get_property" => GetProperty,
        b"floor" | b"indices" | b"latched" | b"timeof" | b"timerise" | b"timefall" => BuiltIn,
        b"forall" | b"exists" | b"flatmap" => Sweep,
        b"foldl" | b"foldr" => Fold,
        b"always" => Always,
        b"when" | b"whenever" | b"condition" => Pattern,
        b"assume" => Assume,
        b"guarantee" => Guarantee,
        b"lemma" | b"reachable" => Lemma,
        b"assert" => Assert,
        b"initially" => Initially,
        b"assign" => Assign,
        b"eq" => Eq,
        b"agree_input" => Input,
        b"const" => Const,
        b"enum" => Enum,
        b"fun" => Fun,
        b"node" => Node,
        b"external" | b"uninterpreted" | b"linearization" => External,
        b"synchrony" | b"calendar" | b"ordering" | b"lift" | b"connection" | b"parameter" => {
            Architecture
        }
        _ => Word,
    }
}

/// The token before a candidate, and the next two candidates. A `;` stands for none.
pub struct Around {
    pub before: Token,
    pub after: [Token; 2],
}

impl Around {
    /// Whether `candidate` is meant as a keyword here.
    pub fn is_keyword(&self, candidate: Token, in_annex: bool) -> bool {
        use Token::*;
        let (before, [next, second]) = (self.before, self.after);
        let is_qualified = matches!(before, Dot | ColonColon) || next == ColonColon;
        match candidate {
            // A name that is left unfinished must not swallow these.
            End | Annex | Features | Subcomponents | Properties | Tel | All => true,
            _ if !in_annex => !is_qualified && next != Colon && self.has_partner(candidate),
            Enum if next == OpenParen => !is_qualified,
            _ if candidate.starts_statement() => self.starts_statement(candidate),
            _ if is_qualified => false,
            Event | Prev | GetProperty | BuiltIn => next == OpenParen,
            Sweep | Fold => second == In,
            Always | Pattern => {
                let is_operand = matches!(next, OpenParen | Not | Pre | If | True | False);
                matches!(before, Colon | Assert) && (is_operand || may_be_name(next))
            }
            _ => true,
        }
    }

    /// Many of AADL's keywords mean something only beside another.
    fn has_partner(&self, candidate: Token) -> bool {
        use Token::*;
        let (before, next) = (self.before, self.after[0]);
        match candidate {
            Refined | Applies => next == To,
            Inverse => next == Of,
            Initial => next == Mode,
            Internal => next == Features,
            Virtual => next == Category,
            Classifier | Reference => next == OpenParen,
            Set => before == Property,
            Mode => matches!(before, Colon | Initial),
            Port => matches!(before, Data | Event),
            _ => true,
        }
    }

    fn starts_statement(&self, candidate: Token) -> bool {
        use Token::*;
        let follows_one = matches!(self.before, Semicolon | OpenAnnex | Unclosed);
        match self.after {
            [String, _] => true,
            [Equal | Comma, _] => false,
            [Colon, _] => {
                follows_one
                    && matches!(
                        candidate,
                        Assume | Guarantee | Lemma | Initially | Architecture
                    )
            }
            _ if follows_one => true,
            // The `;` before it is missing.
            [next, Colon | Equal | OpenParen | String] => may_be_name(next),
            _ => false,
        }
    }
}

/// Inside an annex.
fn may_be_name(candidate: Token) -> bool {
    use Token::*;
    matches!(candidate, Word | Event | Type | Property) || candidate >= Prev
}
