import { notFound, PatchbayError, quote } from "../../lib/errors";
import { shorten } from "../../lib/text";
import type { SceneTool, Toolset } from "../toolset";

const NAMES_SUGGESTED = 20;

export function findTool(toolset: Toolset, name: string): SceneTool {
  const tool = toolset.tools.get(name);
  if (tool) return tool;

  const [providerId] = name.split("_");
  const failure = toolset.failures.find(
    (failed) => failed.provider === providerId && (failed.tool ?? name) === name,
  );

  if (failure) {
    throw new PatchbayError(
      "not_found",
      `${quote(name)} is not available. ${failure.error.message}`,
      {
        suggestion: failure.error.suggestion,
        retryable: failure.error.retryable,
      },
    );
  }

  const siblings = [...toolset.tools.values()]
    .filter(
      ({ provider, decision, isUnpinnable }) =>
        provider.id === providerId && decision !== "deny" && !isUnpinnable,
    )
    .map(({ declaration }) => declaration.name);

  throw notFound(
    "tool",
    shorten(name, 100),
    siblings.length > 0
      ? `This provider has: ${siblings.slice(0, NAMES_SUGGESTED).join(", ")}.`
      : "A provider's tools appear once one of its accounts is connected.",
  );
}
