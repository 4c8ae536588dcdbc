// Real VS Code with the VSIX installed: code-server, driven through Chromium.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type FrameLocator, type Locator, type Page } from "playwright-core";

/** Only a failing run waits this long. */
const PATIENCE = 180_000;
/** For one try at something that a re-render can undo, such as a hover. */
const ATTEMPT = { timeout: 10_000 };

const CODE_SERVER = resolve("test/host/node_modules/code-server/out/node/entry.js");
const QUIET_BROWSER = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.editor.enablePreview": false,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "chat.commandCenter.enabled": false,
};

export class Workbench {
  readonly scratch = mkdtempSync(join(tmpdir(), "viable-vscode-"));
  /** A copy of the examples, which is the open folder. */
  readonly folder = join(this.scratch, "examples");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private opened: Page | undefined;

  get page(): Page {
    if (!this.opened) throw new Error("VS Code has not started");
    return this.opened;
  }

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview[src*='extensionId=viable']").frameLocator("#active-frame");
  }

  get squiggles(): Locator {
    return this.page.locator(".editor-instance .squiggly-error");
  }

  async start(files: Record<string, string> = {}, settings: object = {}): Promise<void> {
    const vsix = process.env.VIABLE_VSIX;
    if (!vsix) throw new Error("Set VIABLE_VSIX to the file that `scripts/package vsix` builds.");
    cpSync(resolve("../../examples"), this.folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(this.folder, name), text);
    mkdirSync(join(this.scratch, "data/User"), { recursive: true });
    writeFileSync(join(this.scratch, "data/User/settings.json"), JSON.stringify({ ...SETTINGS, ...settings }));

    const address = await this.serve(resolve(vsix));
    this.browser = await chromium.launch({ executablePath: findChromium(), args: QUIET_BROWSER, timeout: PATIENCE });
    this.opened = await this.browser.newPage({ viewport: { width: 1440, height: 760 } });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.folder)}`);
  }

  async stop(): Promise<void> {
    try {
      await this.browser?.close();
    } finally {
      if (this.server?.pid !== undefined && this.server.exitCode === null && this.server.signalCode === null) {
        const ended = once(this.server, "exit");
        // The whole group: the extension host and the language server are in it.
        process.kill(-this.server.pid, "SIGKILL");
        await ended;
      }
      rmSync(this.scratch, { recursive: true, force: true, maxRetries: 10 });
    }
  }

  /** Opens a file through the explorer, by the names on its path. */
  async open(...path: string[]): Promise<void> {
    await eventually(async () => {
      for (const name of path) {
        const item = this.page.getByRole("treeitem", { name, exact: true }).first();
        if ((await item.getAttribute("aria-expanded", ATTEMPT)) !== "true") await item.click(ATTEMPT);
      }
      await this.page
        .locator(`.editor-instance [data-uri$="/${path.join("/")}"] .view-line`)
        .first()
        .waitFor(ATTEMPT);
    });
  }

  /** Waits for the status bar item to say this. */
  async status(text: RegExp): Promise<void> {
    await this.page.locator(".statusbar-item").filter({ hasText: text }).waitFor();
  }

  /** Waits until this many lines of the editor have an error squiggle. */
  async squiggledLines(expected: number): Promise<void> {
    await eventually(async () => {
      const tops = await this.squiggles.evaluateAll((all) => all.map((one) => one.getBoundingClientRect().top));
      const found = new Set(tops).size;
      if (found !== expected) throw new Error(`${String(found)} lines have a squiggle`);
    });
  }

  /** The first piece of the editor's text that holds `text`. */
  word(text: string): Locator {
    return this.page.locator(".editor-instance .view-line span span").filter({ hasText: text }).first();
  }

  /** Closes any hover or menu, which could cover what is to be clicked. */
  async dismiss(): Promise<void> {
    await eventually(async () => {
      await this.page.mouse.move(0, 0, { steps: 4 });
      await this.page.keyboard.press("Escape");
      if ((await this.page.locator(".monaco-hover:visible").count()) > 0) throw new Error("a hover stays open");
    });
  }

  /** Rests the mouse on `text` until a hover holds `expected`, and returns that hover. */
  async hover(text: string, expected: string): Promise<Locator> {
    const hover = this.page.locator(".monaco-hover:visible").filter({ hasText: expected });
    await eventually(async () => {
      await this.dismiss();
      const box = await this.word(text).boundingBox(ATTEMPT);
      if (box) await this.page.mouse.move(box.x + box.width / 2, box.y + box.height / 2, { steps: 8 });
      await hover.waitFor(ATTEMPT);
    });
    return hover;
  }

  /** Picks the first quick fix on `text` whose title holds `title`. */
  async quickFix(text: string, title: string): Promise<void> {
    await eventually(async () => {
      await this.dismiss();
      await this.word(text).click(ATTEMPT);
      await this.page.keyboard.press("Control+.");
      await this.page.locator(".action-widget .monaco-list-row.focused").filter({ hasText: title }).waitFor(ATTEMPT);
    });
    await this.page.keyboard.press("Enter");
  }

  /** Saves until the file on disk matches `expected`. */
  async save(name: string, expected: RegExp): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Control+s");
      await sleep(500);
      if (!expected.test(readFileSync(join(this.folder, name), "utf8")))
        throw new Error(`${name} lacks ${expected.source}`);
    });
  }

  async command(title: string): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(`>${title}`, ATTEMPT);
      await this.page.locator(".quick-input-list .monaco-list-row").filter({ hasText: title }).first().click(ATTEMPT);
    });
  }

  async walkthrough(): Promise<void> {
    await this.command("Welcome: Open Walkthrough");
    await this.page.locator(".quick-input-list .monaco-list-row").filter({ hasText: "Viable" }).first().click();
  }

  /** Runs every contract from the Testing view, and unfolds the results. */
  async runAllTests(): Promise<void> {
    await this.command("Testing: Focus on Test Explorer View");
    await this.page.getByRole("treeitem", { name: /^gpca\.lus/ }).waitFor();
    await this.command("Test: Run All Tests");
    for (const name of [/^agree\/Tank\.aadl.*Failed/, /^gpca_fixed\.lus.*Passed/]) {
      const file = this.page.getByRole("treeitem", { name });
      if ((await file.getAttribute("aria-expanded")) !== "true") await file.locator(".monaco-tl-twistie").click();
    }
  }

  /** The process id of the language server that the VSIX carries. Throws unless exactly one runs. */
  languageServer(): string {
    const [id, ...others] = readdirSync("/proc").filter((name) => {
      if (!/^\d+$/.test(name) || !existsSync(`/proc/${name}/cmdline`)) return false;
      const [program, argument] = readFileSync(`/proc/${name}/cmdline`, "utf8").split("\0");
      return program?.startsWith(this.scratch) && argument === "lsp";
    });
    if (id === undefined || others.length > 0) throw new Error("there is not exactly one language server");
    return id;
  }

  private async serve(vsix: string): Promise<string> {
    const home = { XDG_CONFIG_HOME: this.scratch, XDG_DATA_HOME: this.scratch };
    const env = { ...process.env, ...home, EXTENSIONS_GALLERY: "{}" };
    const folders = [
      "--user-data-dir",
      join(this.scratch, "data"),
      "--extensions-dir",
      join(this.scratch, "extensions"),
    ];
    const common = [CODE_SERVER, ...folders, "--disable-telemetry", "--disable-update-check"];
    execFileSync(process.execPath, [...common, "--install-extension", vsix], { env, stdio: "pipe", timeout: PATIENCE });

    const local = ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-workspace-trust", "--disable-proxy"];
    this.server = spawn(process.execPath, [...common, ...local], { env, detached: true });
    let log = "";
    for (const stream of [this.server.stdout, this.server.stderr]) {
      stream?.on("data", (chunk: Buffer) => (log += chunk.toString()));
    }
    return eventually(() => {
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+\/)/.exec(log)?.[1];
      if (!address) throw new Error(`code-server is not listening:\n${log}`);
      return address;
    });
  }
}

/** Tries until `attempt` no longer throws. */
export async function eventually<T>(attempt: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(200);
    }
  }
}

function findChromium(): string {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error("Install chromium, or set CHROMIUM to a browser's path.");
  return found;
}
