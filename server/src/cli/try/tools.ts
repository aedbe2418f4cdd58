import { PatchbayError } from "../../lib/errors";
import { shorten } from "../../lib/text/text";
import type { ToolView } from "../../tools/toolset/tool-list";
import type { ToolsetFailure } from "../../tools/toolset/toolset";
import type { Options } from "../arguments";
import { describeError, oneLine, printable } from "../printable";
import { reachScene } from "./reach";

type ListedTool = ToolView & { provider: string; policy: string };

export async function toolsCommand(
  providerId: string | undefined,
  options: Options,
): Promise<number> {
  await using cleanup = new AsyncDisposableStack();
  const { api, sceneId } = await reachScene(providerId, options, cleanup);

  const list = await api.send<{ items: ListedTool[]; failures: ToolsetFailure[] }>(
    "GET",
    `/api/scenes/${sceneId}/tools`,
  );
  const isWanted = ({ provider }: { provider: string }): boolean =>
    provider === (providerId ?? provider);

  const [items, failures] = [list.items.filter(isWanted), list.failures.filter(isWanted)];

  if (items.length + failures.length === 0) {
    throw new PatchbayError(
      "not_connected",
      `There are no tools${providerId ? ` of ${providerId}` : ""}.`,
      {
        suggestion: "Connect an account, or try one with: patchbay tools <provider> --key <key>",
      },
    );
  }

  if (options.json) console.log(JSON.stringify({ ...list, items, failures }, null, 2));
  else console.log(printable(items.map(describeTool).join("\n\n")));

  for (const { provider, accountName, tool, error } of failures)
    console.error(printable(`✗ ${tool ?? accountName ?? provider}: ${describeError(error)}`));

  return failures.length > 0 ? 1 : 0;
}

function describeTool({ name, description, inputSchema, readOnly, policy }: ListedTool): string {
  const names = Object.keys(inputSchema.properties ?? {}).map((argument) =>
    inputSchema.required?.includes(argument) ? argument : `${argument}?`,
  );
  const marks = [readOnly ? "reads" : "writes", ...(policy === "allow" ? [] : [policy])];

  return `${name}(${names.join(", ")})  [${marks.join(", ")}]\n  ${shorten(oneLine(description), 300)}`;
}
