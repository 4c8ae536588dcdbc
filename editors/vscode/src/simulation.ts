import * as vscode from "vscode";

import type { FromSimulation, Subject, ToSimulation } from "./protocol";
import type { Server } from "./server";
import { columnBeside, createPanel, reveal } from "./webview";

/** The simulation panel. `webview/simulation.ts` draws it, and keeps the user's inputs. */
export class SimulationPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private subject: Subject = { uri: "", contract: "" };
  /** Of the last request. Synthesis can take long, and only the last answer is of use. */
  private request = new vscode.CancellationTokenSource();
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
  ) {
    this.subscription = server.onDidChange(async (uri) => {
      if (uri !== this.subject.uri) return;
      const status = server.contracts(vscode.Uri.parse(uri)).find(({ name }) => name === this.subject.contract);
      const isSettled = status?.blocked === true || (status?.stale !== true && status?.state !== "checking");
      if (isSettled) await this.post({ kind: "start", contract: this.subject.contract });
    });
  }

  async show(subject: Subject): Promise<void> {
    const isNew = subject.uri !== this.subject.uri || subject.contract !== this.subject.contract;
    this.subject = subject;
    this.panel ??= this.create();
    this.panel.title = `Simulation: ${subject.contract}`;
    this.panel.reveal(undefined, true);
    await this.post({ kind: "start", contract: subject.contract, ...(isNew && { steps: [{}] }) });
  }

  dispose(): void {
    this.subscription.dispose();
    this.panel?.dispose();
  }

  private create(): vscode.WebviewPanel {
    const page = { id: "viable.simulation", title: "Simulation", script: "simulation.js" };
    const panel = createPanel(this.extension, page, columnBeside(this.subject.uri));
    panel.webview.onDidReceiveMessage((message: FromSimulation) => this.receive(message));
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.request.cancel();
    });
    return panel;
  }

  private async receive(message: FromSimulation): Promise<void> {
    if (message.kind === "ready") {
      await this.post({ kind: "start", contract: this.subject.contract });
    } else if (message.kind === "reveal") {
      await reveal(message.location);
    } else {
      this.request.cancel();
      this.request = new vscode.CancellationTokenSource();
      const run = await this.server.simulate(this.subject, message.steps, this.request.token);
      await this.post({ kind: "reply", id: message.id, run });
    }
  }

  private async post(message: ToSimulation): Promise<void> {
    await this.panel?.webview.postMessage(message);
  }
}
