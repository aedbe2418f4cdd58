import type {
  LanguageModelV4,
  LanguageModelV4CallOptions,
  LanguageModelV4Prompt,
  LanguageModelV4StreamPart,
} from "@ai-sdk/provider";
import { type ErrorReader, modelFailure } from "./failures";
import { withoutReasoning } from "./reasoning";

export type ModelRequest = LanguageModelV4CallOptions;

export interface ModelQuirks {
  /** Names the service in errors. */
  service: string;
  /** Adapts a request to the vendor. Equal histories must give equal output, or prompt caches miss. */
  fit(request: ModelRequest): ModelRequest;
  readError?: ErrorReader;
}

const REFUSED_REPLAY = /signature|encrypted.content|thinking.{0,40}block/i;

/**
 * Wraps a model, so that its requests are adapted to the vendor and its errors have codes.
 *
 * @example
 * adaptModel(model, { service: "Tides", fit: (request) => ({ ...request, prompt: fitCallIds(request.prompt) }) });
 */
export function adaptModel(
  model: LanguageModelV4,
  { service, fit, readError }: ModelQuirks,
): LanguageModelV4 {
  async function send<T>(
    request: ModelRequest,
    ask: (fitted: ModelRequest) => PromiseLike<T>,
    isSecondTry = false,
  ): Promise<T> {
    try {
      return await ask(fit(request));
    } catch (thrown) {
      const error = modelFailure(service, thrown, readError);
      const isReplayRefused =
        error.code === "service_refused" && REFUSED_REPLAY.test(error.message);
      if (isSecondTry || !isReplayRefused) throw error;

      // Signed reasoning can be bound to an account, or to text that has since been redacted or
      // trimmed. It is stored, so without this the chat would be refused for good.
      const prompt: LanguageModelV4Prompt = request.prompt.map(withoutReasoning);

      return send({ ...request, prompt }, ask, true);
    }
  }

  const codeErrors = (): TransformStream<LanguageModelV4StreamPart, LanguageModelV4StreamPart> =>
    new TransformStream({
      transform: (part, controller) =>
        controller.enqueue(
          part.type === "error"
            ? { ...part, error: modelFailure(service, part.error, readError) }
            : part,
        ),
    });

  return {
    specificationVersion: model.specificationVersion,
    provider: model.provider,
    modelId: model.modelId,
    supportedUrls: model.supportedUrls,
    doGenerate: (request) => send(request, (fitted) => model.doGenerate(fitted)),
    async doStream(request) {
      const result = await send(request, (fitted) => model.doStream(fitted));

      return { ...result, stream: result.stream.pipeThrough(codeErrors()) };
    },
  };
}
