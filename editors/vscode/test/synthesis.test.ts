import assert from "node:assert/strict";
import { after, before, beforeEach, test } from "node:test";
import type { Locator } from "playwright-core";

import { eventually, Workbench } from "./workbench";

const MARKUP = "<img src=x> small";
const COUNTER = `type Command = enum { Hold, Add, Clear };

node imported Counter(command: Command; amount: int)
returns (total: int; alarm: bool);
con
  var before: int = 0 -> pre total;
  assume "${MARKUP}" amount < 10;
  guarantee "holds" command = Hold => total = before;
  guarantee "adds" command = Add => total = before + amount;
  guarantee "clears" command = Clear => total = 0;
  guarantee "no_false_alarm" alarm => total > 5;
noc
`;
const ATTEMPT = { timeout: 10_000 };

const code = new Workbench();
before(() => code.start({ "counter.lus": COUNTER }, { "viable.typingTimeout": 60 }));
after(() => code.stop());
beforeEach(async () => {
  await code.open("osas_fixed.lus");
  await code.command("View: Close All Editors");
  await code.page.locator(".tabs-container .tab").first().waitFor({ state: "detached" });
  await code.open("counter.lus");
  await code.status(/Viable: realizable/);
});

/** A click on a lens is lost if the lenses are drawn anew meanwhile. */
async function clickLens(title: string, result: Locator): Promise<void> {
  await eventually(async () => {
    const lens = code.page.locator(".codelens-decoration a", { hasText: title });
    if (!(await result.isVisible())) await lens.click(ATTEMPT);
    await result.waitFor({ timeout: 30_000 });
  });
}

function shown(file: string, text: RegExp): Locator {
  return code.page.locator(`.editor-instance [data-uri*="/${file}"] .view-line`).filter({ hasText: text }).first();
}

async function expectOutput(name: string, expected: string[]): Promise<void> {
  await eventually(async () => {
    const values = code.panel.locator("tr.output", { hasText: name }).locator(".value");
    assert.deepEqual(await values.allInnerTexts(), expected);
  });
}

async function setAmount(step: number, value: string): Promise<void> {
  await eventually(async () => {
    const field = code.panel.getByRole("textbox");
    if (!(await field.isVisible())) await code.panel.getByTitle(`Change amount at step ${step}`).click(ATTEMPT);
    await field.pressSequentially(value, ATTEMPT);
    await field.press("Enter", ATTEMPT);
  });
}

void test("a lens opens the implementation in Lustre, and a command in C", async () => {
  await clickLens("Show implementation", shown("Counter_impl.lus", /node\sCounter_impl\(command:\sCommand/));
  await shown("Counter_impl.lus", /alarm\s=\sfalse;/).waitFor();
  await code.command("Viable: Show Implementation in C");
  await shown("Counter_impl.c", /#include\s<stdint\.h>/).waitFor();
});

void test("the user steps the implementation, and sees its outputs and the assumption that they broke", async () => {
  const step = code.panel.getByRole("button", { name: "Step", exact: true });
  await clickLens("Simulate", code.page.locator(".tab", { hasText: "Simulation: Counter" }));
  await expectOutput("total", ["0"]);
  await code.panel.getByTitle("Change command at step 0").selectOption("Add");
  await setAmount(0, "4");
  await expectOutput("total", ["4"]);
  await step.click();
  await expectOutput("total", ["4", "8"]);
  await step.click();
  await expectOutput("total", ["4", "8", "12"]);

  await setAmount(2, "many");
  await code.panel.getByText("is no value of").waitFor();
  await setAmount(2, "10");
  await expectOutput("total", ["4", "8", "18"]);
  assert.deepEqual(await code.panel.locator(".assumptions li").allInnerTexts(), [`${MARKUP} at step 2`]);
  assert.equal(await code.panel.locator("img").count(), 0);
  // Nothing demands an alarm, so this component never raises one.
  assert.equal(await code.panel.locator(".idle").innerText(), "alarm");

  await code.panel.getByRole("button", { name: "Back" }).click();
  await expectOutput("total", ["4", "8"]);
  assert.equal(await code.panel.locator(".assumptions").count(), 0);

  await code.word("noc").click();
  await code.page.keyboard.press("Home");
  await code.page.keyboard.type("guarantee total > 5 => alarm; ", { delay: 30 });
  await expectOutput("alarm", ["false", "true"]);
  await code.command("View: Revert and Close Editor");
});
