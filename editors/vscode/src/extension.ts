import * as vscode from "vscode";
import type { Position } from "vscode-languageclient";

import { openExample, watchForRepair } from "./example";
import { Implementations } from "./implementations";
import { TracePanel } from "./panel";
import type { Subject } from "./protocol";
import { isContractFile, Server } from "./server";
import { SimulationPanel } from "./simulation";
import { StatusItem } from "./status";
import { Testing } from "./testing";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const started = new Server(context.extensionUri);
  server = started;
  const panel = new TracePanel(context.extensionUri, started);
  const implementations = new Implementations(started);
  const simulation = new SimulationPanel(context.extensionUri, started);
  const onContract = (command: string, run: (subject: Subject) => Promise<void>): vscode.Disposable =>
    vscode.commands.registerCommand(command, async (uri?: string, contract?: string) => {
      const subject = uri !== undefined && contract !== undefined ? { uri, contract } : await contractAtCursor(started);
      if (subject) await run(subject);
    });
  context.subscriptions.push(
    started,
    panel,
    implementations,
    simulation,
    onContract("viable.showImplementation", (subject) => implementations.show(subject, "lustre")),
    onContract("viable.showImplementationInC", (subject) => implementations.show(subject, "c")),
    onContract("viable.simulate", (subject) => simulation.show(subject)),
    new StatusItem(started),
    new Testing(started),
    watchForRepair(started),
    vscode.commands.registerCommand("viable.openExample", openExample),
    vscode.commands.registerCommand("viable.showLog", () => {
      started.showLog();
    }),
    vscode.commands.registerCommand("viable.check", async () => {
      const editor = contractEditor();
      if (editor) await started.execute("viable.checkFile", editor.document.uri.toString());
    }),
    vscode.commands.registerCommand("viable.cancel", () => started.execute("viable.cancelChecks")),
    vscode.commands.registerCommand("viable.restart", () => started.restart()),
    vscode.commands.registerCommand("viable.showTrace", async (uri?: string, at?: Position) => {
      const editor = contractEditor();
      if (uri !== undefined) await panel.show(uri, at);
      else if (editor) await panel.show(editor.document.uri.toString(), editor.selection.active);
      else void vscode.window.showInformationMessage("Open a file with a contract to see its stuck trace.");
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("viable.server.path")) await started.restart();
      else if (change.affectsConfiguration("viable")) await started.sendSettings();
    }),
  );
  await started.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

function contractEditor(): vscode.TextEditor | undefined {
  return [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(
    (editor) => editor && isContractFile(editor.document),
  );
}

/** The last one that starts before the cursor, or else the first. */
async function contractAtCursor(server: Server): Promise<Subject | undefined> {
  const editor = contractEditor();
  const contracts = editor ? ((await server.files(editor.document.uri))[0]?.contracts ?? []) : [];
  const line = editor?.selection.active.line ?? 0;
  const chosen = contracts.filter(({ range }) => range.start.line <= line).at(-1) ?? contracts[0];
  if (editor && chosen) return { uri: editor.document.uri.toString(), contract: chosen.name };
  void vscode.window.showInformationMessage("Open a file with a contract first.");
  return undefined;
}
