// Takes the README's picture, with VIABLE_VSIX set as for the tests:
//   npx tsx test/screenshot.ts ../../docs/images/vscode.png ["Default Light Modern"]

import { Workbench } from "./workbench";

const LOOK = {
  "editor.fontSize": 13,
  "editor.hover.above": false,
  "breadcrumbs.enabled": false,
  "workbench.activityBar.location": "hidden",
};

async function main(path = "vscode.png", theme = "Default Dark Modern"): Promise<void> {
  const code = new Workbench();
  try {
    await code.start({}, { ...LOOK, "workbench.colorTheme": theme });
    await code.page.setViewportSize({ width: 1540, height: 700 });
    await code.open("microwave.lus");
    await code.status(/Viable: unrealizable/);
    await code.command("View: Toggle Primary Side Bar Visibility");
    await code.command("Viable: Show Stuck Trace");
    await code.panel.getByRole("button", { name: "Apply" }).first().waitFor();
    const sash = await code.page.locator(".part.editor .monaco-sash.vertical:not(.disabled)").first().boundingBox();
    if (sash) {
      await code.page.mouse.move(sash.x + sash.width / 2, 400);
      await code.page.mouse.down();
      await code.page.mouse.move(sash.x + 300, 400, { steps: 5 });
      await code.page.mouse.up();
    }
    await code.hover("not", "no correct output");
    await code.page.waitForTimeout(1000);
    await code.page.screenshot({ path });
  } finally {
    await code.stop();
  }
}

void main(...process.argv.slice(2));
