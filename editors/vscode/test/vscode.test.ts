import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, beforeEach, test } from "node:test";
import type { Locator } from "playwright-core";

import { eventually, Workbench } from "./workbench";

const MARKUP = "<img src=x> [run](command:viable.restart)";
const TWO_CONFLICTS = `node imported Two(a, b: bool) returns (x, y: int);
con
  guarantee "${MARKUP}" a => x = 1;
  guarantee "x_zero" x = 0;
  guarantee "y_one" b => y = 1;
  guarantee "y_zero" y = 0;
noc
`;

const code = new Workbench();
before(() => code.start({ "two.lus": TWO_CONFLICTS, "empty.lus": "", "empty.aadl": "" }, { "viable.typingTimeout": 60 }));
after(() => code.stop());
beforeEach(async () => {
  await code.open("osas_fixed.lus");
  await code.command("View: Close All Editors");
  await code.page.locator(".tabs-container .tab").first().waitFor({ state: "detached" });
});

void test("the microwave goes from squiggles, through its trace, to an applied assumption", async () => {
  await code.open("microwave.lus");
  await code.status(/Viable: unrealizable/);
  await code.squiggledLines(4);
  await code.page
    .locator(".codelens-decoration")
    .filter({ hasText: /unrealizable.*\d\sm?s/ })
    .waitFor();

  await eventually(async () => {
    const hover = await code.hover("counts_down", "no correct output");
    assert.match(await hover.innerText({ timeout: 5000 }), /is_cooking\s+\w+\s+true/);
    await hover.getByText("Open in the trace panel").click({ timeout: 5000 });
  });
  const cooking = code.panel.getByRole("row").filter({ hasText: "is_cooking" });
  assert.equal(await cooking.locator(".stuck").innerText(), "true");
  assert.equal(await cooking.locator("svg").count(), 2);
  await code.dismiss();
  await code.panel.getByRole("button", { name: "holds_still", exact: true }).click();
  await code.status(/Ln 9, Col 3 .*selected/);

  await code.quickFix("counts_down", "Assume");
  await code.save("microwave.lus", /^ {2}assume .*is_cooking.*;$/m);
  await code.status(/Viable: realizable$/);
  await code.squiggledLines(0);
  await code.panel.getByText("No stuck trace").waitFor();
});

void test("an AADL file goes from squiggles to an applied assumption", async () => {
  await code.open("agree", "Tank.aadl");
  await code.status(/Viable: unrealizable/);
  await code.squiggledLines(4);
  await code.hover("refill", "no correct output");
  await code.quickFix("refill", "Assume");
  await code.save("agree/Tank.aadl", /^ +assume ".+" : .*overflow.*;$/m);
  await code.status(/Viable: realizable$/);
  await code.squiggledLines(0);
});

void test("labels stay text, and the panel switches between conflicts and applies a fix", async () => {
  await code.open("two.lus");
  await code.status(/Viable: unrealizable/);
  const hover = await code.hover("x_zero", `${MARKUP} needs`);
  assert.equal(await hover.locator("img, a[data-href*='viable.restart']").count(), 0);

  await code.dismiss();
  await code.command("Viable: Show Stuck Trace");
  await code.panel.getByRole("tab", { name: MARKUP }).click();
  await code.panel.getByRole("button", { name: MARKUP, exact: true }).waitFor();
  assert.equal(await code.panel.locator("img, a").count(), 0);
  const policy = code.panel.locator("meta[http-equiv=Content-Security-Policy]");
  assert.match((await policy.getAttribute("content")) ?? "", /^default-src 'none';/);

  await code.panel.getByRole("tab", { name: "y_one" }).click();
  await code.panel.getByText("y = 1", { exact: true }).waitFor();
  await code.panel.locator(".fix").filter({ hasText: "Assume" }).first().getByRole("button").click();
  await code.word("assume").click();
  await code.save("two.lus", /assume .*\bb\b/);
});

void test("a restarted server checks the open file again", async () => {
  await code.open("osas.lus");
  await code.status(/Viable: unrealizable/);
  const first = await eventually(() => code.languageServer());
  await code.command("Viable: Restart Server");
  await eventually(() => {
    assert.notEqual(code.languageServer(), first);
  });
  await code.status(/Viable: unrealizable/);
  await code.squiggledLines(2);
});

