import assert from "node:assert/strict";
import { test } from "node:test";

import { tabName } from "../webview/tabs";

void test("a tab leaves out the guarantees that every conflict of its contract has", () => {
  const names = (...conflicts: string[][]): string[] =>
    conflicts
      .map(([contract = "", ...members]) => ({ contract, guarantees: members.map((name) => ({ name })) }))
      .map((conflict, _, all) => tabName(conflict, all));
  assert.deepEqual(names(["N", "a", "b"], ["N", "a", "c", "d"]), ["b", "c, d"]);
  assert.deepEqual(names(["N", "a", "b"], ["M", "a", "c"]), ["N: a, b", "M: a, c"]);
});
