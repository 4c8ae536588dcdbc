import * as vscode from "vscode";

import type { ContractStatus } from "./protocol";
import type { Server } from "./server";

/** Changes on disk come in bursts, as in a checkout. */
const QUIET_MILLISECONDS = 500;

/** The Testing view: an item for each file, with one below it for each contract. */
export class Testing implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("viable", "Viable");
  private readonly watcher = vscode.workspace.createFileSystemWatcher("**/*.{lus,lustre,aadl,fret}");
  private readonly subscriptions: vscode.Disposable[];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    this.controller.refreshHandler = () => this.discover();
    this.controller.createRunProfile("Check", vscode.TestRunProfileKind.Run, (request) => this.run(request), true);
    const soon = (): void => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.discover(), QUIET_MILLISECONDS);
    };
    this.subscriptions = [
      this.watcher.onDidCreate(soon),
      this.watcher.onDidChange(soon),
      this.watcher.onDidDelete(soon),
      vscode.workspace.onDidChangeWorkspaceFolders(soon),
      server.onDidChange((uri) => {
        const contracts = uri === undefined ? [] : server.contracts(vscode.Uri.parse(uri));
        // A file that has been closed still has its contracts on disk.
        if (uri === undefined || contracts.length === 0) soon();
        else this.show(vscode.Uri.parse(uri), contracts);
      }),
    ];
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.controller, this.watcher, ...this.subscriptions).dispose();
  }

  private async discover(): Promise<void> {
    const files = await this.server.files();
    this.controller.items.replace(files.map(({ uri, contracts }) => this.show(vscode.Uri.parse(uri), contracts)));
  }

  private show(uri: vscode.Uri, contracts: ContractStatus[]): vscode.TestItem {
    const file = this.item(this.controller.items, uri.toString(), vscode.workspace.asRelativePath(uri), uri);
    const distinct = new Map(contracts.map((contract) => [contract.name, contract]));
    const items = [...distinct.values()].map(({ name, range: { start, end }, state, stale, blocked }) => {
      const item = this.item(file.children, name, name, uri);
      item.range = new vscode.Range(start.line, start.character, end.line, end.character);
      if (stale) this.controller.invalidateTestResults(item);
      if (blocked) item.description = "has an error";
      else if (state !== "unchecked") item.description = stale ? `${state} (stale)` : state;
      return item;
    });
    file.children.replace(items);
    return file;
  }

  private item(siblings: vscode.TestItemCollection, id: string, label: string, uri: vscode.Uri): vscode.TestItem {
    const item = siblings.get(id) ?? this.controller.createTestItem(id, label, uri);
    siblings.add(item);
    return item;
  }

  private async run(request: vscode.TestRunRequest): Promise<void> {
    const run = this.controller.createTestRun(request);
    const cancel = run.token.onCancellationRequested(() => this.server.execute("viable.cancelChecks"));
    try {
      if (!request.include) await this.discover();
      const isChosen = (item: vscode.TestItem): boolean => {
        const names = (list: readonly vscode.TestItem[] = []): boolean =>
          list.some((one) => one === item || one === item.parent);
        return (!request.include || names(request.include)) && !names(request.exclude);
      };
      const files = [...this.controller.items].map(([, file]) => file);
      const chosen = files.filter((file) => children(file).some(isChosen));
      for (const item of chosen.flatMap(children).filter(isChosen)) run.enqueued(item);
      const results: Promise<void>[] = [];
      for (const file of chosen) {
        if (run.token.isCancellationRequested || !file.uri) break;
        try {
          await this.start(file.uri, children(file).every(isChosen) ? [] : children(file).filter(isChosen));
          results.push(this.follow(run, file.uri, isChosen));
        } catch (error) {
          run.errored(file, new vscode.TestMessage(String(error)));
        }
      }
      await Promise.all(results);
    } finally {
      cancel.dispose();
      run.end();
    }
  }

  /** The server checks only open documents, but a document needs no editor to be open. */
  private async start(uri: vscode.Uri, only: vscode.TestItem[]): Promise<void> {
    const wasOpen = vscode.workspace.textDocuments.some((document) => document.uri.toString() === uri.toString());
    await vscode.workspace.openTextDocument(uri);
    if (!wasOpen) return;
    if (only.length === 0) await this.server.execute("viable.checkFile", uri.toString());
    for (const { id } of only) await this.server.execute("viable.checkFile", uri.toString(), id);
  }

  /** Reports each chosen contract of a file as its check ends. */
  private async follow(run: vscode.TestRun, uri: vscode.Uri, isChosen: (item: vscode.TestItem) => boolean): Promise<void> {
    const reported = new Set<string>();
    let wake = (): void => undefined;
    const subscription = this.server.onDidChange((changed) => {
      if (changed === undefined || changed === uri.toString()) wake();
    });
    try {
      for (;;) {
        const changed = new Promise<void>((resolve) => (wake = resolve));
        const contracts = (await this.server.files(uri))[0]?.contracts;
        if (!contracts) return;
        const file = this.show(uri, contracts);
        let isRunning = false;
        for (const contract of contracts) {
          const item = file.children.get(contract.name);
          if (!item || !isChosen(item) || reported.has(item.id)) continue;
          if (contract.running) {
            run.started(item);
            isRunning = true;
          } else {
            report(run, item, contract);
            reported.add(item.id);
          }
        }
        if (!isRunning) return;
        await changed;
      }
    } finally {
      subscription.dispose();
    }
  }
}

function children(item: vscode.TestItem): vscode.TestItem[] {
  return [...item.children].map(([, child]) => child);
}

function report(run: vscode.TestRun, item: vscode.TestItem, { state, stale, blocked, problems }: ContractStatus): void {
  const messages = (texts: string[]): vscode.TestMessage[] => texts.map((text) => new vscode.TestMessage(text));
  if (blocked) run.errored(item, messages(["An error in the file stops this contract."]));
  else if (stale || state === "unchecked") run.skipped(item);
  else if (state === "realizable") run.passed(item);
  else if (state === "unrealizable") run.failed(item, messages(problems));
  else run.errored(item, messages(problems));
}
