import type {
  Choice,
  Clause,
  FromSimulation,
  Settings,
  SimulatedSignal,
  Simulation,
  ToSimulation,
} from "../src/protocol";
import { button, element, prose } from "./dom";
import { cells, editable } from "./waveforms";

/** So many steps of changing inputs make an output that stays as it is worth a remark. */
const TELLING_STEPS = 3;

const host = acquireVsCodeApi();
let contract = "";
/** The user's inputs, and what they gave. */
let steps: Settings[] = [{}];
let run: Simulation | undefined;
let refusal: string | undefined;
let pending: { id: number; steps: Settings[]; isReplay: boolean } | undefined;
let questions = 0;

window.addEventListener("message", ({ data }: MessageEvent<ToSimulation>) => {
  if (data.kind === "start") {
    contract = data.contract;
    if (data.steps) [steps, run, refusal, pending] = [data.steps, undefined, undefined, undefined];
    play(latest(), pending?.isReplay ?? true);
    if (!run) draw();
    return;
  }
  if (data.id !== pending?.id) return;
  const asked = pending;
  pending = undefined;
  // A replay that changes nothing must not take away a field that the user is typing in.
  if (asked.isReplay && JSON.stringify(data.run) === JSON.stringify(run)) return;
  if (typeof data.run !== "string") [steps, run, refusal] = [asked.steps, data.run, undefined];
  // After a replay, what is drawn would be the run of another contract.
  else [run, refusal] = [asked.isReplay ? undefined : run, data.run];
  draw();
});
send({ kind: "ready" });

function send(message: FromSimulation): void {
  host.postMessage(message);
}

/** A click counts even if the answer to the last one has not come. */
function latest(): Settings[] {
  return pending?.steps ?? steps;
}

function play(wanted: Settings[], isReplay = false): void {
  pending = { id: ++questions, steps: wanted, isReplay };
  send({ kind: "play", id: pending.id, steps: wanted });
}

function choose({ step, signal, value }: Choice): void {
  play(latest().map((settings, index) => (index === step ? { ...settings, [signal]: value } : settings)));
}

function draw(): void {
  const active = document.activeElement;
  const focused = active instanceof HTMLElement ? active.title || active.ariaLabel : null;
  const before = { left: document.querySelector(".waveforms")?.scrollLeft, columns: columnCount() };
  const heading = element("h1", "", "An implementation of ", element("code", "", contract));
  const body = run ? [table(run), ...violations(run), ...idleOutputs(run)] : [];
  document.body.replaceChildren(element("main", "", heading, controls(), ...body));
  const scroller = document.querySelector(".waveforms");
  scroller?.scrollTo(columnCount() === before.columns ? (before.left ?? 0) : scroller.scrollWidth, 0);
  const targets = Array.from(document.querySelectorAll<HTMLElement>("[title]"));
  targets.find(({ title }) => title === focused)?.focus({ preventScroll: true });
}

function columnCount(): number {
  return document.querySelectorAll("thead th").length;
}

function controls(): HTMLElement {
  const control = (className: string, text: string, title: string, next: () => Settings[]): HTMLButtonElement => {
    const made = button(className, text, () => {
      play(next());
    });
    made.title = title;
    return made;
  };
  const step = control("apply", "Step", "Add a step with the same inputs", () => {
    // A value that is still being typed is meant too.
    document.querySelector("input")?.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
    return [...latest(), {}];
  });
  const back = control("link guarantee", "Back", "Take the last step back", () =>
    latest().slice(0, Math.max(latest().length - 1, 1)),
  );
  const reset = control("link guarantee", "Reset", "Start again", () => [{}]);
  step.disabled = !run;
  back.disabled = !run || steps.length < 2;
  const status = element("span", refusal === undefined ? "empty" : "missing");
  status.role = "status";
  status.append(...prose(refusal ?? (run ? "Click an input's value to change it." : "Synthesising…")));
  return element("div", "controls", step, back, reset, status);
}

function table({ signals, broken }: Simulation): HTMLElement {
  const isIllegal = broken.map(({ assumptions }) => assumptions.length > 0);
  const marked = (perStep: HTMLElement[]): HTMLElement[] => {
    perStep.forEach((cell, step) => cell.classList.toggle("stuck", isIllegal[step]));
    return perStep;
  };
  const numbers = isIllegal.map((illegal, step) =>
    element("th", "", String(step), ...(illegal ? [element("span", "mark", "illegal")] : [])),
  );
  const head = element("tr", "", element("th", "name", "step"), ...marked(numbers));
  const rows = signals.map((signal) => {
    const role = element("span", "role", signal.constant ? "constant" : signal.role);
    const name = element("th", "name", element("span", "link", signal.name), role);
    name.scope = "row";
    return element("tr", signal.role, name, ...marked(cells(signal, (value, step) => label(signal, value, step))));
  });
  return element("div", "waveforms", element("table", "", element("thead", "", head), element("tbody", "", ...rows)));
}

function label(signal: SimulatedSignal, value: string, step: number): HTMLElement {
  if (signal.role === "output" || (signal.constant && step > 0)) return element("span", "value", value);
  const shown = { step, signal: signal.name, value };
  if (signal.shape !== "enum") {
    const isOwn = Object.hasOwn(steps[step] ?? {}, signal.name);
    return editable(shown, signal.shape, { choices: isOwn ? [shown] : [], onChoice: choose });
  }
  const list = element("select", "value", ...signal.members.map((member) => new Option(member, member)));
  list.value = value;
  list.title = `Change ${signal.name} at step ${step}`;
  list.addEventListener("change", () => {
    choose({ ...shown, value: list.value });
  });
  return list;
}

/** Each clause is listed once, at the first step that breaks it. */
function violations({ broken }: Simulation): HTMLElement[] {
  const list = (kind: "assumptions" | "guarantees"): HTMLElement[] => {
    const first = new Map<string, HTMLElement>();
    broken.forEach((clauses, step) => {
      for (const clause of clauses[kind]) {
        const key = JSON.stringify(clause);
        if (!first.has(key)) first.set(key, element("li", "", link(clause), ` at step ${step}`));
      }
    });
    return first.size === 0 ? [] : [element("h2", "", `Broken ${kind}`), element("ul", kind, ...first.values())];
  };
  const assumptions = list("assumptions");
  const remark = element("p", "empty", "Once an assumption is broken, the component owes no guarantee.");
  return [...assumptions, ...(assumptions.length > 0 ? [remark] : []), ...list("guarantees")];
}

function link({ name, location }: Clause): HTMLElement {
  const made = button("link guarantee", name, () => {
    if (location) send({ kind: "reveal", location });
  });
  made.disabled = location === null;
  return made;
}

function idleOutputs({ signals, broken }: Simulation): HTMLElement[] {
  const changes = ({ values }: SimulatedSignal): boolean => new Set(values).size > 1;
  const idle = signals.filter((signal) => signal.role === "output" && !changes(signal));
  const isTried = broken.length >= TELLING_STEPS && signals.some((one) => one.role === "input" && changes(one));
  if (!isTried || idle.length === 0) return [];
  const names = idle.flatMap(({ name }, index) => [...(index > 0 ? [", "] : []), element("code", "", name)]);
  return [
    element("h2", "", "Outputs that have not changed"),
    element("ul", "idle", element("li", "", ...names)),
    element("p", "empty", "If they should have, the contract lacks a guarantee."),
  ];
}
