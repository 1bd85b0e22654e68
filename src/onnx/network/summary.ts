// What the summaries of all commands that run a network have in common.
import { type SummaryHead, summaryHead } from '../../base/store/summary.js';
import type { Images } from '../images/images.js';
import { loadRuntime } from '../model/runtime.js';

type InferenceHead<Command extends string, Tools = object> = SummaryHead<
  Command,
  Tools & { onnxruntime: string }
>;

export interface InferenceSummary<Command extends string> extends InferenceHead<Command> {
  readonly seed: number;
  /** How many there are. */
  readonly images: number;
  readonly warnings: readonly string[];
}

/** Among a summary's `options`. */
export interface NetworkSettings {
  /** As typed. */
  readonly model: string;
  readonly layers: readonly string[];
  readonly preprocessing: Images['preprocessing'];
}

/** `tools` are the versions of what shaped the results, beside the runtime. */
export async function inferenceHead<Command extends string, Tools extends object>(
  command: Command,
  tools: Tools,
): Promise<InferenceHead<Command, Tools>> {
  const onnxruntime = (await loadRuntime()).env.versions.node ?? 'unknown';
  return summaryHead(command, { ...tools, onnxruntime });
}
