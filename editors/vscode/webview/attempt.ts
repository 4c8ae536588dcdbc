import type { Choice, Replay, Reply } from "../src/protocol";

let questions = 0;

/** The user's own outputs in one trace, and the environment's answer to them. */
export class Attempt {
  choices: Choice[] = [];
  replay: Replay | undefined;
  /** Why the last choice was not taken. */
  refusal: string | undefined;
  pending: { id: number; choices: Choice[] } | undefined;

  /** The question to send. What was chosen at later steps belonged to another run. */
  choose(choice: Choice): { id: number; choices: Choice[] } {
    const stays = ({ step, signal }: Choice): boolean =>
      step < choice.step || (step === choice.step && signal !== choice.signal);
    this.pending = { id: ++questions, choices: [...this.choices.filter(stays), choice] };
    return this.pending;
  }

  /** Tells whether this was the answer to the last question. */
  receive({ id, replay }: Reply): boolean {
    if (this.pending?.id !== id) return false;
    if (typeof replay === "string") this.refusal = replay;
    else [this.choices, this.replay, this.refusal] = [this.pending.choices, replay, undefined];
    this.pending = undefined;
    return true;
  }
}
