import type { FromPanel, ToPanel, Trace } from "../src/protocol";
import { button, element, prose } from "./dom";
import { tabName } from "./tabs";
import { waveforms } from "./waveforms";

const host = acquireVsCodeApi();
let traces: Trace[] = [];
let selected = 0;

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  const unchanged = JSON.stringify(data.traces) === JSON.stringify(traces) && document.querySelector("main") !== null;
  traces = data.traces;
  if (unchanged && data.select === undefined) return;
  draw(Math.min(data.select ?? selected, Math.max(traces.length - 1, 0)));
  if (data.select !== undefined) send({ kind: "select", trace: selected });
});
send({ kind: "ready" });

function send(message: FromPanel): void {
  host.postMessage(message);
}

function draw(index: number): void {
  selected = index;
  const trace = traces[selected];
  const empty = element("p", "empty", "No stuck trace: no contract in this file is known to be unrealizable.");
  document.body.replaceChildren(element("main", "", ...(trace ? sections(trace) : [empty])));
  // The stuck step is the last, and the one that matters most.
  const scroller = document.querySelector(".waveforms");
  scroller?.scrollTo(scroller.scrollWidth, 0);
}

function sections(trace: Trace): HTMLElement[] {
  const verdict = trace.proved ? "is unrealizable" : "may be unrealizable";
  const heading = element("h1", "", element("code", "", trace.contract), ` ${verdict}`);
  if (trace.stale) heading.append(element("span", "badge", "stale"));
  return [
    heading,
    ...(traces.length > 1 ? [switcher()] : []),
    ...titled("Fixes", fixes(trace)),
    element("h2", "", "Trace"),
    waveforms(trace, (name) => {
      send({ kind: "signal", trace: selected, name });
    }),
    ...titled(
      `At step ${(trace.steps.at(-1) ?? 0).toLocaleString("en")}, no output meets these together`,
      demands(trace),
    ),
    ...titled(
      "Notes",
      trace.notes.map((note) => element("li", "", ...prose(note))),
    ),
  ];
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
