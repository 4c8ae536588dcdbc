import * as vscode from "vscode";
import type { Position } from "vscode-languageclient";

import type { FromPanel, ToPanel, Trace } from "./protocol";
import { isContractFile, type Server } from "./server";
import { columnBeside, createPanel, reveal } from "./webview";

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
    this.panel ??= this.create(columnBeside(uri));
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
    const page = { id: "viable.trace", title: "Stuck trace", script: "panel.js" };
    const panel = createPanel(this.extension, page, viewColumn);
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
