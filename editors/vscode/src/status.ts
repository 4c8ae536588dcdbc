import * as vscode from "vscode";

import type { ContractStatus, State } from "./protocol";
import { isContractFile, type Server } from "./server";

interface Look {
  text: string;
  command: string;
  action: string;
  background?: "error" | "warning";
}

/** The status bar item: the worst verdict in the active file. */
export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("viable.status", vscode.StatusBarAlignment.Left);
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly server: Server) {
    this.item.name = "Viable";
    const update = (): void => {
      this.update();
    };
    this.subscriptions = [server.onDidChange(update), vscode.window.onDidChangeActiveTextEditor(update)];
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.subscriptions).dispose();
  }

  private update(): void {
    const document = (vscode.window.activeTextEditor ?? vscode.window.visibleTextEditors[0])?.document;
    if (!document || !isContractFile(document)) {
      this.item.hide();
      return;
    }
    const contracts = this.server.contracts(document.uri);
    const look = this.server.stopped ? STOPPED : lookOf(contracts);
    const stale = contracts.filter((contract) => contract.stale && !contract.blocked);
    const why = stale.some((contract) => contract.shortOfTime) ? " (stale: out of time)" : " (stale)";
    const lines = contracts.slice(0, MOST_LISTED).map(({ name, state }) => `${name}: ${state}`);
    this.item.text = look.text + (stale.length > 0 ? why : "");
    this.item.command = look.command;
    this.item.tooltip = [...lines, `Click to ${look.action}.`].join("\n");
    this.item.backgroundColor = look.background && new vscode.ThemeColor(`statusBarItem.${look.background}Background`);
    this.item.show();
  }
}

const MOST_LISTED = 20;
const CHECK = { command: "viable.check", action: "check this file" };
const STOPPED: Look = {
  text: "$(stop-circle) Viable: stopped",
  command: "viable.restart",
  action: "restart the server",
  background: "warning",
};

function lookOf(contracts: ContractStatus[]): Look {
  const count = (state: State): number => contracts.filter((contract) => contract.state === state).length;
  const share = (state: State): string => (contracts.length > 1 ? `${count(state)} of ${contracts.length} ` : "");
  const running = contracts.some((contract) => contract.running);
  const isRefuted = contracts.some(({ state, stale }) => state === "unrealizable" && !stale);
  const blocked = contracts.filter((contract) => contract.blocked).length;
  // The search for fixes may go on long after the verdict.
  if (running && !isRefuted) return { text: "$(sync~spin) Viable: checking", command: "viable.cancel", action: "cancel" };
  if (blocked > 0 && !isRefuted) {
    const text = `$(warning) Viable: errors stop ${blocked === 1 ? "1 contract" : `${blocked} contracts`}`;
    return { text, command: "workbench.actions.view.problems", action: "show the errors" };
  }
  if (count("unrealizable") > 0) {
    const text = `$(${running ? "sync~spin" : "error"}) Viable: ${share("unrealizable")}unrealizable`;
    return { text, command: "viable.showTrace", action: "show the stuck trace", background: "error" };
  }
  if (count("unknown") > 0) return { text: `$(question) Viable: ${share("unknown")}unknown`, ...CHECK };
  if (count("realizable") > 0) return { text: `$(pass) Viable: ${share("realizable")}realizable`, ...CHECK };
  return { text: `$(circle-large) Viable: ${contracts.length > 0 ? "not checked" : "no contract"}`, ...CHECK };
}
