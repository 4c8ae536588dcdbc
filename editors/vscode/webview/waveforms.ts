import type { Choice, Signal, Trace } from "../src/protocol";
import { button, element } from "./dom";

const SVG = "http://www.w3.org/2000/svg";
// Heights in a cell's drawing, which is 100 by 100 and stretches to fit.
const HIGH = 12;
const LOW = 88;

type Drawn = Pick<Signal, "shape" | "values">;

export interface Controls {
  /** The word on the last step. */
  ending: string;
  choices: Choice[];
  onSignal: (name: string) => void;
  onChoice: (choice: Choice) => void;
}

/** A table of signals over steps. Each cell holds a value and its piece of the waveform. */
export function waveforms(trace: Trace, controls: Controls): HTMLElement {
  const steps = trace.steps.map((step) => element("th", "", step.toLocaleString("en")));
  steps.at(-1)?.append(element("span", "mark", controls.ending));
  const head = element("tr", "", element("th", "name", "step"), ...columns(trace, steps, "th"));
  const rows = trace.signals.map((signal) => {
    const link = button("link", signal.name, () => {
      controls.onSignal(signal.name);
    });
    link.disabled = signal.location === null;
    const name = element("th", "name", link, element("span", "role", signal.role));
    name.scope = "row";
    const label = (value: string, index: number): HTMLElement =>
      signal.editable && !trace.stale
        ? editable({ step: trace.steps[index] ?? 0, signal: signal.name, value }, signal.shape, controls)
        : element("span", "value", value);
    return element("tr", signal.role, name, ...columns(trace, cells(signal, label), "td"));
  });
  return element("div", "waveforms", element("table", "", element("thead", "", head), element("tbody", "", ...rows)));
}

/** Marks the stuck step, and adds a column wherever steps are left out. */
function columns({ steps }: Trace, perStep: HTMLElement[], tag: "th" | "td"): HTMLElement[] {
  perStep.at(-1)?.classList.add("stuck");
  return perStep.flatMap((cell, index) => {
    const skipped = (steps[index] ?? 0) - (steps[index - 1] ?? -1) - 1;
    if (skipped <= 0) return [cell];
    return [element(tag, "gap", tag === "th" ? `${skipped.toLocaleString("en")} more` : "⋯"), cell];
  });
}

/** A click flips a Boolean. For any other value it opens a field. */
export function editable(
  shown: Choice,
  shape: Signal["shape"],
  { choices, onChoice }: Pick<Controls, "choices" | "onChoice">,
): HTMLElement {
  const isOwn = choices.some(({ step, signal }) => step === shown.step && signal === shown.signal);
  const label = button(isOwn ? "value editable own" : "value editable", shown.value, () => {
    if (shape === "boolean") {
      onChoice({ ...shown, value: String(shown.value !== "true") });
      return;
    }
    const field = element("input", "value");
    field.value = shown.value === "?" ? "" : shown.value;
    field.ariaLabel = label.title;
    field.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") onChoice({ ...shown, value: field.value });
      if (key === "Escape") field.replaceWith(label);
    });
    label.replaceWith(field);
    field.focus();
    field.select();
  });
  label.title = `Change ${shown.signal} at step ${shown.step}`;
  return label;
}

export function cells(signal: Drawn, label: (value: string, index: number) => HTMLElement): HTMLElement[] {
  const heights = heightsOf(signal);
  return signal.values.map((value, index) => {
    if (value === null) return element("td", "missing", label("?", index));
    const changes = value !== signal.values[index - 1];
    const height = heights[index] ?? LOW;
    const line =
      signal.shape === "enum"
        ? bus(changes, value !== signal.values[index + 1])
        : level(heights[index - 1] ?? height, height);
    const area = signal.shape === "enum" ? "" : `M0 100V${height}H100V100Z`;
    return element("td", changes ? "" : "held", label(value, index), drawing(line, area));
  });
}

function heightsOf({ shape, values }: Drawn): (number | undefined)[] {
  if (shape === "boolean") return values.map((value) => (value === null ? undefined : value === "true" ? HIGH : LOW));
  const numbers = values.map((value) => (value === null ? NaN : parseRational(value)));
  const known = numbers.filter(Number.isFinite);
  const least = Math.min(0, ...known);
  const spread = Math.max(0, ...known) - least || 1;
  return numbers.map((number) =>
    Number.isFinite(number) ? LOW - ((LOW - HIGH) * (number - least)) / spread : undefined,
  );
}

function parseRational(text: string): number {
  const [numerator, denominator = "1"] = text.split("/");
  return Number(numerator) / Number(denominator);
}

function level(before: number, now: number): string {
  return `M0 ${before}V${now}H100`;
}

/** Two rails that cross where the value changes. */
function bus(opens: boolean, closes: boolean): string {
  const rail = (y: number): string => `M0 ${opens ? 50 : y}L6 ${y}H94L100 ${closes ? 50 : y}`;
  return rail(HIGH) + rail(LOW);
}

function drawing(line: string, area: string): SVGElement {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 100 100");
  svg.setAttribute("preserveAspectRatio", "none");
  svg.ariaHidden = "true";
  for (const [className, outline] of Object.entries({ area, line })) {
    const path = document.createElementNS(SVG, "path");
    path.classList.add(className);
    path.setAttribute("d", outline);
    svg.append(path);
  }
  return svg;
}