const TYPED_NODE = `node Hold(x: int; on: bool) returns (y: int);
(*@contract
  -- Never below the input.
  guarantee "above" y >= x;
  mode idle (
    require not on;
  );
*)
var
  last: int;
let
  last = 0 -> pre y;
  y = if on then last else x;
tel
`;
const TYPED_ANNEX = `annex agree {**
  eq low : bool = (level < 2);
  guarantee "refills" : low => inlet;
**};
`;

void test("a node with its contract, and an annex, can be typed key by key", async () => {
  for (const [name, text] of [
    ["empty.lus", TYPED_NODE],
    ["empty.aadl", TYPED_ANNEX],
  ] as const) {
    await code.open(name);
    await code.status(/Viable: no contract/);
    await code.page.locator(".editor-instance .view-lines").click();
    for (const line of text.trimEnd().split("\n")) {
      // The editor indents by itself.
      await code.page.keyboard.type(line.trimStart(), { delay: 30 });
      // Time for a list of completions to open, which Enter must not accept.
      await code.page.waitForTimeout(400);
      await code.page.keyboard.press("Enter");
    }
    await code.save(name, /(tel|\};)\s*$/);
    // On a busy machine VS Code skips a step of its automatic indentation.
    const unindented = (lines: string): string => lines.replace(/^ +/gm, "");
    assert.equal(unindented(readFileSync(join(code.folder, name), "utf8")), unindented(text));
  }
});

void test("the panel follows the active file, and shows the fixes first", async () => {
  await code.open("osas.lus");
  await code.status(/Viable: unrealizable/);
  await code.command("Viable: Show Stuck Trace");
  await code.panel.getByRole("button", { name: "Apply" }).first().waitFor();
  assert.equal(await code.panel.locator("h2").first().innerText(), "Fixes");
  await code.open("gpca.lus");
  await code.panel.getByRole("heading", { name: "InfusionManager" }).waitFor();
});

void test("the user tries an output in the panel, and sees which guarantee it breaks", async () => {
  await code.open("osas.lus");
  await code.status(/Viable: unrealizable/);
  await code.command("Viable: Show Stuck Trace");
  const choose = (value: string, expected: string): Promise<void> =>
    // A fix that is found meanwhile draws the panel anew.
    eventually(async () => {
      await code.panel.getByTitle("Change fcc_gain at step 0").click({ timeout: 10_000 });
      await code.panel.getByRole("textbox").fill(value, { timeout: 10_000 });
      await code.panel.getByRole("textbox").press("Enter", { timeout: 10_000 });
      await code.panel.getByText(expected).waitFor({ timeout: 30_000 });
    });
  await choose("much", "is no value of");
  await choose("1.0", "your outputs break these");
  assert.deepEqual(await code.panel.locator("li .guarantee").allInnerTexts(), ["S240"]);
  await code.panel.getByRole("button", { name: "Reset" }).click();
  await code.panel.getByText("no output meets these together").waitFor();
});

void test("the walkthrough leads from the example to an applied fix", async () => {
  await code.walkthrough();
  // The walkthrough redraws itself as its steps are ticked, and a click that meets a redraw is lost.
  const follow = (step: string, action: string, result: Locator): Promise<void> =>
    eventually(async () => {
      const button = code.page.getByRole("button", { name: action, exact: true });
      const title = code.page.locator(".getting-started-step:not(.expanded)").filter({ hasText: step });
      if (await title.isVisible()) await title.click({ timeout: 10_000 });
      if (!(await result.isVisible())) await button.click({ timeout: 10_000 });
      await result.waitFor({ timeout: 20_000 });
    });
  await follow("Open a contract", "Open the example", code.word("guarantee"));
  await code.status(/Viable: unrealizable/);
  const apply = code.panel.getByRole("button", { name: "Apply" }).first();
  await follow("See how it gets stuck", "Show the stuck trace", apply);
  await eventually(async () => {
    if (await apply.isVisible()) await apply.click({ timeout: 10_000 });
    await code.word("assume").waitFor({ timeout: 10_000 });
  });
  await code.status(/Viable: realizable$/);
  await code.word("assume").click();
  await code.command("View: Revert and Close Editor");
});
