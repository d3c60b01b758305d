// Runs each request in a worker of its own, which is ended to cancel it.
import type { Reply, Request } from "./messages.ts";

/** The bundle of worker.ts, which the build puts here. A page on disk can start a worker only from a blob. */
declare const WORKER_SOURCE: string;

const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
let running: Worker | undefined;

export function cancel(): void {
  running?.terminate();
  running = undefined;
}

/** Takes the place of any request that is under way. */
export function ask(request: Request, onReply: (reply: Reply) => void): void {
  cancel();
  const worker = new Worker(workerUrl);
  running = worker;
  const receive = (reply: Reply): void => {
    if (running !== worker) return;
    if ("preview" in reply) cancel();
    onReply(reply);
  };
  worker.onmessage = ({ data }: MessageEvent<Reply>) => receive(data);
  worker.onerror = () => {
    const text = "This browser could not do the work. Try a smaller file, or a newer Chrome, Edge, Firefox or Safari.";
    receive({ answer: { questions: [{ text, choices: [] }] } });
    receive({ preview: undefined });
  };
  worker.postMessage(request);
}
