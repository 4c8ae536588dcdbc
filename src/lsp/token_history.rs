//! The last semantic tokens that were sent, against which the next are a difference.

use tower_lsp::ls_types::*;

#[derive(Default)]
pub struct TokenHistory {
    number: u64,
    tokens: Vec<SemanticToken>,
}

impl TokenHistory {
    pub fn whole(&mut self, tokens: Vec<SemanticToken>) -> SemanticTokens {
        self.number += 1;
        self.tokens.clone_from(&tokens);
        SemanticTokens {
            result_id: Some(self.number.to_string()),
            data: tokens,
        }
    }

    /// Whole, unless `id` is that of the last answer.
    pub fn since(&mut self, id: &str, new: Vec<SemanticToken>) -> SemanticTokensFullDeltaResult {
        if self.number.to_string() != id {
            return self.whole(new).into();
        }
        let old = &self.tokens;
        let head = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let tails = old[head..].iter().rev().zip(new[head..].iter().rev());
        let tail = tails.take_while(|(a, b)| a == b).count();
        // An edit counts integers, of which a token has five.
        let edit = SemanticTokensEdit {
            start: 5 * head as u32,
            delete_count: 5 * (old.len() - head - tail) as u32,
            data: Some(new[head..new.len() - tail].to_vec()),
        };
        (self.number, self.tokens) = (self.number + 1, new);
        let (result_id, edits) = (Some(self.number.to_string()), vec![edit]);
        SemanticTokensDelta { result_id, edits }.into()
    }
}
