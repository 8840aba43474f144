import { platform } from "#platform";
import type { CallOptions } from "./engine.js";
import type { KernelWorker, ToWorker, WorkerListener } from "./platform.js";

/** A module's memory never shrinks, so a worker that has been idle this long is ended. */
const IDLE_MILLISECONDS = 10_000;

interface Member {
  worker: KernelWorker;
  /** Of the call that it runs. */
  listener?: WorkerListener | undefined;
}

/** Workers, each with an instance of the parts that it has run. There are as many as calls have run at once. */
export class WorkerPool {
  readonly #idle = new Map<Member, ReturnType<typeof setTimeout>>();

  #hasStarted = false;

  #start(): Member {
    const member: Member = {
      worker: platform.startWorker({
        receive: (message) => member.listener?.receive(message),
        fail: (reason) => this.#wake(member).listener?.fail(reason),
      }),
    };
    return member;
  }

  #wake(member: Member): Member {
    clearTimeout(this.#idle.get(member));
    this.#idle.delete(member);
    member.worker.hold(true);
    return member;
  }

  #take(threads: number): Member {
    for (const member of this.#idle.keys()) return this.#wake(member);
    const member = this.#start();
    // A solve's first call is followed by several at once, so a second worker starts beside the first.
    if (threads > 1 && !this.#hasStarted) this.#rest(this.#start());
    this.#hasStarted = true;
    return member;
  }

  #rest(member: Member): void {
    const retire = (): void => {
      this.#idle.delete(member);
      void member.worker.end();
    };
    member.worker.hold(false);
    this.#idle.set(member, platform.later(retire, IDLE_MILLISECONDS));
  }

  call(message: ToWorker, { threads, signal, onProgress }: CallOptions): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      const member = this.#take(threads);
      const stopListening = (): void => {
        signal.removeEventListener("abort", abort);
        member.listener = undefined;
      };
      // A busy worker reads no messages, and after a trap its instance is spoilt. Either way it is replaced.
      const fail = (reason: unknown): void => {
        stopListening();
        void member.worker.end().then(() => reject(reason));
      };
      const abort = (): void => fail(signal.reason);
      const receive: WorkerListener["receive"] = (reply) => {
        if (typeof reply === "number") return onProgress(reply);
        stopListening();
        this.#rest(member);
        resolve(reply);
      };
      signal.addEventListener("abort", abort);
      member.listener = { receive, fail };
      member.worker.post(message);
    });
  }
}
