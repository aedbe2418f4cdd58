/** The values for a request's placeholders. */
import type { Exchange, HeaderMap } from "../exchange";
import { isSecretHeader } from "../headers";
import { atIndex, placeholdersIn } from "../placeholders";
import { LOOSE } from "../select/pattern";
import { selectValue } from "../select/value";
import { StageFailure } from "../stage-failure";
import type { Part, Path, Selector, Template } from "../template";
import { preprocess } from "./list";

export interface Params {
  open: Record<string, string>;
  /** Those that only a secret header has. */
  secret: Record<string, string>;
}

/** Any of these characters would change the structure of the URL. */
const NOT_ONE_PIECE = /[/?#&\\\s]|^(\.|%2e){1,2}$/i;

export function takeParams(
  template: Template,
  part: Part,
  partPath: Path,
  { request, reply }: Exchange,
  index: number,
): Params {
  const params: Params = { open: {}, secret: {} };

  for (const [place, { type, value, source = "responseBody" }] of part.paramSelectors.entries()) {
    const name = part.paramNames[place];
    const selector = { type, value: atIndex(value, index) };

    const failure = (problem: string): StageFailure =>
      new StageFailure("take parameters", {
        path: [...partPath, "paramSelectors", place],
        problem,
        mend: "Check its source and its value, or choose another transaction.",
      });

    let found: string | undefined;
    let isSecret = false;

    if (source === "requestHeaders" || source === "responseHeaders") {
      const { headers } = source === "requestHeaders" ? request : reply;
      const open = Object.entries(headers).filter(([each]) => !isSecretHeader(part, each));

      found = fromHeaders(selector, headers);
      isSecret = found !== fromHeaders(selector, Object.fromEntries(open));
    } else {
      const texts = { url: request.url, requestBody: request.body };

      found = selectValue(
        selector,
        source === "responseBody" ? preprocess(template.metadata, reply) : texts[source],
      );
    }

    if (!found) throw failure(`it finds no ${name} in the ${source}`);
    if (source !== "url" && placeholdersIn(part.url).includes(name) && NOT_ONE_PIECE.test(found))
      throw failure(`the value of ${name} would change the shape of the address`);

    params[isSecret ? "secret" : "open"][name] = found;
  }

  return params;
}

/** A pattern sees one line per header, and a JSONPath sees an object. Both ignore the case of names. */
function fromHeaders({ type, value }: Selector, headers: HeaderMap): string | undefined {
  if (type === "jsonPath")
    return selectValue({ type, value: value.toLowerCase() }, JSON.stringify(headers));

  for (const [name, text] of Object.entries(headers)) {
    const found = selectValue({ type, value }, `${name}: ${text}`, LOOSE);
    if (found) return found;
  }

  return undefined;
}
