// What the trace panel and the simulation panel share.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient";

interface Page {
  id: string;
  title: string;
  /** A file in `dist`. */
  script: string;
}

/** "Beside" would count from the active tab, and from the walkthrough's it would hide the contract. */
export function columnBeside(uri: string): vscode.ViewColumn {
  const editor = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri);
  const { One, Two, Three, Beside } = vscode.ViewColumn;
  return editor?.viewColumn === One ? Two : editor?.viewColumn === Two ? Three : Beside;
}

export function createPanel(extension: vscode.Uri, page: Page, viewColumn: vscode.ViewColumn): vscode.WebviewPanel {
  const assets = vscode.Uri.joinPath(extension, "dist");
  const panel = vscode.window.createWebviewPanel(
    page.id,
    page.title,
    { viewColumn, preserveFocus: true },
    { enableScripts: true, localResourceRoots: [assets], retainContextWhenHidden: true },
  );
  panel.webview.html = html(panel.webview, assets, page);
  return panel;
}

export async function reveal({ uri, range: { start, end } }: Location): Promise<void> {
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

function html(webview: vscode.Webview, assets: vscode.Uri, { title, script }: Page): string {
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = randomUUID();
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}';">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="${asset("panel.css")}">
  <title>${title}</title>
</head>
<body><script nonce="${nonce}" src="${asset(script)}"></script></body>
</html>`;
}
