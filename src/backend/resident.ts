import { encode } from "@msgpack/msgpack";
import { invalid } from "../errors.js";
import type { Bindings } from "./engine.js";
import { guarded, type Kernels, readReply } from "./solve.js";
import type { PlanTable } from "./wire.js";

/** Collected plans are freed only between tasks, so a loop of `await`s is made to pause after this many bytes. */
const BYTES_BETWEEN_PAUSES = 16e6;
let bytesSincePause = 0;

type Kind = "Green" | "Sparse";
type Handle<Name extends Kind> = InstanceType<Bindings[Name]>;

interface Owner<Name extends Kind> {
  /** The function with which the user makes such a plan. */
  maker: string;
  /** Gives the bytes that the plan takes. */
  weigh(description: PlanTable[Name]["reply"]): number;
}

/** A plan in the backend's memory. It is freed by `free`, or when this object is collected. */
export class Resident<Name extends Kind> {
  readonly description: PlanTable[Name]["reply"];
  readonly #maker: string;
  /** The ballast is never written, so it takes no pages. It tells the garbage collector what the plan weighs. */
  #held: { handle: Handle<Name>; ballast: ArrayBuffer } | undefined;

  private constructor(handle: Handle<Name>, { maker, weigh }: Owner<Name>) {
    try {
      this.description = readReply(handle.describe());
    } catch (error) {
      handle.free();
      throw error;
    }
    this.#maker = maker;
    this.#held = { handle, ballast: new ArrayBuffer(weigh(this.description)) };
  }

  static async open<Name extends Kind>(
    { engine, threads }: Kernels,
    name: Name,
    request: PlanTable[Name]["request"],
    owner: Owner<Name>,
  ): Promise<Resident<Name>> {
    const Plan = (await engine.bindings(name))[name];
    const bytes = encode(request, { ignoreUndefined: true });
    const resident = guarded(() => new Resident(new Plan(bytes, threads) as Handle<Name>, owner));
    bytesSincePause += owner.weigh(resident.description);
    if (bytesSincePause > BYTES_BETWEEN_PAUSES) {
      bytesSincePause = 0;
      await new Promise((resume) => setTimeout(resume));
    }
    return resident;
  }

  use<T>(work: (handle: Handle<Name>) => T): T {
    const handle = this.#held?.handle;
    if (!handle) throw invalid(`This plan has been disposed of. Call ${this.#maker} again.`);
    return guarded(() => work(handle));
  }

  free(): void {
    this.#held?.handle.free();
    this.#held = undefined;
  }
}
