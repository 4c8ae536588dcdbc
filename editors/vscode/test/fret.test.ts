import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { eventually, Workbench } from "./workbench";

const code = new Workbench();
const SETTINGS = { "viable.typingTimeout": 60, "workbench.colorTheme": "Default Light Modern" };
before(() => code.start({ "empty.fret": "" }, SETTINGS));
after(() => code.stop());

void test("a .fret file goes from squiggled sentences to an applied assumption", async () => {
  await code.open("airlock.fret");
  await code.status(/Viable: unrealizable/);
  await code.squiggledLines(2);
  for (const [word, colour] of [
    ["unless", "rgb(159, 5, 0)"],
    ["whenever", "rgb(251, 158, 0)"],
    ["within", "rgb(0, 98, 177)"],
    ["satisfy", "rgb(101, 50, 148)"],
  ] as const) {
    await eventually(async () => {
      assert.equal(await code.word(word).evaluate((shown) => getComputedStyle(shown).color), colour);
    });
  }
  await code.hover("within", "at most 30 steps later");
  await code.hover("whenever", "no correct output");

  await code.quickFix("whenever", "Assume");
  await code.save("airlock.fret", /^assumption A-1: the airlock shall always satisfy .*fire.*$/m);
  await code.status(/Viable: realizable$/);
  await code.squiggledLines(0);
});

const TYPED = `component lamp
input dark: boolean
output lit: boolean
requirement L-1:
when dark the lamp shall within 2 ticks satisfy (lit)
rationale: It is safer.

requirement L-2: the lamp shall never satisfy lit`;

void test("a component can be typed key by key, and the editor lays it out", async () => {
  await code.open("empty.fret");
  await code.status(/Viable: no contract/);
  await code.page.locator(".editor-instance .view-lines").click();
  for (const line of TYPED.split("\n")) {
    await code.page.keyboard.type(line, { delay: 30 });
    // Time for a list of completions to open, which Enter must not accept.
    await code.page.waitForTimeout(400);
    await code.page.keyboard.press("Enter");
  }
  await code.save("empty.fret", /^requirement L-1:\n {2}when .*\(lit\)\n {2}rationale: .*\n\s*^requirement L-2:/m);
  await code.status(/Viable: unrealizable/);
});
