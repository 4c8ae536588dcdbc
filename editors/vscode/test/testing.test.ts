// It has a workbench of its own, because the other tests repair the examples.

import { after, before, test } from "node:test";

import { Workbench } from "./workbench";

const code = new Workbench();
before(() => code.start());
after(() => code.stop());

void test("the Testing view runs a folder of Lustre and AADL files, none of them open", async () => {
  // This host has no ripgrep for `workspaceContains`, so only an open file starts the extension.
  await code.open("osas_fixed.lus");
  await code.status(/Viable: realizable/);
  await code.command("View: Close All Editors");
  await code.runAllTests();
  const items = code.page.getByRole("treeitem");
  await items.filter({ hasText: /Inlet_Controller\s*unrealizable/ }).waitFor();
  await items.filter({ hasText: /InfusionManager\s*realizable/ }).waitFor();
  for (const name of ["gpca", "microwave", "osas"]) {
    await code.page.getByRole("treeitem", { name: `${name}.lus (Failed)` }).waitFor();
    await code.page.getByRole("treeitem", { name: `${name}_fixed.lus (Passed)` }).waitFor();
  }
});
