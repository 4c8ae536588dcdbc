import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Location, Position } from "vscode-languageclient";

import type { FromPanel, ToPanel, Trace } from "./protocol";
import { isContractFile, type Server } from "./server";

/** The trace panel. It follows the active file's results; `webview/` draws them. */
export class TracePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private uri = "";
  /** The place whose trace is to be selected, once the page is there to hear it. */
  private wanted: Position | undefined;
  private revealed: string | undefined;
  private ready = false;
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
  ) {
    this.subscription = vscode.Disposable.from(
      server.onDidChange(async (uri) => {
        if (uri === undefined || uri === this.uri) await this.refresh();
      }),
      vscode.window.onDidChangeActiveTextEditor(async (editor) => {
        const uri = editor && isContractFile(editor.document) ? editor.document.uri.toString() : this.uri;
        // A click in the panel may lead to a guarantee in another file, and must not empty it.
        if (uri !== this.uri && uri !== this.revealed) await this.follow(uri, editor?.selection.active);
        this.revealed = undefined;
      }),
    );
  }

  async show(uri: string, at: Position | undefined): Promise<void> {
    // "Beside" would count from the active tab, and from the walkthrough's it would hide the contract.
    const editor = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri);
    const { One, Two, Three, Beside } = vscode.ViewColumn;
    this.panel ??= this.create(editor?.viewColumn === One ? Two : editor?.viewColumn === Two ? Three : Beside);
    this.panel.reveal(undefined, true);
    await this.follow(uri, at);
  }

  dispose(): void {
    this.subscription.dispose();
    this.panel?.dispose();
  }

  private async follow(uri: string, at: Position | undefined): Promise<void> {
    this.uri = uri;
    this.wanted = at;
    if (this.panel) this.panel.title = `Trace: ${vscode.Uri.parse(uri).path.split("/").at(-1) ?? ""}`;
    await this.refresh();
  }

  private create(viewColumn: vscode.ViewColumn): vscode.WebviewPanel {
    const assets = vscode.Uri.joinPath(this.extension, "dist");
    const panel = vscode.window.createWebviewPanel(
      "viable.trace",
      "Trace",
      { viewColumn, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [assets], retainContextWhenHidden: true },
    );
    panel.webview.html = page(panel.webview, assets);
    panel.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.ready = false;
    });
    return panel;
  }

  private async refresh(): Promise<void> {
    if (!this.ready) return;
    const uri = this.uri;
    const traces = await this.server.traces(uri);
    if (uri !== this.uri) return;
    const message: ToPanel = { kind: "traces", traces, select: this.wanted && traceAt(traces, this.wanted) };
    this.wanted = undefined;
    await this.panel?.webview.postMessage(message);
  }

  private async receive(message: FromPanel): Promise<void> {
    if (message.kind === "ready") {
      this.ready = true;
      await this.refresh();
      return;
    }
    // Ask again, because the text may have moved since the panel was drawn.
    const trace = (await this.server.traces(this.uri))[message.trace];
    if (message.kind === "whatIf") {
      const replay = trace ? await this.server.whatIf(this.uri, trace, message.choices) : "This trace has gone.";
      await this.panel?.webview.postMessage({ kind: "reply", id: message.id, replay } satisfies ToPanel);
      return;
    }
    if (message.kind === "select") {
      if (!trace?.proved) return;
      await this.server.execute("viable.selectConflict", this.uri, trace.contract, trace.conflict);
      return;
    }
    if (message.kind === "fix") {
      const fix = trace?.fixes.find(({ title }) => title === message.name);
      if (fix) await this.server.apply(fix);
      return;
    }
    const named = message.kind === "signal" ? trace?.signals : trace?.guarantees;
    const location = named?.find(({ name }) => name === message.name)?.location;
    this.revealed = location?.uri;
    if (location) await reveal(location);
  }
}

/** The trace whose guarantees hold `at`, or else the first that starts after it. */
function traceAt(traces: Trace[], at: Position): number {
  const lines = traces.map((trace) => trace.guarantees.map(({ location }) => location.range));
  const holding = lines.findIndex((ranges) =>
    ranges.some(({ start, end }) => start.line <= at.line && at.line <= end.line),
  );
  const following = lines.findIndex((ranges) => ranges.some(({ start }) => start.line > at.line));
  return holding >= 0 ? holding : Math.max(following, 0);
}

async function reveal({ uri, range: { start, end } }: Location): Promise<void> {
  const editors = vscode.window.visibleTextEditors;
  const editor = editors.find(({ document }) => document.uri.toString() === uri) ?? editors[0];
  const first = new vscode.Position(start.line, start.character);
  const shown = await vscode.window.showTextDocument(vscode.Uri.parse(uri), {
    viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
    selection: new vscode.Range(first, first),
  });
  // Backwards, so that a long guarantee does not scroll its own start out of view.
  shown.selection = new vscode.Selection(new vscode.Position(end.line, end.character), first);
}

function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = randomUUID();
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}';">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="${asset("panel.css")}">
  <title>Stuck trace</title>
</head>
<body><script nonce="${nonce}" src="${asset("panel.js")}"></script></body>
</html>`;
}
