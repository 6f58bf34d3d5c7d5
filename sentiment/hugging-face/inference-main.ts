// The program that `InferenceProcess` starts. It answers one request at a time, and ends when its parent is gone.
import { messageOf } from '../../core/base/errors.ts';
import type { InferenceReply, InferenceRequest } from './inference-process.ts';
import { loadOnnxModel } from './onnx-model.ts';

let model: ReturnType<typeof loadOnnxModel> | undefined;

async function answer({ folder, plan, texts }: InferenceRequest): Promise<InferenceReply> {
  try {
    model ??= loadOnnxModel(folder, plan);
    return { logits: await (await model)(texts) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

// Ctrl+C reaches the whole process group, and a service that is stopping still needs its last batch.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
process.on('message', async (request: InferenceRequest) => process.send?.(await answer(request), () => {}));
