import type { FromPanel, ToPanel, Trace } from "../src/protocol";
import { Attempt } from "./attempt";
import { button, element, prose } from "./dom";
import { tabName } from "./tabs";
import { waveforms } from "./waveforms";

const host = acquireVsCodeApi();
let traces: Trace[] = [];
let selected = 0;
let attempt = new Attempt();

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  if (data.kind === "reply") {
    if (attempt.receive(data)) draw(selected);
    return;
  }
  const unchanged = JSON.stringify(data.traces) === JSON.stringify(traces) && document.querySelector("main") !== null;
  const before = traces[selected];
  traces = data.traces;
  if (unchanged && data.select === undefined) return;
  if (runOf(before) !== runOf(traces[selected])) attempt = new Attempt();
  draw(Math.min(data.select ?? selected, Math.max(traces.length - 1, 0)));
  if (data.select !== undefined) send({ kind: "select", trace: selected });
});
send({ kind: "ready" });

function send(message: FromPanel): void {
  host.postMessage(message);
}

/** Without its fixes and notes, which may still grow while the user tries outputs. */
function runOf(trace: Trace | undefined): string {
  return JSON.stringify([trace?.contract, trace?.stale, trace?.guarantees, trace?.signals]);
}

function draw(index: number): void {
  if (index !== selected) attempt = new Attempt();
  selected = index;
  const trace = traces[selected];
  const empty = element("p", "empty", "No stuck trace: no contract in this file is known to be unrealizable.");
  document.body.replaceChildren(element("main", "", ...(trace ? sections(trace) : [empty])));
  // The stuck step is the last, and the one that matters most.
  const scroller = document.querySelector(".waveforms");
  scroller?.scrollTo(scroller.scrollWidth, 0);
}

function sections(trace: Trace): HTMLElement[] {
  const run = attempt.replay ?? trace;
  const broken = attempt.replay?.broken;
  const step = (run.steps.at(-1) ?? 0).toLocaleString("en");
  const verdict = trace.proved ? "is unrealizable" : "may be unrealizable";
  const heading = element("h1", "", element("code", "", trace.contract), ` ${verdict}`);
  if (trace.stale) heading.append(element("span", "badge", "stale"));
  return [
    heading,
    ...(traces.length > 1 ? [switcher()] : []),
    ...titled("Fixes", fixes(trace)),
    element("h2", "", "Trace"),
    ...invitation(trace),
    waveforms(run, {
      ending: broken ? "breaks" : "stuck",
      choices: attempt.choices,
      onSignal: (name) => {
        send({ kind: "signal", trace: selected, name });
      },
      onChoice: (choice) => {
        send({ kind: "whatIf", trace: selected, ...attempt.choose(choice) });
        draw(selected);
      },
    }),
    ...(broken?.length === 0 ? [element("h2", "", `At step ${step}, your outputs break an assumption`)] : []),
    ...titled(
      broken ? `At step ${step}, your outputs break these` : `At step ${step}, no output meets these together`,
      demands({ ...run, guarantees: run.guarantees.filter(({ name }) => !broken || broken.includes(name)) }),
    ),
    ...titled(
      "Notes",
      run.notes.map((note) => element("li", "", ...prose(note))),
    ),
  ];
}

function invitation(trace: Trace): HTMLElement[] {
  if (trace.stale || !trace.signals.some(({ editable }) => editable)) return [];
  const line = element("p", "empty");
  line.role = "status";
  if (attempt.pending) line.append("The environment is answering…");
  else if (attempt.refusal !== undefined) line.append(element("span", "missing", ...prose(attempt.refusal)));
  else line.append(attempt.replay ? "With your outputs." : "Click an output's value to try another.");
  const reset = button("link guarantee", "Reset", () => {
    attempt = new Attempt();
    draw(selected);
  });
  if (attempt.replay) line.append(" ", reset);
  return [line];
}

function titled(title: string, items: HTMLElement[]): HTMLElement[] {
  return items.length === 0 ? [] : [element("h2", "", title), element("ul", "", ...items)];
}

function switcher(): HTMLElement {
  const tabs = traces.map((trace, index) => {
    const tab = button("tab", tabName(trace, traces), () => {
      draw(index);
      send({ kind: "select", trace: index });
      document.querySelector<HTMLElement>("[aria-selected=true]")?.focus();
    });
    tab.role = "tab";
    tab.title = trace.guarantees.map(({ name }) => name).join(", ");
    tab.ariaSelected = String(index === selected);
    return tab;
  });
  const list = element("nav", "", ...tabs);
  list.role = "tablist";
  list.ariaLabel = "Conflicts";
  return list;
}

function demands(trace: Trace): HTMLElement[] {
  return trace.guarantees.map(({ name, demand }) => {
    const link = button("link guarantee", name, () => {
      send({ kind: "guarantee", trace: selected, name });
    });
    return element("li", "", link, " ", ...prose(demand ?? ""));
  });
}

function fixes(trace: Trace): HTMLElement[] {
  return trace.fixes.map(({ title }) => {
    const apply = button("apply", "Apply", () => {
      apply.disabled = true;
      send({ kind: "fix", trace: selected, name: title });
    });
    return element("li", "fix", apply, element("span", "", ...prose(title)));
  });
}
