// What the server adds to LSP, and what the extension and its panel say to each other.
// The server's side is src/lsp/extensions.rs.

import type { Location, Range, WorkspaceEdit } from "vscode-languageserver-types";

export type State = "unchecked" | "checking" | "blocked" | "realizable" | "unrealizable" | "unknown";

export interface ContractStatus {
  name: string;
  /** That of its name. */
  range: Range;
  state: State;
  /** An error stops the present text. */
  blocked: boolean;
  /** The state is that of an earlier text. */
  stale: boolean;
  running: boolean;
  /** More time might give an answer. */
  shortOfTime: boolean;
  /** Why it is not realizable, with a sentence for each conflict. */
  problems: string[];
  /** The guarantees that are in a conflict with a trace. */
  traced: Range[];
}

/** The `viable/status` notification, and an element of the answer to `viable/contracts`. */
export interface FileStatus {
  uri: string;
  contracts: ContractStatus[];
}

export interface Guarantee {
  name: string;
  location: Location;
  /** What it asks of the last step, as a phrase such as "needs gain = 1.0". */
  demand: string | null;
}

export interface Signal {
  name: string;
  role: "input" | "output" | "ghost";
  shape: "boolean" | "number" | "enum";
  location: Location | null;
  /** Whether `viable/whatIf` takes other values for it. */
  editable: boolean;
  /** One for each step. Null where no output is possible. */
  values: (string | null)[];
}

export interface Fix {
  title: string;
  edit: WorkspaceEdit;
}

/** An element of the answer to `viable/traces`. */
export interface Trace {
  contract: string;
  stale: boolean;
  /** False for the suspicion that comes with an unknown verdict. */
  proved: boolean;
  /** Its conflict's number within its contract. */
  conflict: number | null;
  guarantees: Guarantee[];
  /** Step numbers, which skip where a long wait is folded. */
  steps: number[];
  signals: Signal[];
  notes: string[];
  fixes: Fix[];
}

/** The user's own value for an output, written as in a trace. */
export interface Choice {
  step: number;
  signal: string;
  value: string;
}

/** The answer to `viable/whatIf`. */
export interface Replay extends Trace {
  /** The guarantees that the outputs of the last step break. Null if the run is stuck there. */
  broken: string[] | null;
}

export type ToPanel = NewTraces | Reply;

export interface Reply {
  kind: "reply";
  /** That of the question. */
  id: number;
  /** A string says why there is none. */
  replay: Replay | string;
}

export interface NewTraces {
  kind: "traces";
  traces: Trace[];
  /** The trace to switch to, if the user has just asked for one. */
  select: number | undefined;
}

export type FromPanel =
  | { kind: "ready" }
  | { kind: "whatIf"; id: number; trace: number; choices: Choice[] }
  | { kind: "select"; trace: number }
  | { kind: "guarantee" | "signal" | "fix"; trace: number; name: string };

/** A contract, by its document and its name. */
export interface Subject {
  uri: string;
  contract: string;
}

export type Target = "lustre" | "c";

/** The answer to `viable/implementation`. */
export interface Implementation {
  name: string;
  target: Target;
  text: string;
}

/** The inputs that one step sets, by their names. The others keep their values. */
export type Settings = Record<string, string>;

export interface SimulatedSignal extends Pick<Signal, "name" | "shape" | "values"> {
  role: "input" | "output";
  /** Those of an enum. */
  members: string[];
  /** Only step 0 can set it. */
  constant: boolean;
}

export interface Clause {
  name: string;
  location: Location | null;
}

/** The answer to `viable/simulate`. */
export interface Simulation {
  contract: string;
  signals: SimulatedSignal[];
  /** For each step, the clauses that are false there. */
  broken: { assumptions: Clause[]; guarantees: Clause[] }[];
}

export type ToSimulation =
  /** `steps` is absent if the user's own are to be played again, since the contract has changed. */
  | { kind: "start"; contract: string; steps?: Settings[] }
  /** A string says why there is none. */
  | { kind: "reply"; id: number; run: Simulation | string };

export type FromSimulation =
  | { kind: "ready" }
  | { kind: "play"; id: number; steps: Settings[] }
  | { kind: "reveal"; location: Location };
