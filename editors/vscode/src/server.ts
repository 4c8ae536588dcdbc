import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  type ClientCapabilities,
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  type InitializeParams,
  LanguageClient,
  State,
} from "vscode-languageclient/node";

import type {
  Choice,
  ContractStatus,
  FileStatus,
  Fix,
  Implementation,
  Replay,
  Settings,
  Simulation,
  Subject,
  Target,
  Trace,
} from "./protocol";

const LANGUAGES = ["lustre", "aadl", "fretish"];
const SCHEMES = ["file", "untitled"];

export function isContractFile(document: vscode.TextDocument): boolean {
  return LANGUAGES.includes(document.languageId) && SCHEMES.includes(document.uri.scheme);
}

class Client extends LanguageClient {
  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    const capabilities: ClientCapabilities = params.capabilities;
    capabilities.experimental = { viableStatus: true, viableTracePanel: true, viableImplementations: true };
  }
}

/** The language server's process, and what it last said of each file. */
export class Server implements vscode.Disposable {
  private client: Client | undefined;
  private restarting: Promise<void> = Promise.resolve();
  private readonly statuses = new Map<string, ContractStatus[]>();
  private readonly output = vscode.window.createOutputChannel("Viable");
  private readonly changed = new vscode.EventEmitter<string | undefined>();
  /** Fires with a file's URI when its results change, and with none when the server does. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly extension: vscode.Uri) {}

  get stopped(): boolean {
    return this.client?.state === State.Stopped;
  }

  contracts(uri: vscode.Uri): ContractStatus[] {
    return this.statuses.get(uri.toString()) ?? [];
  }

  restart(): Promise<void> {
    this.restarting = this.restarting.then(async () => {
      await this.stop();
      await this.start();
    });
    return this.restarting;
  }

  async stop(): Promise<void> {
    try {
      if (this.client?.isRunning()) await this.client.dispose();
    } catch (error) {
      this.output.appendLine(`The server did not stop cleanly: ${String(error)}`);
    }
  }

  async execute(command: string, ...args: unknown[]): Promise<void> {
    if (!this.client?.isRunning()) return;
    await this.client.sendRequest(ExecuteCommandRequest.type, { command, arguments: args });
  }

  async sendSettings(): Promise<void> {
    if (!this.client?.isRunning()) return;
    const settings = vscode.workspace.getConfiguration("viable");
    await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings });
  }

  async traces(uri: string): Promise<Trace[]> {
    if (!this.client?.isRunning()) return [];
    return this.client.sendRequest<Trace[]>("viable/traces", { uri });
  }

  whatIf(uri: string, { contract, conflict }: Trace, choices: Choice[]): Promise<Replay | string> {
    return this.refusable("viable/whatIf", { uri, contract, conflict, choices });
  }

  implementation(of: Subject, target: Target, token: vscode.CancellationToken): Promise<Implementation | string> {
    return this.refusable("viable/implementation", { ...of, target }, token);
  }

  simulate(of: Subject, steps: Settings[], token: vscode.CancellationToken): Promise<Simulation | string> {
    return this.refusable("viable/simulate", { ...of, steps }, token);
  }

  /** The contracts of one open file, or of every file in the workspace. */
  async files(uri?: vscode.Uri): Promise<FileStatus[]> {
    await this.restarting;
    if (!this.client?.isRunning()) return [];
    return this.client.sendRequest<FileStatus[]>("viable/contracts", { uri: uri?.toString() });
  }

  showLog(): void {
    this.output.show(true);
  }

  async apply(fix: Fix): Promise<void> {
    const edit = await this.client?.protocol2CodeConverter.asWorkspaceEdit(fix.edit);
    if (edit) await vscode.workspace.applyEdit(edit);
  }

  dispose(): void {
    this.changed.dispose();
    this.output.dispose();
  }

  /** A string says why there is no answer. */
  private async refusable<T>(method: string, params: object, token?: vscode.CancellationToken): Promise<T | string> {
    if (!this.client?.isRunning()) return "The server is not running.";
    try {
      if (token) return await this.client.sendRequest<T>(method, params, token);
      return await this.client.sendRequest<T>(method, params);
    } catch (error) {
      return error instanceof Error ? error.message : String(error);
    }
  }

  private async start(): Promise<void> {
    const command = this.program();
    const client = new Client(
      "viable",
      "Viable",
      { command, args: ["lsp"] },
      {
        documentSelector: LANGUAGES.flatMap((language) => SCHEMES.map((scheme) => ({ language, scheme }))),
        outputChannel: this.output,
        initializationOptions: () => vscode.workspace.getConfiguration("viable"),
        middleware: {
          provideHover: async (document, position, token, next) => {
            const hover = await next(document, position, token);
            if (hover && this.hasTraceAt(document.uri, position)) {
              hover.contents.push(panelLink(document.uri, position));
            }
            return hover;
          },
        },
      },
    );
    this.client = client;
    client.onDidChangeState(({ newState }) => {
      if (newState !== State.Running) this.statuses.clear();
      this.changed.fire(undefined);
    });
    client.onNotification("viable/status", ({ uri, contracts }: FileStatus) => {
      if (contracts.length === 0) this.statuses.delete(uri);
      else this.statuses.set(uri, contracts);
      this.changed.fire(uri);
    });
    try {
      await client.start();
    } catch {
      void vscode.window.showErrorMessage(`Viable could not run "${command}". Check the setting viable.server.path.`);
    }
  }

  private program(): string {
    const chosen = vscode.workspace.getConfiguration("viable").get<string>("server.path", "").trim();
    if (chosen !== "") return chosen.replace(/^~(?=[/\\])/, homedir());
    const name = process.platform === "win32" ? "viable.exe" : "viable";
    const bundled = vscode.Uri.joinPath(this.extension, "server", name).fsPath;
    return existsSync(bundled) ? bundled : name;
  }

  private hasTraceAt(uri: vscode.Uri, position: vscode.Position): boolean {
    return this.contracts(uri)
      .flatMap((contract) => contract.traced)
      .some((range) => this.client?.protocol2CodeConverter.asRange(range).contains(position));
  }
}

/** Only this link is trusted to run a command. The server's Markdown, which quotes the file, is not. */
function panelLink(uri: vscode.Uri, { line, character }: vscode.Position): vscode.MarkdownString {
  // VS Code decodes the arguments of a command link twice.
  const query = encodeURIComponent(JSON.stringify([uri.toString(), { line, character }]).replaceAll("%", "\\u0025"));
  const link = new vscode.MarkdownString(`[Open in the trace panel](<command:viable.showTrace?${query}>)`);
  link.isTrusted = { enabledCommands: ["viable.showTrace"] };
  return link;
}
