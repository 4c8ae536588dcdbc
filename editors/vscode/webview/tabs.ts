import type { Trace } from "../src/protocol";

type Conflict = Pick<Trace, "contract"> & { guarantees: { name: string }[] };

/** Names a conflict by what sets it apart: without the guarantees that all of its contract's have. */
export function tabName(conflict: Conflict, all: Conflict[]): string {
  const siblings = all.filter(({ contract }) => contract === conflict.contract);
  const names = conflict.guarantees.map(({ name }) => name);
  const own = names.filter((name) => siblings.some(({ guarantees }) => guarantees.every((one) => one.name !== name)));
  const name = (own.length > 0 ? own : names).join(", ");
  return siblings.length < all.length ? `${conflict.contract}: ${name}` : name;
}
