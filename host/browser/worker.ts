import type { ToWorker } from "../protocol.ts";
import { serve } from "../worker.ts";

const handle = serve((message) => self.postMessage(message));
self.onmessage = (event: MessageEvent<ToWorker>) => handle(event.data);
