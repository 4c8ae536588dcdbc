import * as vscode from "vscode";

import example from "../../../examples/osas.lus";
import type { Server } from "./server";

/** Opens the walkthrough's contract beside it, as a new document that the user may change. */
export async function openExample(): Promise<void> {
  const document = await vscode.workspace.openTextDocument({ language: "lustre", content: example });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}

/** Ticks the walkthrough's step once a contract that was unrealizable no longer is. */
export function watchForRepair(server: Server): vscode.Disposable {
  const broken = new Set<string>();
  return server.onDidChange(async (uri) => {
    for (const { name, state } of uri === undefined ? [] : server.contracts(vscode.Uri.parse(uri))) {
      const key = JSON.stringify([uri, name]);
      if (state === "unrealizable") broken.add(key);
      else if (state === "realizable" && broken.delete(key)) {
        await vscode.commands.executeCommand("setContext", "viable.hasRepaired", true);
      }
    }
  });
}
