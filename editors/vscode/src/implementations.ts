import * as vscode from "vscode";

import type { Subject, Target } from "./protocol";
import type { Server } from "./server";
import { columnBeside } from "./webview";

const SCHEME = "viable-implementation";
const EXTENSIONS: Record<Target, string> = { lustre: "lus", c: "c" };

/**
 * Shows implementations as read-only documents, which "Save As" can keep. The server does not check
 * them, since a node may need the types of its source.
 */
export class Implementations implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(SCHEME, this);

  constructor(private readonly server: Server) {}

  provideTextDocumentContent(uri: vscode.Uri): string | undefined {
    return this.texts.get(uri.toString());
  }

  async show(subject: Subject, target: Target): Promise<void> {
    const progress = { location: vscode.ProgressLocation.Notification, title: "Synthesising…", cancellable: true };
    const made = await vscode.window.withProgress(progress, async (_, token) => {
      const answer = await this.server.implementation(subject, target, token);
      return token.isCancellationRequested ? undefined : answer;
    });
    if (made === undefined) return;
    if (typeof made === "string") {
      // A notification makes a link of "[text](target)", and the message quotes the file.
      void vscode.window.showWarningMessage(made.replaceAll("](", "] ("));
      return;
    }
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${made.name}.${EXTENSIONS[target]}`, query: subject.uri });
    this.texts.set(uri.toString(), made.text);
    this.changed.fire(uri);
    await vscode.window.showTextDocument(uri, { viewColumn: columnBeside(subject.uri), preview: false });
  }

  dispose(): void {
    this.registration.dispose();
    this.changed.dispose();
  }
}
