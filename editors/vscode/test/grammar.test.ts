import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const registry = new Registry({
  onigLib: loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: (scope) => {
    const path = `syntaxes/${scope.replace("source.", "")}.tmLanguage.json`;
    return Promise.resolve(parseRawGrammar(readFileSync(path, "utf8"), path));
  },
});

/** Checks that the innermost scope at the start of each piece of `text` starts as expected. */
async function assertScopes(language: string, text: string, expected: Record<string, string>): Promise<void> {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert.ok(grammar);
  let state = INITIAL;
  const scopes = text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return Array.from({ length: line.length + 1 }, (_, at) =>
      tokens.find((token) => at < token.endIndex)?.scopes.at(-1),
    );
  });
  for (const [piece, scope] of Object.entries(expected)) {
    const found = scopes[text.indexOf(piece)];
    assert.ok(found?.startsWith(scope), `${piece} is ${String(found)}`);
  }
}

void test("in Lustre, contracts and annotations are code, and other comments are not", async () => {
  const text = `node imported Pump(on: bool) returns (rate: real);
(*@contract
  guarantee "g" 1.5 -> pre rate; -- why
*) (* assume *)
--%PROPERTY ok;`;
  await assertScopes("lustre", text, {
    Pump: "entity.name.function",
    guarantee: "keyword",
    '"g"': "string",
    "1.5": "constant.numeric",
    why: "comment",
    assume: "comment",
    "--%PROPERTY": "keyword",
    ok: "source",
  });
});

void test("in AADL, AGREE's keywords count only inside its annex", async () => {
  const text = `SYSTEM Pump
  annex other {** assume **};
  annex agree
  {** guarantee "g": prev(x, 0) > 1; -- why
  **};
end Pump; lemma`;
  await assertScopes("aadl", text, {
    SYSTEM: "storage.type",
    Pump: "entity.name.type",
    assume: "meta.annex.other",
    guarantee: "keyword",
    prev: "keyword",
    why: "comment",
    end: "keyword",
    lemma: "source",
  });
});

void test("in FRETish, a note is prose for as long as it is indented", async () => {
  const text = `input when.ready: double // why
requirement R-1:
  while "a b" the pump shall always satisfy preBool(false, x)
  rationale: never
    until then

output open: boolean`;
  await assertScopes("fretish", text, {
    "when.ready": "source",
    double: "support.type",
    why: "comment",
    "R-1": "entity.name.label",
    while: "keyword",
    '"a b"': "string",
    preBool: "support.function",
    rationale: "keyword",
    never: "comment",
    until: "comment",
    output: "storage.type",
  });
});
