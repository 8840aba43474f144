import { encode } from "@msgpack/msgpack";
import { invalid } from "../errors.js";
import type { GreenHandle } from "./engine.js";
import { guarded, type Kernels, readReply } from "./solve.js";
import type { PlanTable } from "./wire.js";

/** Collected plans are freed only between tasks, so a loop of `await`s is made to pause after this many bytes. */
const BYTES_BETWEEN_PAUSES = 16e6;
let bytesSincePause = 0;

/** A plan in the backend's memory. It is freed by `free`, or when this object is collected. */
export class ResidentGreen {
  readonly description: PlanTable["Green"]["reply"];
  /** The ballast is never written, so it takes no pages. It tells the garbage collector what the plan weighs. */
  #held: { handle: GreenHandle; ballast: ArrayBuffer } | undefined;

  private constructor(handle: GreenHandle) {
    try {
      this.description = readReply(handle.describe());
    } catch (error) {
      handle.free();
      throw error;
    }
    this.#held = { handle, ballast: new ArrayBuffer(this.description.bytes) };
  }

  static async open({ engine, threads }: Kernels, request: PlanTable["Green"]["request"]): Promise<ResidentGreen> {
    const { Green } = await engine.bindings("Green");
    const bytes = encode(request, { ignoreUndefined: true });
    const resident = guarded(() => new ResidentGreen(new Green(bytes, threads)));
    bytesSincePause += resident.description.bytes;
    if (bytesSincePause > BYTES_BETWEEN_PAUSES) {
      bytesSincePause = 0;
      await new Promise((resume) => setTimeout(resume));
    }
    return resident;
  }

  evaluate(...args: Parameters<GreenHandle["evaluate"]>): void {
    const handle = this.#held?.handle;
    if (!handle) throw invalid("This plan has been disposed of. Call periodicGreen again.");
    const failure = guarded(() => handle.evaluate(...args));
    if (failure) readReply(failure);
  }

  free(): void {
    this.#held?.handle.free();
    this.#held = undefined;
  }
}
